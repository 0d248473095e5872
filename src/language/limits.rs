//! The limits that all three languages share. Each language's manual lists them with its own.

pub use crate::memory::MEMORY_BUDGET;

/// How deep brackets, blocks, lists and the like may be nested. The parsers recurse, so this
/// bounds their use of the Rust stack.
pub const MAX_NESTING: usize = 256;

/// How many calls may be under way at once. Their frames are on the heap, so this serves only to
/// report endless recursion before it fills memory.
pub const MAX_CALL_DEPTH: usize = 10_000;

/// How many files may be reading each other at once.
pub const MAX_READ_DEPTH: usize = 32;

/// The size of one source file. It also keeps every offset in a [`Span`](super::Span) within 32 bits.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;
