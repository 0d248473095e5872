//! Source text, decoded from however it was saved.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::MAX_SOURCE_BYTES;
use crate::diagnostic::{Diagnostic, Place, Result, refuse};

/// A range of bytes in a [`SourceFile`]'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end.max(self.end),
        }
    }
}

/// Text whose lines all end in a line feed alone.
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    first_line: u32,
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    /// An empty name stands for the terminal.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::excerpt(name, 1, text)
    }

    /// Text that comes from no file.
    pub fn typed(text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self::new("", text))
    }

    /// A part of a file that begins at line `first_line`.
    pub fn excerpt(name: impl Into<String>, first_line: u32, text: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            first_line,
            line_starts: OnceLock::new(),
        }
    }

    /// Reads a program or a session, as [`Self::decode_text`] does. A word processor's document or
    /// a web page is refused, and named for what it is.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"SQLite format 3\0") {
            return refuse(format!("{name}: this is a project, not a program"));
        }
        let file = Self::decode_text(name, bytes)?;
        match document_kind(bytes, &file.text) {
            Some(kind) => refuse(format!(
                "{name}: this is {kind}; save the program as plain text"
            )),
            None => Ok(file),
        }
    }

    /// Reads UTF-8, UTF-16 or Windows-1252 with any line ends, NUL padding or a final ^Z.
    pub fn decode_text(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            let message = format!("{name}: a source file may be at most {limit} MiB");
            return Err(Diagnostic::error(message).hint("split it into several files"));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        Ok(Self::new(name, normalise(text)))
    }

    /// The same file with its text rewritten.
    pub fn rewritten(self: Arc<Self>, rewrite: fn(&str) -> Cow<str>) -> Arc<Self> {
        match rewrite(&self.text) {
            Cow::Owned(text) => Arc::new(Self::excerpt(&self.name, self.first_line, text)),
            Cow::Borrowed(_) => self,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The number of the line that holds a byte, and where that line starts.
    pub fn line_at(&self, offset: u32) -> (u32, u32) {
        let starts = self.line_starts.get_or_init(|| {
            let after_ends = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_ends).collect()
        });
        let index = starts.partition_point(|&start| start <= offset) - 1;
        (self.first_line.saturating_add(index as u32), starts[index])
    }

    /// The line and column of a span, which is cut short at the end of its first line.
    pub fn place(&self, span: Span) -> Place {
        let (line, line_start) = self.line_at(span.start);
        let rest = &self.text[line_start as usize..];
        let text = rest.lines().next().unwrap_or_default();
        let byte = |offset: u32| {
            let within = (offset - line_start) as usize;
            (within..text.len())
                .find(|&at| text.is_char_boundary(at))
                .unwrap_or(text.len())
        };
        let (start, end) = (byte(span.start), byte(span.end.max(span.start)));
        Place {
            file: self.name.clone(),
            line,
            column: text[..start].chars().count() + 1,
            width: text[start..end].chars().count().max(1),
            text: text.to_owned(),
        }
    }
}

/// The ending that says what a file holds. An editor may have added its own, as in `wall.sdl.txt`.
pub fn ending(file_name: &str) -> &str {
    let is_added = |ending: &str| {
        ["txt", "text", ""]
            .iter()
            .any(|added| added.eq_ignore_ascii_case(ending))
    };
    let endings = file_name.split_once('.').map_or("", |(_, endings)| endings);
    endings
        .rsplit('.')
        .map(str::trim)
        .find(|ending| !is_added(ending))
        .unwrap_or("")
}

/// What a file is, if it is a formatted document. No program or session can begin as these do.
fn document_kind(bytes: &[u8], text: &str) -> Option<&'static str> {
    let start = String::from_iter(text.trim_start().chars().take(16)).to_lowercase();
    let is_web_page = ["<!doctype", "<html", "<head", "<meta", "<!--", "<?xml"]
        .iter()
        .any(|tag| start.starts_with(tag));
    if start.starts_with("{\\rtf1") {
        Some("an RTF (rich text) document")
    } else if start.starts_with("%pdf-") {
        Some("a PDF document")
    } else if is_web_page {
        Some("a web page, in HTML or XML")
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        Some("a Word document, or another of Microsoft Office's")
    } else if bytes.starts_with(b"PK\x03\x04") {
        Some("a ZIP archive, such as a Word, OpenDocument or Pages document")
    } else {
        None
    }
}

/// The encoding of a file with no byte-order mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // Program text is mostly ASCII, so in UTF-16 every other byte is mostly zero.
    let pairs = || {
        bytes
            .chunks_exact(2)
            .take(512)
            .filter(|pair| pair != &[0, 0])
    };
    let mostly_zero = |side: usize| 2 * pairs().filter(|p| p[side] == 0).count() > pairs().count();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Gives every line a plain line feed, and removes byte-order marks, NULs and a final ^Z.
fn normalise(text: Cow<str>) -> String {
    let mut text = text.into_owned();
    if text.contains(['\r', '\0', '\u{feff}']) {
        text.retain(|character| !matches!(character, '\0' | '\u{feff}'));
        let single_ends = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
        text = single_ends.replace('\r', "\n");
    }
    if let Some(before_end_mark) = text.trim_end().strip_suffix('\x1a') {
        text.truncate(before_end_mark.trim_end_matches('\x1a').len());
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        SourceFile::decode("f", bytes).unwrap().text
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let clean = "WRITE 'é';\nWRITE 2;\n";
        let windows = clean.replace('\n', "\r\n");
        let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for saved in [
            [b"\xef\xbb\xbf", windows.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"WRITE '\xe9';\rWRITE 2;\r\x1a".to_vec(),
            [clean.as_bytes(), b"\x1a", &[0; 600]].concat(),
        ] {
            assert_eq!(decoded(&saved), clean, "{saved:?}");
        }
    }

    /// A damaged project can give a stored procedure any first line.
    #[test]
    fn line_numbers_stop_at_the_greatest() {
        let file = SourceFile::excerpt("f", u32::MAX, "one\ntwo\n");
        assert_eq!(file.line_at(5), (u32::MAX, 4));
    }

    #[test]
    fn columns_count_characters() {
        let file = SourceFile::excerpt("f", 7, "one\na←bc\n");
        let place = file.place(Span { start: 8, end: 10 });
        assert_eq!((place.line, place.column, place.width), (8, 3, 2));
        assert_eq!(place.text, "a←bc");
    }
}
