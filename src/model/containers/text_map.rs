//! Texts by name: where SDL and EdenLisp each keep their part of a project.
//!
//! It is a Map from a name's hash to a vector of the names that have it, each followed by its text.

use super::{Map, hash, text};
use crate::diagnostic::{Result, refuse};
use crate::model::layout::Kind;
use crate::model::unless_damaged;
use crate::pdp10::{Address, Store, Word};

/// The version of the texts' formats, which `docs/sdl.md` and `docs/edenlisp.md` give.
const VERSION: &str = "1";

/// A map of texts, known by the address of its root word.
#[derive(Clone, Copy)]
pub struct TextMap(pub Address);

/// The pointers in a vector of names and texts.
fn pointers(store: &mut Store, vector: Option<Word>) -> Result<Vec<Word>> {
    let Some(vector) = vector.and_then(Word::pointer) else {
        return Ok(Vec::new());
    };
    let length = store.length(vector)?;
    store.read_run(vector + 1, length.saturating_sub(1))
}

fn position(store: &mut Store, pointers: &[Word], name: &str) -> Result<Option<usize>> {
    for (index, pair) in pointers.chunks_exact(2).enumerate() {
        if text::read(store, pair[0].pointer())? == name {
            return Ok(Some(2 * index));
        }
    }
    Ok(None)
}

impl TextMap {
    /// The name under which the version is kept. A map that was never written has none.
    pub const VERSION_KEY: &str = "version";

    /// The key in the Map under which a name is kept.
    pub(in crate::model) fn key(name: &str) -> Word {
        hash(name.bytes().map(u64::from))
    }

    /// Refuses a map of another version. Returns whether the map has been stamped with this one.
    pub fn check_version(self, store: &mut Store, language: &str) -> Result<bool> {
        match self.get(store, Self::VERSION_KEY)? {
            Some(version) if version != VERSION => refuse(format!(
                "this project's {language} definitions have version {version}, and this GLIDE reads {VERSION}"
            )),
            version => Ok(version.is_some()),
        }
    }

    /// Records the version, unless there is one. A language calls this before it writes.
    pub fn stamp_version(self, store: &mut Store) -> Result {
        if self.get(store, Self::VERSION_KEY)?.is_none() {
            self.set(store, Self::VERSION_KEY, Some(VERSION))?;
        }
        Ok(())
    }

    pub fn get(self, store: &mut Store, name: &str) -> Result<Option<String>> {
        let vector = Map(self.0).get(store, Self::key(name))?;
        let pointers = pointers(store, vector)?;
        let found = position(store, &pointers, name)?;
        found
            .map(|at| text::read(store, pointers[at + 1].pointer()))
            .transpose()
    }

    /// Puts a text under a name, or with `None` takes the name away.
    pub fn set(self, store: &mut Store, name: &str, value: Option<&str>) -> Result {
        let old = Map(self.0).get(store, Self::key(name))?;
        let mut pointers = pointers(store, old)?;
        let found = position(store, &pointers, name)?;
        if let (Some(at), Some(vector), Some(value)) = (found, old.and_then(Word::pointer), value) {
            // Only the text is replaced, so that a statement writes on few pages.
            if let Some(record) = pointers[at + 1].pointer() {
                store.free(record)?;
            }
            let record = text::create(store, value)?;
            return store.write(vector + 1 + at + 1, record);
        }
        let replaced = found.map_or(0..0, |at| at..at + 2);
        for record in pointers
            .drain(replaced)
            .chain(old)
            .filter_map(Word::pointer)
        {
            store.free(record)?;
        }
        if let Some(value) = value {
            pointers.push(text::create(store, name)?.into());
            pointers.push(text::create(store, value)?.into());
        }
        if pointers.is_empty() {
            return Map(self.0).remove(store, Self::key(name));
        }
        let vector = Kind::Texts.allocate(store, 1 + pointers.len())?;
        store.write_run(vector + 1, &pointers)?;
        Map(self.0).set(store, Self::key(name), vector.into())
    }

    /// Every name with its text, in no useful order.
    pub fn entries(self, store: &mut Store) -> Result<Vec<(String, String)>> {
        let mut entries = Vec::new();
        for (_, vector) in Map(self.0).entries(store)? {
            for pair in pointers(store, Some(vector))?.chunks_exact(2) {
                let name = text::read(store, pair[0].pointer())?;
                entries.push((name, text::read(store, pair[1].pointer())?));
            }
        }
        Ok(entries)
    }

    /// Like [`entries`](Self::entries), but sorted, and with `None` for a name or text that is lost.
    pub fn readable_entries(
        self,
        store: &mut Store,
    ) -> Result<Vec<(Option<String>, Option<String>)>> {
        let mut entries = Vec::new();
        for (_, vector) in Map(self.0).entries(store)? {
            let Some(pointers) = unless_damaged(pointers(store, Some(vector)))? else {
                entries.push((None, None));
                continue;
            };
            for pair in pointers.chunks_exact(2) {
                let name = unless_damaged(text::read(store, pair[0].pointer()))?;
                entries.push((name, unless_damaged(text::read(store, pair[1].pointer()))?));
            }
        }
        entries.sort();
        Ok(entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pdp10::FIRST_ROOT;

    #[test]
    fn texts_are_replaced_and_removed_by_name() {
        let (store, shelf) = (&mut Store::scratch(16), TextMap(FIRST_ROOT));
        for (name, value) in [
            ("a", Some("1")),
            ("b", Some("2")),
            ("a", Some("")),
            ("b", None),
        ] {
            shelf.set(store, name, value).unwrap();
            assert_eq!(shelf.get(store, name).unwrap().as_deref(), value);
        }
        assert_eq!(shelf.entries(store).unwrap(), [("a".into(), "".into())]);
    }
}
