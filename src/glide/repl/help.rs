//! HELP. The standard words and the catalogue explain themselves; the rest is in `roms/help.txt`.

use crate::diagnostic::{Diagnostic, Result};
use crate::glide::library::{self, STANDARD_GROUPS, StandardWord, Syntax};
use crate::glide::procedures::Signatures;
use crate::glide::syntax::Name;
use crate::glide::types::Type;
use crate::glide::{Dialect, catalogue};
use crate::language::{nearest_word, word_list};
use crate::model::Model;

/// An introduction, then topics. A topic starts with `# ` and the words that it explains.
const TOPICS: &str = include_str!("../../../roms/help.txt");

fn topics() -> impl Iterator<Item = (&'static str, &'static str)> {
    TOPICS
        .split("\n# ")
        .skip(1)
        .filter_map(|topic| topic.split_once('\n'))
}

fn first_spelling(spellings: &str) -> &str {
    spellings.split(' ').next().unwrap_or_default()
}

pub fn overview(dialect: Dialect) -> String {
    let mut text = TOPICS.split("\n# ").next().unwrap_or_default().to_owned();
    text += &word_list("Syntax", topics().map(|(words, _)| first_spelling(words)));
    for (title, words) in STANDARD_GROUPS {
        text += &word_list(
            title,
            words.iter().map(|word| first_spelling(word.spellings)),
        );
    }
    let shapes: Vec<Name> = catalogue::entries(dialect)
        .map(|entry| entry.name)
        .collect();
    text + &word_list("Catalogue", shapes.iter().map(Name::as_str)) + "\n"
}

pub fn on_word(
    name: Name,
    dialect: Dialect,
    model: &mut Model,
    signatures: &mut Signatures,
) -> Result<String> {
    if let Some(meaning) = signatures.in_project(model, name)? {
        return Ok(format!(
            "{}\nIt is one of this project's names.\n",
            meaning.declaration(name)
        ));
    } else if let Some(word) = library::standard_word(name) {
        let others = word.spellings.split(' ').filter(|&other| name != other);
        let synonyms: String = others
            .map(|other| format!("It may also be written {other}.\n"))
            .collect();
        return Ok(format!("{}\n{}\n{synonyms}", usage(word, name), word.help));
    } else if let Some((_, topic)) =
        topics().find(|(words, _)| words.split(' ').any(|word| name == word))
    {
        return Ok(format!("{}\n", topic.trim_end()));
    } else if let Some((entry, meaning)) =
        catalogue::find(name, dialect).zip(signatures.in_catalogue(name, dialect))
    {
        return Ok(format!(
            "{}\n{}.\nLIST {name} shows its source.\n",
            meaning.declaration(name),
            entry.description
        ));
    }
    let mut known: Vec<String> = library::standard_spellings().map(str::to_owned).collect();
    known.extend(
        topics()
            .flat_map(|(words, _)| words.split(' '))
            .map(str::to_owned),
    );
    known.extend(catalogue::entries(dialect).map(|entry| entry.name.to_string()));
    let meant = library::word_for_foreign(name)
        .map(str::to_owned)
        .or_else(|| nearest_word(name.as_str(), known));
    let hint = meant.map_or("HELP alone lists the words".into(), |word| {
        format!("did you mean {word}?")
    });
    Err(Diagnostic::error(format!("there is no help on {name}")).hint(hint))
}

/// How a standard word is written, such as `CUT a FROM b`.
fn usage(word: &StandardWord, name: Name) -> String {
    let arguments = || {
        let parameters = word.signature().parameters.into_iter().enumerate();
        parameters.fold(String::new(), |text, (index, parameter)| {
            let separator = parameter
                .separator
                .map_or(", ".repeat(index.min(1)), |word| format!(" {word} "));
            text + &separator + &parameter.name.as_str().to_lowercase()
        })
    };
    let written = match word.syntax {
        Syntax::Attribute(_) | Syntax::Coordinate(_) | Syntax::Shape(_)
            if word.parameters.is_empty() =>
        {
            format!("{name} OF item")
        }
        Syntax::Attribute(_) | Syntax::Coordinate(_) => format!("{name}[{}] OF item", arguments()),
        Syntax::Call(_) | Syntax::Dialectal(_) => format!("{name} {}", arguments()),
        _ => format!("{name} {}", word.parameters),
    };
    match word.result {
        Type::Nothing => written.trim_end().to_owned(),
        result => format!("{}   gives {}", written.trim_end(), result.with_article()),
    }
}
