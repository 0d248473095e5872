//! Names: letter case is ignored, and only the first 31 characters count.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How many characters of a name count.
const SIGNIFICANT: usize = 31;

/// A name in capitals. It is held inline, so that a token can be copied freely.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub struct Name {
    length: u8,
    letters: [u8; SIGNIFICANT],
}

impl Name {
    pub fn new(spelling: &str) -> Self {
        let mut name = Self {
            length: spelling.len().min(SIGNIFICANT) as u8,
            letters: [0; SIGNIFICANT],
        };
        for (letter, byte) in name.letters.iter_mut().zip(spelling.bytes()) {
            *letter = byte.to_ascii_uppercase();
        }
        name
    }

    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.letters[..self.length.into()]).unwrap_or_default()
    }
}

impl PartialEq<&str> for Name {
    fn eq(&self, spelling: &&str) -> bool {
        &self.letters[..self.length.into()] == spelling.as_bytes()
    }
}

impl From<String> for Name {
    fn from(spelling: String) -> Self {
        Self::new(&spelling)
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.as_str().to_owned()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
