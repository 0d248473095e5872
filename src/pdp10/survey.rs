//! A walk over every page, which finds the records and checks the heap's own words.
//!
//! It knows nothing of what records mean. The checker, the inspector and the writing of source all
//! start from its list.

use std::fmt::Display;

use super::heap::{
    BLOCK_SIZES, FIRST_BLOCK, NEXT, PAGES_WITH_ROOM, PREVIOUS, ROOM, USE, blocks_per_page,
    pages_for, size_class,
};
use super::page_map::{FIRST_HEAP_PAGE, FREE_PAGES, LOWEST_FREE, MAP, MAX_PAGES, PAGES_PER_WORD};
use super::store::PAGE_COUNT;
use super::{Address, FIRST_ROOT, Header, PAGE_WORDS, Store, Word, damage};
use crate::diagnostic::{Diagnostic, Result};

/// What is wrong with a project. One flaw can cause thousands more, so only the first are kept.
#[derive(Debug, Default)]
pub struct Problems {
    pub first: Vec<String>,
    pub count: usize,
    /// The first error given to [`note`](Self::note), whose kind tells ^C from damage.
    pub cause: Option<Diagnostic>,
}

impl Problems {
    const KEPT: usize = 20;

    /// Counts a problem, and keeps its description if it is among the first.
    pub fn add(&mut self, problem: impl Display) {
        self.count += 1;
        if self.first.len() < Self::KEPT {
            self.first.push(problem.to_string());
        }
    }

    /// Passes on a result's value, or adds its error as a problem.
    pub fn note<T>(&mut self, result: Result<T>) -> Option<T> {
        if let Err(error) = &result {
            self.add(&error.message);
            self.cause.get_or_insert_with(|| error.clone());
        }
        result.ok()
    }
}

/// A record as the heap sees it.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub address: Address,
    pub length: u32,
    pub header: Header,
}

impl Block {
    /// The words set aside for it.
    pub fn room(self) -> usize {
        let length = self.length as usize;
        match size_class(length) {
            Some(class) => BLOCK_SIZES[class],
            None => pages_for(length) as usize * PAGE_WORDS - FIRST_BLOCK,
        }
    }
}

/// What a walk over the heap found.
#[derive(Default)]
pub struct Survey {
    /// In the order of their addresses.
    pub records: Vec<Block>,
    /// In order.
    free_pages: Vec<u32>,
    /// The pages that start with the heap's four words, in order.
    headed_pages: Vec<u32>,
    /// For each block size, its pages that have room.
    with_room: [Vec<Address>; BLOCK_SIZES.len()],
}

fn flaw<T>(at: Address, what: &str) -> Result<T> {
    Err(damage(format!("word {at:?}: {what}")))
}

impl Survey {
    /// Walks the heap, adding what is wrong with it to `problems`. The records found are listed
    /// even so.
    pub fn of(store: &mut Store, problems: &mut Problems) -> Self {
        let (mut survey, earlier) = (Self::default(), problems.count);
        for page in 0..FIRST_HEAP_PAGE {
            problems.note(store.read(Address::of_page(page)));
        }
        let mut page = FIRST_HEAP_PAGE;
        while page < store.page_count() {
            page += problems.note(survey.add_page(store, page)).unwrap_or(1);
        }
        if problems.count == earlier {
            problems.note(survey.check_page_map(store));
            for class in 0..BLOCK_SIZES.len() {
                problems.note(survey.check_chain(store, class));
            }
        }
        survey
    }

    /// Checks the file that holds the pages, which must have been synced.
    pub fn check_disk(store: &mut Store, problems: &mut Problems) {
        problems.note(store.verify_disk());
    }

    /// How many words page 0, the page map and the tops of the heap's pages take.
    pub fn bookkeeping_words(&self) -> usize {
        FIRST_HEAP_PAGE as usize * PAGE_WORDS + FIRST_BLOCK * self.headed_pages.len()
    }

    pub fn free_page_count(&self) -> usize {
        self.free_pages.len()
    }

    /// The index of the record that a word is part of.
    pub fn containing(&self, word: Address) -> Option<usize> {
        let after = self.records.partition_point(|block| block.address <= word);
        let index = after.checked_sub(1)?;
        (word.0 - self.records[index].address.0 < self.records[index].length).then_some(index)
    }

    /// What the heap uses a word for that is in no record, and is not one of the roots.
    pub fn purpose(&self, word: Address) -> String {
        let class = word.0.wrapping_sub(PAGES_WITH_ROOM.0) as usize;
        let is_headed = self.headed_pages.binary_search(&word.page()).is_ok();
        match (word, word.offset()) {
            (PAGE_COUNT, _) => "the number of pages".into(),
            (FREE_PAGES, _) => "the number of free pages".into(),
            (LOWEST_FREE, _) => "no page below this one is free".into(),
            _ if class < BLOCK_SIZES.len() => {
                format!("the first page with room for {}. words", BLOCK_SIZES[class])
            }
            _ if word.page() == 0 => "unused".into(),
            _ if word.page() < FIRST_HEAP_PAGE => {
                let first = (word.0 - MAP.0) * PAGES_PER_WORD;
                format!("page map: a bit for each free page from {first}. on")
            }
            (_, USE) if is_headed => "page top: block size,,blocks in use".into(),
            (_, ROOM) if is_headed => {
                "page top: first freed,,first unused; or a long record's length".into()
            }
            (_, NEXT) if is_headed => "page top: the next page with room".into(),
            (_, PREVIOUS) if is_headed => "page top: the previous page with room".into(),
            _ => "free".into(),
        }
    }

