//! Names, in upper case. Each spelling is kept once, so names are compared by address.

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::library::{self, Word};

#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

struct Entry {
    spelling: String,
    word: Option<&'static Word>,
}

thread_local! {
    static KNOWN: RefCell<FxHashMap<&'static str, Symbol>> = RefCell::default();
}

impl Symbol {
    pub fn new(text: &str) -> Self {
        let spelling = text.to_ascii_uppercase();
        KNOWN.with_borrow_mut(|known| {
            known.get(spelling.as_str()).copied().unwrap_or_else(|| {
                let word = library::word(&spelling);
                let entry: &Entry = Box::leak(Box::new(Entry { spelling, word }));
                known.insert(&entry.spelling, Self(entry));
                Self(entry)
            })
        })
    }

    pub fn as_str(self) -> &'static str {
        &self.0.spelling
    }

    /// The built-in word of this spelling.
    pub fn word(self) -> Option<&'static Word> {
        self.0.word
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
