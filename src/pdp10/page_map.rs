//! Which pages are free: a bit for each, on the pages that follow page 0.
//!
//! The heap takes and gives back whole runs of pages here. The lowest run that fits is used, and
//! the project grows only if there is none.

use super::{Address, PAGE_WORDS, Store, Word};
use crate::diagnostic::Result;

pub(super) const MAP: Address = Address::of_page(1);
const MAP_PAGES: u32 = 32;
pub(super) const PAGES_PER_WORD: u32 = 32;
/// The first page after page 0 and the page map.
pub const FIRST_HEAP_PAGE: u32 = 1 + MAP_PAGES;
/// The most pages that a project may have: as many as the map has bits.
pub const MAX_PAGES: u32 = MAP_PAGES * PAGE_WORDS as u32 * PAGES_PER_WORD;

/// The word that counts the free pages.
pub(super) const FREE_PAGES: Address = Address(1);
/// The word that holds a page below which none is free.
pub(super) const LOWEST_FREE: Address = Address(2);

impl Store {
    /// Takes a run of pages, zeroed, and gives the number of the first.
    pub(super) fn take_pages(&mut self, count: u32) -> Result<u32> {
        let Some(first) = self.find_free_run(count)? else {
            return self.grow(count);
        };
        self.mark_pages(first, count, false)?;
        for page in first..first + count {
            self.page_mut(page)?.fill(Word::ZERO);
        }
        Ok(first)
    }

    pub(super) fn give_back_pages(&mut self, first: u32, count: u32) -> Result {
        let lowest = self.read(LOWEST_FREE)?.bits().min(first.into());
        self.write(LOWEST_FREE, Word::new(lowest))?;
        self.mark_pages(first, count, true)
    }

    pub fn page_is_free(&mut self, page: u32) -> Result<bool> {
        let (word, bit) = place_in_map(page);
        Ok(self.read(word)?.bits() & bit != 0)
    }

    /// The first page of the lowest free run that is long enough. Raises [`LOWEST_FREE`] on the
    /// way.
    fn find_free_run(&mut self, count: u32) -> Result<Option<u32>> {
        if self.read(FREE_PAGES)?.bits() < count.into() {
            return Ok(None);
        }
        let mut page = FIRST_HEAP_PAGE.max(self.count(LOWEST_FREE)? as u32);
        let (mut run, mut seen_free) = (0, false);
        while page < self.page_count() {
            if self.read(place_in_map(page).0)? == Word::ZERO {
                (run, page) = (0, (page + 1).next_multiple_of(PAGES_PER_WORD));
                continue;
            }
            run = if self.page_is_free(page)? { run + 1 } else { 0 };
            if run > 0 && !std::mem::replace(&mut seen_free, true) {
                self.write(LOWEST_FREE, page as usize)?;
            }
            page += 1;
            if run == count {
                return Ok(Some(page - count));
            }
        }
        Ok(None)
    }

    fn mark_pages(&mut self, first: u32, count: u32, free: bool) -> Result {
        for (word, bit) in (first..first + count).map(place_in_map) {
            let others = self.read(word)?.bits() & !bit;
            self.write(word, Word::new(if free { others | bit } else { others }))?;
        }
        let sign = if free { 1 } else { -1 };
        let total = self.read(FREE_PAGES)?.integer() + sign * i64::from(count);
        self.write(FREE_PAGES, Word::from_integer(total))
    }
}

/// The word of the map that has a page's bit, and that bit.
fn place_in_map(page: u32) -> (Address, u64) {
    let word = MAP + (page / PAGES_PER_WORD) as usize;
    (word, 1 << (page % PAGES_PER_WORD))
}
