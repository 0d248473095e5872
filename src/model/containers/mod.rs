//! General containers in words. A Table or Map is known by the word that points to it, which is
//! zero while it is empty.

mod map;
mod table;
pub mod text;
mod text_map;

pub use map::Map;
pub use table::Table;
pub use text_map::TextMap;

use crate::pdp10::Word;

/// FNV-1a, folded to a word that is not zero. It is part of the file's format.
pub fn hash(values: impl IntoIterator<Item = u64>) -> Word {
    let step = |hash: u64, value: u64| (hash ^ value).wrapping_mul(0x100_0000_01b3);
    let hash = values.into_iter().fold(0xcbf2_9ce4_8422_2325, step);
    Word::new(hash ^ hash >> 32 | 1)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::pdp10::{Address, FIRST_ROOT, Store};

    #[test]
    fn tables_and_maps_agree_with_a_tree_in_memory() {
        let mut rng = fastrand::Rng::with_seed(2);
        let store = &mut Store::scratch(16);
        let (table, map) = (Table(FIRST_ROOT), Map(FIRST_ROOT + 1));
        let mut expected = BTreeMap::new();
        for step in 1..6000 {
            let greatest = [40, 3000, 1 << 35][rng.usize(..3)];
            let key = rng.u64(1..greatest);
            let found = expected.remove(&key);
            assert_eq!(table.get(store, key).unwrap(), found);
            assert_eq!(
                map.get(store, Word::new(key)).unwrap(),
                found.map(Word::from)
            );
            if found.is_some() {
                table.remove(store, key).unwrap();
                map.remove(store, Word::new(key)).unwrap();
            } else {
                expected.insert(key, Address(step));
                table.insert(store, key, Address(step)).unwrap();
                map.set(store, Word::new(key), Address(step).into())
                    .unwrap();
            }
            let rank = rng.usize(..=expected.len());
            assert_eq!(
                table.nth(store, rank).unwrap(),
                expected.values().nth(rank).copied()
            );
            assert_eq!(
                table.last_key(store).unwrap(),
                expected.keys().last().copied()
            );
        }
        assert!(table.values(store).unwrap().iter().eq(expected.values()));
        assert_eq!(map.entries(store).unwrap().len(), expected.len());
        for &key in expected.keys() {
            table.remove(store, key).unwrap();
            map.remove(store, Word::new(key)).unwrap();
        }
        assert_eq!(store.words(FIRST_ROOT, 2).unwrap(), [Word::ZERO; 2]);
    }

    #[test]
    fn text_of_any_kind_comes_back() {
        let store = &mut Store::scratch(16);
        for original in [
            "",
            "GLIDE",
            "nul\0inside",
            "Größe 玄関",
            &"long ".repeat(999),
        ] {
            let record = text::create(store, original).unwrap();
            assert_eq!(text::read(store, record).unwrap(), original);
        }
    }
}
