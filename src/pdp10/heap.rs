//! The record heap: allocating and freeing runs of words, each of which starts with a [`Header`].
//!
//! A page holds blocks of one size, so a short record never straddles pages and an emptied page can
//! be put to any use. The pages of each size that have room form a doubly linked chain, and the
//! freed blocks of each page form a list. A long record has a run of pages to itself. Records never
//! move.

use super::{Address, PAGE_WORDS, Store, Word, damaged_at};
use crate::diagnostic::Result;

/// Each is the largest size that fits some number of blocks on a page.
pub(super) const BLOCK_SIZES: [usize; 24] = [
    2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15, 18, 22, 28, 36, 42, 50, 63, 72, 101, 127, 169, 254, 508,
];
/// For each block size, the first of a chain of pages that have room.
pub(super) const PAGES_WITH_ROOM: Address = Address(0o10);
/// The words of page 0 from here on belong to the heap's users.
pub const FIRST_ROOT: Address = Address(0o100);

// The words at the top of a heap page.
/// Block size,,blocks in use. Zero on a long record's first page.
pub(super) const USE: usize = 0;
/// Offset of the first freed block,,offset of the first never used. Or a long record's length.
pub(super) const ROOM: usize = 1;
pub(super) const NEXT: usize = 2;
pub(super) const PREVIOUS: usize = 3;
pub(super) const FIRST_BLOCK: usize = 4;

/// A count that reaches this stays there, and its record is never freed.
pub const MAX_COUNT: u32 = (1 << 18) - 1;

/// A record's first word: kind in bits 0-4, flags in 5-8, length in 9-17, reference count in 18-35.
/// A free block has kind 0, and the offset of the next in its right half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub Word);

impl Header {
    pub fn kind(self) -> u8 {
        (self.0.left() >> 13) as u8
    }

    pub fn flags(self) -> u8 {
        (self.0.left() >> 9 & 0o17) as u8
    }

    /// The record's length with the header itself; zero for a long record.
    pub fn short_length(self) -> usize {
        self.0.left() as usize & 0o777
    }

    /// How many counted pointers lead to the record.
    pub fn count(self) -> u32 {
        self.0.right()
    }

    pub fn with_flags(self, flags: u8) -> Self {
        let left = self.0.left() & !(0o17 << 9) | u32::from(flags & 0o17) << 9;
        Self(Word::from_halves(left, self.count()))
    }

    pub fn with_count(self, count: u32) -> Self {
        Self(Word::from_halves(self.0.left(), count))
    }
}

impl From<Header> for Word {
    fn from(header: Header) -> Self {
        header.0
    }
}

impl Store {
    #[inline]
    pub fn header(&mut self, record: Address) -> Result<Header> {
        self.read(record).map(Header)
    }

    /// A record's length in words, with its header.
    #[inline]
    pub fn length(&mut self, record: Address) -> Result<usize> {
        match self.header(record)?.short_length() {
            0 => self.long_length(record),
            length => Ok(length),
        }
    }

    /// All of a record but its header.
    pub fn body(&mut self, record: Address) -> Result<Vec<Word>> {
        let length = self.length(record)?;
        self.read_run(record + 1, length - 1)
    }

    /// The length of a record that has pages to itself, which is at the top of the first.
    pub(super) fn long_length(&mut self, record: Address) -> Result<usize> {
        let length = self.count(Address::of_page(record.page()) + ROOM)?;
        let fits = record.0 as usize + length <= self.page_count() as usize * PAGE_WORDS;
        if record.offset() != FIRST_BLOCK || size_class(length).is_some() || !fits {
            return Err(damaged_at(record));
        }
        Ok(length)
    }

    /// A new record of `length` words: a header of this kind (1 to 31), then zeros.
    pub fn allocate(&mut self, kind: u8, length: usize) -> Result<Address> {
        debug_assert!((1..32).contains(&kind) && length > 0);
        let (record, short_length) = match size_class(length) {
            Some(class) => (self.take_block(class)?, length),
            None => {
                let page = Address::of_page(self.take_pages(pages_for(length))?);
                self.write(page + ROOM, length)?;
                (page + FIRST_BLOCK, 0)
            }
        };
        let left = u32::from(kind) << 13 | short_length as u32;
        self.write(record, Word::from_halves(left, 0))?;
        Ok(record)
    }

