//! The files that a session carries, which are all that its programs can read.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{Base64, Step};
use crate::host::{Folder, Listed};

/// A name that is given more than once has a version for each time that it is read.
pub struct EmbeddedFiles(RefCell<BTreeMap<String, VecDeque<Vec<u8>>>>);

impl EmbeddedFiles {
    pub fn from_steps(steps: &[Step]) -> Self {
        let mut files = BTreeMap::<_, VecDeque<_>>::new();
        for step in steps {
            let (name, bytes) = match step {
                Step::File(name, text) => (name, text.clone().into_bytes()),
                Step::Binary(name, Base64(text)) => (name, decode(text).unwrap_or_default()),
                _ => continue,
            };
            files.entry(name.clone()).or_default().push_back(bytes);
        }
        Self(files.into())
    }
}

impl Folder for EmbeddedFiles {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let mut files = self.0.borrow_mut();
        let version = files
            .get_mut(name)
            .and_then(|versions| match versions.len() {
                1 => versions.front().cloned(),
                _ => versions.pop_front(),
            });
        version.ok_or_else(|| format!("{name}: there is no such file in the session"))
    }

    fn list(&self) -> Vec<Listed> {
        let listed = |(name, versions): (&String, &VecDeque<Vec<u8>>)| Listed {
            name: name.clone(),
            bytes: versions.front().map_or(0, |bytes| bytes.len() as u64),
        };
        self.0.borrow().iter().map(listed).collect()
    }
}

pub fn step_for(name: &str, bytes: &[u8]) -> Step {
    match std::str::from_utf8(bytes) {
        Ok(text) => Step::File(name.into(), text.into()),
        Err(_) => Step::Binary(name.into(), Base64(STANDARD.encode(bytes))),
    }
}

pub fn decode(text: &str) -> Option<Vec<u8>> {
    STANDARD
        .decode(text.split_whitespace().collect::<String>())
        .ok()
}
