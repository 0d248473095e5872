//! What a register holds: 64 bits with no tag, since the translator knows every value's type.
//!
//! A REAL is an `f64`, which each operation rounds to the PDP-10's precision. An INTEGER is an `i64`,
//! and a record is its address. [`Slot`] and [`Vector`] are packed into the same 64 bits:
//!
//! ```text
//! bit 63: in the store | bit 62: a local vector | 32 to 61: a vector's size | 0 to 31: index
//! ```

use crate::model::{DataType, Entry, Item, MAX_ELEMENTS, Topo};
use crate::pdp10::{Address, Word};

pub const MAX_VECTOR: i64 = MAX_ELEMENTS as i64;

/// All zeros is 0, FALSE, '' and NULL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Value(pub u64);

impl Value {
    pub const ZERO: Self = Self(0);

    #[inline]
    pub fn integer(self) -> i64 {
        self.0 as i64
    }

    #[inline]
    pub fn real(self) -> f64 {
        f64::from_bits(self.0)
    }

    pub fn truth(self) -> bool {
        self.0 != 0
    }

    /// A reference, perhaps to a record that has since been deleted.
    #[inline]
    pub fn record(self) -> Option<Address> {
        Word::new(self.0).pointer()
    }

    pub fn attribute(self) -> Entry {
        Entry(Address(self.0 as u32))
    }

    pub fn data_type(self) -> DataType {
        DataType::ALL[self.0 as usize]
    }
}

macro_rules! values_from {
    ($($name:ident: $from:ty => $bits:expr,)*) => {
        $(impl From<$from> for Value {
            #[inline]
            fn from($name: $from) -> Self {
                Self($bits)
            }
        })*
    };
}

values_from! {
    integer: i64 => integer as u64,
    count: usize => count as u64,
    real: f64 => real.to_bits(),
    truth: bool => truth.into(),
    data: DataType => data as u64,
    address: Address => address.0.into(),
    item: Item => item.0.0.into(),
    topo: Topo => topo.0.0.into(),
    item: Option<Item> => item.map_or(0, |item| item.0.0.into()),
    slot: Slot => match slot {
        Slot::Register(index) => index as u64,
        Slot::Local(index) => index as u64 | LOCAL,
        Slot::Stored(address) => u64::from(address.0) | STORED,
    },
}

const STORED: u64 = 1 << 63;
const LOCAL: u64 = 1 << 62;

/// Where a variable is: what an argument passed by reference holds.
#[derive(Clone, Copy)]
pub enum Slot {
    /// An index among the registers of all calls, not only the current one.
    Register(usize),
    /// On the stack of local vectors.
    Local(usize),
    Stored(Address),
}

impl From<Value> for Slot {
    #[inline]
    fn from(value: Value) -> Self {
        let low = value.0 as u32;
        if value.0 & LOCAL != 0 {
            Self::Local(low as usize)
        } else if value.0 & STORED != 0 {
            Self::Stored(Address(low))
        } else {
            Self::Register(low as usize)
        }
    }
}

/// A vector: the slot of its first element, and its size.
#[derive(Clone, Copy)]
pub struct Vector(pub Value);

impl Vector {
    pub fn new(first: Slot, size: usize) -> Self {
        Self(Value(Value::from(first).0 | (size as u64) << 32))
    }

    #[inline]
    pub fn size(self) -> usize {
        (self.0.0 << 2 >> 34) as usize
    }

    /// The slot of an element, counting from 1, or `None` if the subscript is out of range.
    #[inline]
    pub fn element(self, subscript: i64) -> Option<Slot> {
        let offset = subscript.wrapping_sub(1) as u64;
        (offset < self.size() as u64).then(|| Value(self.0.0 + offset).into())
    }

    /// Where the next local vector can start.
    pub fn end(self) -> usize {
        self.0.0 as u32 as usize + self.size()
    }
}
