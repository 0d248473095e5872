//! A batch run's keyboard: standard input, a line at a time, however its text was saved.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

use crate::language::{MAX_SOURCE_BYTES, SourceFile};

#[derive(Default)]
pub struct Lines(VecDeque<String>);

impl Lines {
    pub fn next_line(&mut self) -> Result<String, String> {
        if self.0.is_empty() {
            let bytes = read_on().map_err(|cause| format!("standard input: {cause}"))?;
            let text = SourceFile::decode_text("standard input", &bytes)
                .map_err(|error| error.message.clone())?;
            self.0.extend(text.text().lines().map(String::from));
        }
        let line = self.0.pop_front();
        line.ok_or("there is no more input to read".into())
    }
}

/// Reads no further than a line feed, so that a dialogue through a pipe works. But UTF-16 cannot
/// be cut there, and comes from a file, so it is read whole.
fn read_on() -> io::Result<Vec<u8>> {
    let mut input = io::stdin().lock().take(MAX_SOURCE_BYTES as u64 + 1);
    let mut bytes = Vec::new();
    input.read_until(b'\n', &mut bytes)?;
    if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") {
        input.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
