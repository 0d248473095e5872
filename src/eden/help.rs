//! The text of `(help)`. That for a built-in word comes from its entry in the library.

use super::design::{Design, WindowId, reports};
use super::library::{self, GROUPS};
use super::symbol::Symbol;
use super::types::Type;
use crate::language::{Help, nearest_word, word_list};

const INTRODUCTION: &str = "\
In EdenLisp a definition stands for good. Change one, and all that depends on it follows.

  real : r                    a declaration
  frame : ring d
  ring = polygon([0,0], r, 6) definitions, in any order
  d = wireframe(cedge(ring))
  r = 10                      and now it is drawn
  p = writef(2*pi*r)          an action
  (why d)                     a command

A statement ends with its line unless a bracket is open. A comment follows a ;
and @ is undefined. (help word) explains any of these:
";

pub fn overview() -> String {
    let groups = GROUPS.iter().map(|(title, words)| {
        word_list(
            title,
            words.iter().flat_map(|word| word.spellings.split(' ')),
        )
    });
    format!(
        "{INTRODUCTION}{}{}\n",
        word_list("Types", Type::spellings()),
        groups.collect::<String>()
    )
}

/// Explains a built-in word or a type, or else shows the definition that the window sees.
pub fn on_word(name: Symbol, design: &Design, window: WindowId) -> Help {
    if let Some(word) = name.word() {
        Help::Text(format!("{}\n{}\n", word.written(name), word.help))
    } else if Type::spellings().any(|spelling| name == spelling) {
        Help::Text(format!(
            "{} : name name\nDeclares variables of this type. INT, REAL and STR are scalars, and each L before them \
             is a level of list. POINT is LREAL. A FRAME holds any list, or a realisation; a QATOM a quoted atom.\n",
            name.as_str().to_lowercase()
        ))
    } else if let Ok(definition) = reports::show(design, window, name) {
        Help::Text(definition)
    } else {
        let meant = nearest_word(name.as_str(), library::spellings().chain(Type::spellings()));
        Help::Unknown(meant.map(String::from))
    }
}
