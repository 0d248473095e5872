//! Where a project's words go.

use super::links::Atlas;
use crate::model::layout::Kind;
use crate::pdp10::PAGE_WORDS;

/// A line for each kind of record, the largest first, and then for the words in no record.
pub fn table(atlas: &Atlas, page_count: u32) -> String {
    let mut kinds = Kind::ALL.map(|kind| (0, 0, kind));
    let mut padding = 0;
    for block in &atlas.survey.records {
        if let Some(kind) = Kind::in_header(block.header) {
            let (words, records, _) = &mut kinds[kind as usize - 1];
            (*words, *records) = (*words + block.length as usize, *records + 1);
            padding += block.room() - block.length as usize;
        }
    }
    kinds.sort_by_key(|&(words, ..)| std::cmp::Reverse(words));
    let used = kinds.into_iter().filter(|&(words, ..)| words > 0);
    let mut rows: Vec<(String, String, usize)> = used
        .map(|(words, records, kind)| (kind.to_string(), format!("{records}"), words))
        .collect();
    let others = [
        ("rounding up", padding),
        ("bookkeeping", atlas.survey.bookkeeping_words()),
        ("free pages", atlas.survey.free_page_count() * PAGE_WORDS),
    ];
    rows.extend(others.map(|(name, words)| (name.into(), String::new(), words)));
    let total = page_count as usize * PAGE_WORDS;
    let rest = total.saturating_sub(rows.iter().map(|row| row.2).sum());
    rows.push(("free blocks".into(), String::new(), rest));
    rows.push((
        format!("{page_count} pages"),
        atlas.survey.records.len().to_string(),
        total,
    ));
    let mut text = format!("{:<14}{:>10}{:>12}\n", "", "records", "words");
    for (name, records, words) in rows {
        let share = 100.0 * words as f64 / total as f64;
        text += &format!("{name:<14}{records:>10}{words:>12}{share:>7.1}%\n");
    }
    text
}
