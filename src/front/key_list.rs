//! The list that F1 shows.

/// The keys of both the window and the terminal.
pub const EVERYWHERE: &[(&str, &str)] = &[
    ("F10", "hard copy: save the screen as a PNG"),
    ("F12", "sound off or on"),
];

/// Lays the list out in two columns. The first is padded to its width.
pub fn lines(keys: &[(&str, &str)], columns: usize) -> Vec<(String, String)> {
    let longest = keys.iter().map(|(keys, _)| keys.chars().count()).max();
    let left = (longest.unwrap_or(0) + 2).min(columns * 2 / 5);
    let mut lines = Vec::new();
    for (keys, action) in keys {
        let (keys, action) = (
            wrap(keys, left.saturating_sub(1)),
            wrap(action, columns - left),
        );
        for row in 0..keys.len().max(action.len()) {
            let part = |lines: &[String]| lines.get(row).cloned().unwrap_or_default();
            lines.push((format!("{:left$}", part(&keys)), part(&action)));
        }
    }
    lines
}

/// Breaks text at spaces and line feeds into lines of at most `columns`, but for a longer word.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            if !line.is_empty() && line.chars().count() + word.chars().count() >= columns {
                lines.push(std::mem::take(&mut line));
            }
            line.extend([if line.is_empty() { "" } else { " " }, word]);
        }
        lines.push(line);
    }
    lines
}
