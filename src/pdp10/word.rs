//! The 36-bit word. As in DEC's manuals, bit 0 is the sign and bit 35 the lowest.

use std::fmt;
use std::ops::Add;

use super::PAGE_WORDS;

pub const MAX_INTEGER: i64 = (1 << 35) - 1;
pub const MIN_INTEGER: i64 = -(1 << 35);
/// The size of the largest project.
const MAX_WORDS: u64 = super::page_map::MAX_PAGES as u64 * PAGE_WORDS as u64;
const WORD_MASK: u64 = (1 << 36) - 1;
const HALF_MASK: u32 = (1 << 18) - 1;

/// One word. Bits above the 36th are always zero.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Word(u64);

impl Word {
    pub const ZERO: Self = Self(0);

    /// The low 36 bits of `bits`.
    pub const fn new(bits: u64) -> Self {
        Self(bits & WORD_MASK)
    }

    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The low 36 bits of an integer's two's complement.
    pub const fn from_integer(integer: i64) -> Self {
        Self::new(integer as u64)
    }

    /// The word as a signed integer.
    pub const fn integer(self) -> i64 {
        (self.0 as i64) << 28 >> 28
    }

    /// The word that DEC writes `left,,right`, from 18 bits of each.
    pub const fn from_halves(left: u32, right: u32) -> Self {
        Self(((left & HALF_MASK) as u64) << 18 | (right & HALF_MASK) as u64)
    }

    pub const fn left(self) -> u32 {
        (self.0 >> 18) as u32
    }

    pub const fn right(self) -> u32 {
        self.0 as u32 & HALF_MASK
    }

    /// A length or a number of things. `None` if it is more than a project has words, which only
    /// damage can cause. Seven times such a count still fits in 32 bits.
    #[inline]
    pub fn count(self) -> Option<usize> {
        (self.0 <= MAX_WORDS).then_some(self.0 as usize)
    }

    /// This word as an address. One beyond any project stays beyond it, so using it is an error.
    #[inline]
    pub fn address(self) -> Address {
        Address(self.0.min(MAX_WORDS) as u32)
    }

    /// The record that this word points to. Zero points to none.
    #[inline]
    pub fn pointer(self) -> Option<Address> {
        (self.0 != 0).then(|| self.address())
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:012o}", self.0)
    }
}

/// The number of a word in the project. It takes a whole word, as projects outgrow 18 bits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

impl Address {
    /// The first word of a page.
    pub const fn of_page(page: u32) -> Self {
        Self(page * PAGE_WORDS as u32)
    }

    pub const fn page(self) -> u32 {
        self.0 / PAGE_WORDS as u32
    }

    /// The word's place on its page.
    pub const fn offset(self) -> usize {
        self.0 as usize % PAGE_WORDS
    }
}

impl Add<usize> for Address {
    type Output = Self;

    fn add(self, words: usize) -> Self {
        Self(self.0.wrapping_add(words as u32))
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:o}", self.0)
    }
}

impl From<Address> for Word {
    fn from(address: Address) -> Self {
        Self(address.0.into())
    }
}

impl From<Option<Address>> for Word {
    fn from(address: Option<Address>) -> Self {
        address.map_or(Self::ZERO, Self::from)
    }
}

impl From<usize> for Word {
    fn from(count: usize) -> Self {
        Self::new(count as u64)
    }
}