    /// Lists the records that start on a page, and gives the number of pages that it has dealt
    /// with.
    fn add_page(&mut self, store: &mut Store, page: u32) -> Result<u32> {
        let top = Address::of_page(page);
        let usage = store.read(top + USE)?;
        if store.page_is_free(page)? {
            self.free_pages.push(page);
            return Ok(1);
        }
        self.headed_pages.push(page);
        if usage != Word::ZERO {
            self.add_blocks(top, store.words(top, PAGE_WORDS)?)?;
            return Ok(1);
        }
        let address = top + FIRST_BLOCK;
        let (header, length) = (store.header(address)?, store.long_length(address)?);
        if header.kind() == 0 || header.short_length() != 0 {
            return flaw(address, "a page in use holds no record");
        }
        self.records.push(Block {
            address,
            length: length as u32,
            header,
        });
        for later in page + 1..page + pages_for(length) {
            store.read(Address::of_page(later))?;
            if store.page_is_free(later)? {
                return flaw(address, "part of this record is on a free page");
            }
        }
        Ok(pages_for(length))
    }

    /// Lists the records on a page of blocks, and checks the page's counts and free list.
    fn add_blocks(&mut self, top: Address, page: &[Word]) -> Result {
        let (size, end) = (page[USE].left() as usize, page[ROOM].right() as usize);
        let Some(class) = BLOCK_SIZES.iter().position(|&known| known == size) else {
            return flaw(top, "no block has this size");
        };
        let is_boundary = |at: usize| at >= FIRST_BLOCK && (at - FIRST_BLOCK).is_multiple_of(size);
        if end > PAGE_WORDS || !is_boundary(end) || page[end..].iter().any(|&w| w != Word::ZERO) {
            return flaw(top + ROOM, "the blocks do not end here");
        }
        let (mut used, mut freed) = (0, 0);
        for offset in (FIRST_BLOCK..end).step_by(size) {
            let (address, header) = (top + offset, Header(page[offset]));
            let length = header.short_length();
            if header.0.left() == 0 {
                freed += 1;
                continue;
            } else if header.kind() == 0 || length == 0 || size_class(length) != Some(class) {
                return flaw(address, "this header does not suit its block");
            }
            used += 1;
            self.records.push(Block {
                address,
                length: length as u32,
                header,
            });
        }
        let mut next = page[ROOM].left() as usize;
        while freed > 0 && next < end && is_boundary(next) && page[next].left() == 0 {
            (next, freed) = (page[next].right() as usize, freed - 1);
        }
        if (next, freed) != (0, 0) {
            return flaw(top + ROOM, "the free list is not the page's freed blocks");
        } else if used != page[USE].right() {
            return flaw(top, "the count of blocks in use is wrong");
        } else if used < blocks_per_page(size) {
            self.with_room[class].push(top);
        }
        Ok(())
    }

    fn check_page_map(&self, store: &mut Store) -> Result {
        let map = store.read_run(MAP, (MAX_PAGES / PAGES_PER_WORD) as usize)?;
        let marked: u32 = map.iter().map(|word| word.bits().count_ones()).sum();
        let lowest = store.read(LOWEST_FREE)?.bits();
        if marked as usize != self.free_pages.len() {
            return flaw(MAP, "the page map frees a page that is not the heap's");
        } else if store.read(FREE_PAGES)? != self.free_pages.len().into() {
            return flaw(FREE_PAGES, "the count of free pages is wrong");
        } else if matches!(self.free_pages[..], [first, ..] if lowest > first.into()) {
            return flaw(LOWEST_FREE, "a lower page is free");
        }
        let reserved = (LOWEST_FREE.0 + 1..PAGES_WITH_ROOM.0)
            .chain((PAGES_WITH_ROOM + BLOCK_SIZES.len()).0..FIRST_ROOT.0);
        for word in reserved.map(Address) {
            if store.read(word)? != Word::ZERO {
                return flaw(word, "this unused word is not zero");
            }
        }
        Ok(())
    }

    /// The chain for a block size must link exactly its pages that have room.
    fn check_chain(&self, store: &mut Store, class: usize) -> Result {
        let (pages, mut link, mut last) = (&self.with_room[class], PAGES_WITH_ROOM + class, None);
        for _ in pages {
            match store.pointer(link)? {
                Some(top)
                    if pages.binary_search(&top).is_ok()
                        && store.pointer(top + PREVIOUS)? == last =>
                {
                    (link, last) = (top + NEXT, Some(top));
                }
                _ => return flaw(link, "the chain of pages with room is broken"),
            }
        }
        match store.pointer(link)? {
            Some(_) => flaw(link, "the chain of pages with room runs on"),
            None => Ok(()),
        }
    }
}
