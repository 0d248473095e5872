//! A store in memory, made of the pages that are left of a damaged project.
//!
//! Reading a lost page fails, as it does in the damaged file. Page 0 and the page map are needed to
//! read anything, so blank ones stand in for those that are lost. The heap forgets what room it has,
//! so that new records go on new pages and never need a lost one.

use std::collections::BTreeMap;

use super::{CORE_K_WORDS, PAGE_COUNT, PAGE_WORDS, Store};
use crate::diagnostic::Result;
use crate::pdp10::packing::{append_words, fill_words};
use crate::pdp10::page_map::{FIRST_HEAP_PAGE, LOWEST_FREE, MAX_PAGES};
use crate::pdp10::{Disk, FIRST_ROOT, MemoryDisk, Word};

impl Store {
    /// Takes each page that could be read, by its number, as a [`Disk`] gives it.
    pub fn salvaged(mut pages: BTreeMap<u32, Vec<u8>>) -> Result<Self> {
        pages.retain(|&page, _| page < MAX_PAGES);
        let mut first = [Word::ZERO; PAGE_WORDS];
        fill_words(pages.get(&0).map_or(&[], Vec::as_slice), &mut first);
        let count = match u32::try_from(first[PAGE_COUNT.offset()].bits()) {
            Ok(count @ FIRST_HEAP_PAGE..=MAX_PAGES) => count,
            _ => FIRST_HEAP_PAGE.max(pages.keys().last().map_or(0, |last| last + 1)),
        };
        let lost = Vec::from_iter((0..count).filter(|page| !pages.contains_key(page)));

        first[..FIRST_ROOT.offset()].fill(Word::ZERO);
        for word in [PAGE_COUNT, LOWEST_FREE] {
            first[word.offset()] = Word::new(count.into());
        }
        let mut bytes = Vec::new();
        append_words(&first, &mut bytes);
        pages.insert(0, bytes);

        let lost_records = lost.iter().copied().filter(|&page| page >= FIRST_HEAP_PAGE);
        let mut disk = MemoryDisk::lacking(lost_records.collect());
        for (page, bytes) in pages.into_iter().filter(|&(page, _)| page < count) {
            disk.write_page(page, bytes)?;
        }
        let mut store = Self::open(Box::new(disk), *CORE_K_WORDS.end())?;
        store.lost_pages = Some(lost);
        Ok(store)
    }

    /// Whether this is what is left of a damaged project, so that its heap does not add up.
    pub fn is_salvaged(&self) -> bool {
        self.lost_pages.is_some()
    }

    /// The pages that a salvaged project lacks, in order.
    pub fn lost_pages(&self) -> &[u32] {
        self.lost_pages.as_deref().unwrap_or_default()
    }
}
