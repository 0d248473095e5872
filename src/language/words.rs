//! Helping the user to the word that was meant.

const COLUMNS: usize = 72;

/// The known word that is within a slip or two of the one typed.
pub fn nearest_word<Word: AsRef<str> + Ord>(
    typed: &str,
    known: impl IntoIterator<Item = Word>,
) -> Option<Word> {
    let slips = typed.len() / 3;
    let candidates = known
        .into_iter()
        .filter(|word| word.as_ref().len().abs_diff(typed.len()) <= slips);
    candidates
        .filter(|_| typed.len() <= COLUMNS)
        .map(|word| {
            // The first letter is the one least often mistyped.
            let starts_otherwise = word.as_ref().chars().next() != typed.chars().next();
            (
                strsim::osa_distance(typed, word.as_ref()),
                starts_otherwise,
                word,
            )
        })
        .min()
        .filter(|(distance, ..)| *distance <= slips)
        .map(|(.., word)| word)
}

/// Words after a title, for HELP. Each line begins with a line feed.
pub fn word_list<'a>(title: &str, words: impl Iterator<Item = &'a str>) -> String {
    let mut lines = vec![format!("\n{title:10}")];
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < COLUMNS => *line += &format!(" {word}"),
            _ => lines.push(format!("\n{:10} {word}", "")),
        }
    }
    lines.concat()
}
