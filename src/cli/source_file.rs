//! `--source`: a project's source as a file that can be told from one that a person wrote.
//!
//! Its last line is a comment that holds a checksum of the rest. A file whose checksum is right has
//! only what a project gave it, and is replaced in silence. Any other is kept as a backup. So is
//! one that the new source may not make up for, as it could be the last good copy of the work.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::failure::Failure;
use super::{files, outputs};
use crate::host::Installed;
use crate::project;

const MARK: &str = "Written by glide core, checksum";

/// Writes one language's source to a file, or to standard output if the name is `-`.
pub fn write(path: &Path, language: &Installed, text: &str, is_whole: bool) -> Result<(), Failure> {
    let text = text.to_owned() + &last_line(language, text.as_bytes());
    if path == Path::new("-") {
        return files::print_text(&text);
    }
    let is_ours = is_as_written(path, language).unwrap_or(false);
    let has_shrunk = path
        .metadata()
        .is_ok_and(|old| old.len() > 2 * text.len() as u64);
    outputs::write_keeping(path, !is_ours || !is_whole || has_shrunk, |out| {
        out.write_all(text.as_bytes())
    })
}

/// The comment that follows this text. No text gets none.
fn last_line(language: &Installed, text: &[u8]) -> String {
    if text.is_empty() {
        return String::new();
    }
    // Version control may change the line ends, which is no edit.
    let mut checksum = crc32fast::Hasher::new();
    for part in text.split(|&byte| byte == b'\r') {
        checksum.update(part);
    }
    let remark = format!("{MARK} {:08x}", checksum.finalize());
    match language.name {
        "SDL" => format!("// {remark}\n"),
        "EDEN" => format!("; {remark}\n"),
        _ => format!("! {remark};\n"),
    }
}

fn is_as_written(path: &Path, language: &Installed) -> io::Result<bool> {
    if !path.is_file() || project::is_open(path) {
        return Ok(false);
    }
    let mut bytes = Vec::new();
    File::open(path)?.read_to_end(&mut bytes)?;
    let bytes = bytes.trim_ascii_end();
    let last_end = bytes.iter().rposition(|&byte| byte == b'\n');
    let (text, last) = bytes.split_at(last_end.map_or(0, |end| end + 1));
    Ok(last == last_line(language, text).trim_end().as_bytes())
}
