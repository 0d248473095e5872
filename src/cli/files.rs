//! Naming and writing output files.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::folder::explain;

/// The file's ending, in lower case.
pub fn ending(path: &Path) -> String {
    let ending = path.extension().unwrap_or_default();
    ending.to_string_lossy().to_lowercase()
}

/// Whether the name holds `%d`, which asks for every page.
pub fn names_every_page(path: &Path) -> bool {
    path.to_string_lossy().contains("%d")
}

/// The name with `%d` replaced by a page number, counted from 1.
pub fn name_of_page(path: &Path, page: usize) -> PathBuf {
    // Only a part with `%d` in it is read as text, so a name that is not Unicode is kept.
    let numbered = |part: &OsStr| match names_every_page(Path::new(part)) {
        true => part
            .to_string_lossy()
            .replace("%d", &page.to_string())
            .into(),
        false => part.to_owned(),
    };
    path.iter().map(numbered).collect()
}

/// Refuses a name in a folder that is not there, so that no long run is wasted on it.
pub fn check_folder(path: &Path) -> Result<(), Failure> {
    match name_of_page(path, 1).parent() {
        Some(folder) if folder != Path::new("") && !folder.is_dir() => Err(Failure::file(
            path,
            format!("there is no folder {}", folder.display()),
        )),
        _ => Ok(()),
    }
}

/// Writes a file whole or not at all: what was there stays until the new one is complete.
pub fn replace(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    try_replace(path, contents).map_err(|cause| Failure::file(path, explain(&cause)))
}

fn try_replace(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let write_to = |file: &fs::File| {
        let mut buffered = BufWriter::with_capacity(1 << 16, file);
        contents(&mut buffered)?;
        buffered.flush()
    };
    // A link is followed, and a pipe or device is written in place, so that neither is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return write_to(&fs::File::create(&path)?);
    }
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let draft = tempfile::Builder::new()
        .prefix(".glide")
        .make_in(folder.unwrap_or(Path::new(".")), |name| {
            fs::File::create_new(name)
        })?;
    write_to(draft.as_file())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(&path)?;
    Ok(())
}

pub fn print_text(text: &str) -> Result<(), Failure> {
    print(|out| out.write_all(text.as_bytes()))
}

/// Writes to standard output. A reader that has stopped reading is no failure.
pub fn print(contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match contents(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
