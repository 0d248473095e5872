//! The line being typed, and the lines typed before it.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::keys::{Direction, Key};

const LINES_REMEMBERED: usize = 1000;

/// Cheap to clone, for the history is shared.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Editor {
    line: Vec<char>,
    cursor: usize,
    history: Arc<VecDeque<Arc<str>>>,
    /// How far back in the history the line came from, and what was being typed before.
    recalled: Option<(usize, String)>,
}

impl Editor {
    pub fn line(&self) -> &[char] {
        &self.line
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn is_empty(&self) -> bool {
        self.line.is_empty()
    }

    /// Keys that do not edit are ignored.
    pub fn edit(&mut self, key: Key) {
        let (cursor, end) = (self.cursor, self.line.len());
        match key {
            Key::Character(character) => self.insert(&[character]),
            Key::Tab => self.insert(&[' '; 2]),
            Key::Rubout => self.remove(cursor.saturating_sub(1), cursor),
            Key::Delete | Key::Control('D') => self.remove(cursor, end.min(cursor + 1)),
            Key::Control('U') => self.remove(0, cursor),
            Key::Control('K') => self.remove(cursor, end),
            Key::Control('W') => self.remove(self.word_before(), cursor),
            Key::Escape => self.remove(0, end),
            Key::Home | Key::Control('A') => self.cursor = 0,
            Key::End | Key::Control('E') => self.cursor = end,
            Key::WordBack => self.cursor = self.word_before(),
            Key::WordForward => self.cursor = self.word_after(),
            Key::Arrow(Direction::Left) | Key::Control('B') => {
                self.cursor = cursor.saturating_sub(1);
            }
            Key::Arrow(Direction::Right) | Key::Control('F') => self.cursor = end.min(cursor + 1),
            Key::Arrow(Direction::Up) | Key::Control('P') => self.recall_older(),
            Key::Arrow(Direction::Down) | Key::Control('N') => self.recall_newer(),
            _ => {}
        }
    }

    /// Gives the line, and starts an empty one.
    pub fn take(&mut self) -> String {
        self.cursor = 0;
        self.recalled = None;
        self.line.drain(..).collect()
    }

    pub fn remember(&mut self, line: &str) {
        if line.trim().is_empty() || self.history.front().is_some_and(|last| **last == *line) {
            return;
        }
        let history = Arc::make_mut(&mut self.history);
        history.truncate(LINES_REMEMBERED - 1);
        history.push_front(line.into());
    }

    fn insert(&mut self, text: &[char]) {
        self.line
            .splice(self.cursor..self.cursor, text.iter().copied());
        self.cursor += text.len();
    }

    fn remove(&mut self, from: usize, to: usize) {
        self.line.drain(from..to);
        self.cursor = from;
    }

    fn word_before(&self) -> usize {
        self.cursor - word_length(self.line[..self.cursor].iter().rev())
    }

    fn word_after(&self) -> usize {
        self.cursor + word_length(self.line[self.cursor..].iter())
    }

    fn recall_older(&mut self) {
        let age = self.recalled.as_ref().map_or(0, |(age, _)| age + 1);
        if let Some(older) = self.history.get(age).cloned() {
            let draft = self.recalled.take().map(|(_, draft)| draft);
            self.recalled = Some((age, draft.unwrap_or_else(|| self.line.iter().collect())));
            self.set(&older);
        }
    }

    fn recall_newer(&mut self) {
        match self.recalled.take() {
            None => {}
            Some((0, draft)) => self.set(&draft),
            Some((age, draft)) => {
                self.set(&self.history[age - 1].clone());
                self.recalled = Some((age - 1, draft));
            }
        }
    }

    fn set(&mut self, text: &str) {
        self.line = text.chars().collect();
        self.cursor = self.line.len();
    }
}

/// The length of the first word, with whatever stands before it.
fn word_length<'a>(characters: impl Iterator<Item = &'a char> + Clone) -> usize {
    let is_in_word = |character: &&char| character.is_alphanumeric();
    let gap = characters.clone().take_while(|c| !is_in_word(c)).count();
    gap + characters.skip(gap).take_while(is_in_word).count()
}

#[cfg(test)]
mod tests {
    use super::{Direction::*, Key::*, *};

    fn after(editor: &mut Editor, text: &str, keys: &[Key]) -> String {
        let typed = text.chars().map(Character);
        typed
            .chain(keys.iter().copied())
            .for_each(|key| editor.edit(key));
        editor.line().iter().collect()
    }

    #[test]
    fn keys_edit_at_the_cursor() {
        let edited = |text, keys: &[Key]| after(&mut Editor::default(), text, keys);
        assert_eq!(edited("a←c", &[Arrow(Left), Rubout, Character('b')]), "abc");
        assert_eq!(edited("MOVE a TO ", &[Control('W')]), "MOVE a ");
        assert_eq!(edited("one two", &[Home, WordForward, Control('K')]), "one");
        assert_eq!(edited("one two", &[WordBack, Control('U'), Delete]), "wo");
        assert_eq!(edited("", &[Rubout, Delete, Control('W'), Arrow(Up)]), "");
    }

    #[test]
    fn history_goes_back_and_returns_to_the_draft() {
        let mut editor = Editor::default();
        for line in ["first", "second", "second", " "] {
            editor.remember(line);
        }
        assert_eq!(after(&mut editor, "draft", &[Arrow(Up)]), "second");
        assert_eq!(after(&mut editor, "", &[Arrow(Up)]), "first");
        assert_eq!(after(&mut editor, "", &[Arrow(Up)]), "first");
        assert_eq!(after(&mut editor, "", &[Arrow(Down); 3]), "draft");
    }
}