    /// Frees a record. What it points to is the caller's to deal with.
    pub fn free(&mut self, record: Address) -> Result {
        if self.header(record)?.kind() == 0 {
            return Err(damaged_at(record));
        }
        let length = self.length(record)?;
        match size_class(length) {
            Some(class) => self.give_back_block(record, class),
            None => self.give_back_pages(record.page(), pages_for(length)),
        }
    }

    fn take_block(&mut self, class: usize) -> Result<Address> {
        let size = BLOCK_SIZES[class];
        let top = match self.pointer(PAGES_WITH_ROOM + class)? {
            Some(top) => top,
            None => {
                let top = Address::of_page(self.take_pages(1)?);
                self.write(top + ROOM, FIRST_BLOCK)?;
                self.chain(top, class)?;
                top
            }
        };
        let page = self.page_mut(top.page())?;
        let (freed, unused) = (page[ROOM].left(), page[ROOM].right());
        let offset = if freed == 0 { unused } else { freed } as usize;
        // A damaged free list must not hand out a record that is in use.
        let block = page.get_mut(offset..offset + size);
        let block = block.filter(|block| offset >= FIRST_BLOCK && block[0].left() == 0);
        let block = block.ok_or_else(|| damaged_at(top))?;
        let room = match freed {
            0 => Word::from_halves(0, unused + size as u32),
            _ => Word::from_halves(block[0].right(), unused),
        };
        block.fill(Word::ZERO);
        let used = page[USE].right() + 1;
        page[USE] = Word::from_halves(size as u32, used);
        page[ROOM] = room;
        if used == blocks_per_page(size) {
            self.unchain(top, class)?;
        }
        Ok(top + offset)
    }

    fn give_back_block(&mut self, block: Address, class: usize) -> Result {
        let (size, top) = (BLOCK_SIZES[class], Address::of_page(block.page()));
        let page = self.page_mut(top.page())?;
        let used = page[USE].right();
        if used == 0 || page[USE].left() as usize != size {
            return Err(damaged_at(block));
        }
        page[block.offset()] = Word::from_halves(0, page[ROOM].left());
        page[ROOM] = Word::from_halves(block.offset() as u32, page[ROOM].right());
        page[USE] = Word::from_halves(size as u32, used - 1);
        if used == blocks_per_page(size) {
            self.chain(top, class)?;
        }
        // A size's only page with room is kept, or a loop that makes one temporary record would
        // take and give back a page each time round.
        let has_neighbours = self.words(top + NEXT, 2)? != [Word::ZERO; 2];
        if used == 1 && has_neighbours {
            self.unchain(top, class)?;
            self.give_back_pages(top.page(), 1)?;
        }
        Ok(())
    }

    /// Puts a page at the head of its size's chain of pages with room.
    fn chain(&mut self, top: Address, class: usize) -> Result {
        let next = self.pointer(PAGES_WITH_ROOM + class)?;
        if let Some(next) = next {
            self.write(next + PREVIOUS, top)?;
        }
        self.write_run(top + NEXT, &[next.into(), Word::ZERO])?;
        self.write(PAGES_WITH_ROOM + class, top)
    }

    /// Takes a page out of that chain.
    fn unchain(&mut self, top: Address, class: usize) -> Result {
        let (next, previous) = (self.pointer(top + NEXT)?, self.pointer(top + PREVIOUS)?);
        if let Some(next) = next {
            self.write(next + PREVIOUS, previous)?;
        }
        let link = previous.map_or(PAGES_WITH_ROOM + class, |previous| previous + NEXT);
        self.write(link, next)
    }
}

/// The index of the smallest block size that holds a record, or `None` for a long record.
pub(super) fn size_class(length: usize) -> Option<usize> {
    BLOCK_SIZES.iter().position(|&size| size >= length)
}

pub(super) fn blocks_per_page(size: usize) -> u32 {
    ((PAGE_WORDS - FIRST_BLOCK) / size) as u32
}

/// How many pages a long record takes.
pub(super) fn pages_for(length: usize) -> u32 {
    (FIRST_BLOCK + length).div_ceil(PAGE_WORDS) as u32
}
