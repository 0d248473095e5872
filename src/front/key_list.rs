//! The list that F1 shows.

use crate::host::wrapped;

/// Lays the list out in two columns. The first is padded to its width.
pub fn lines(keys: &[(&str, &str)], columns: usize) -> Vec<(String, String)> {
    let longest = keys.iter().map(|(keys, _)| keys.chars().count()).max();
    let left = (longest.unwrap_or(0) + 2).min(columns * 2 / 5);
    let mut lines = Vec::new();
    for (keys, action) in keys {
        let (keys, action) = (
            wrapped(keys, left.saturating_sub(1)),
            wrapped(action, columns - left),
        );
        for row in 0..keys.len().max(action.len()) {
            let part = |lines: &[String]| lines.get(row).cloned().unwrap_or_default();
            lines.push((format!("{:left$}", part(&keys)), part(&action)));
        }
    }
    lines
}
