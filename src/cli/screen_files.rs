//! `--screen`: the tube's pages, or the bytes that draw them, as files.
//!
//! The bytes go to a [`Tube`] with no window. A page is what it stores between two erases. A PNG or
//! SVG file takes the last page that had anything on it, unless its name has `%d`, when each such
//! page gets a file of its own. A `.tek` file takes every byte. Apart from those numbered pages,
//! nothing is written until `finish`.

use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::{files, outputs};
use crate::devices::tube::{Event, Straps, Tube};
use crate::export::tube::Page;

/// A tube that nobody watches, and the files that take what it shows.
pub struct ScreenFiles {
    tube: Tube,
    pictures: Vec<PictureFile>,
    tapes: Vec<TapeFile>,
}

impl ScreenFiles {
    pub fn new(paths: &[PathBuf]) -> Result<Self, Failure> {
        Self::with_straps(paths, Straps::default())
    }

    pub fn with_straps(paths: &[PathBuf], straps: Straps) -> Result<Self, Failure> {
        let (mut pictures, mut tapes) = (Vec::new(), Vec::new());
        for path in paths {
            let usage = |rule| Failure::Usage(format!("--screen {}: {rule}", path.display()));
            match files::ending(path).as_str() {
                "png" => pictures.push(PictureFile::new(path, Page::png())),
                "svg" => pictures.push(PictureFile::new(path, Page::svg())),
                "tek" if files::names_every_page(path) => {
                    return Err(usage("a .tek file holds every page, so it takes no %d"));
                }
                "tek" => tapes.push(TapeFile::new(path)?),
                _ => return Err(usage("the name must end in .png, .svg or .tek")),
            }
            outputs::check(path)?;
        }
        Ok(Self {
            tube: Tube::new(straps),
            pictures,
            tapes,
        })
    }

    pub fn receive(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.receive_watched(bytes, |_| {})
    }

    /// Like [`Self::receive`], but also passes each of the tube's events to `watch`.
    pub fn receive_watched(
        &mut self,
        bytes: &[u8],
        mut watch: impl FnMut(Event),
    ) -> Result<(), Failure> {
        let mut outcome = Ok(());
        self.tube.receive(bytes, |event| {
            watch(event);
            for picture in &mut self.pictures {
                if outcome.is_ok() {
                    outcome = picture.follow(event);
                }
            }
        });
        for tape in &mut self.tapes {
            let written = tape.spool.write_all(bytes);
            written.map_err(|cause| Failure::file(&tape.path, cause))?;
        }
        outcome
    }

    pub fn tube(&mut self) -> &mut Tube {
        &mut self.tube
    }

    pub fn finish(self) -> Result<(), Failure> {
        self.tapes.into_iter().try_for_each(TapeFile::finish)?;
        self.pictures.into_iter().try_for_each(PictureFile::finish)
    }
}

/// A PNG or SVG file. A page is kept until the next one has something on it, so that a final erase
/// does not leave the file blank.
struct PictureFile {
    path: PathBuf,
    page: Page,
    /// How many pages have had something stored on them.
    pages: usize,
    /// Whether the screen has been erased since the last mark was stored.
    page_is_over: bool,
}

impl PictureFile {
    fn new(path: &Path, page: Page) -> Self {
        Self {
            path: path.to_owned(),
            page,
            pages: 0,
            page_is_over: true,
        }
    }

    #[inline]
    fn follow(&mut self, event: Event) -> Result<(), Failure> {
        match event {
            Event::Mark(mark) if mark.is_stored() => {
                if std::mem::take(&mut self.page_is_over) {
                    self.turn_page()?;
                }
                self.page.store(mark);
            }
            Event::Erase => self.page_is_over = true,
            _ => {}
        }
        Ok(())
    }

    /// Starts a blank page, after writing the last if every page is wanted.
    fn turn_page(&mut self) -> Result<(), Failure> {
        if self.pages > 0 && files::names_every_page(&self.path) {
            self.write()?;
        }
        self.page.erase();
        self.pages += 1;
        Ok(())
    }

    fn write(&mut self) -> Result<(), Failure> {
        let path = files::name_of_page(&self.path, self.pages.max(1));
        outputs::write(&path, |out| self.page.write(out))
    }

    fn finish(mut self) -> Result<(), Failure> {
        self.write()
    }
}

/// A `.tek` file. Its bytes wait in a nameless temporary file, so that they take no memory and the
/// real file is replaced whole.
struct TapeFile {
    path: PathBuf,
    spool: BufWriter<std::fs::File>,
}

impl TapeFile {
    fn new(path: &Path) -> Result<Self, Failure> {
        let spool = tempfile::tempfile().map_err(|cause| Failure::file(path, cause))?;
        Ok(Self {
            path: path.to_owned(),
            spool: BufWriter::new(spool),
        })
    }

    fn finish(mut self) -> Result<(), Failure> {
        outputs::write(&self.path, |out| {
            self.spool.rewind()?;
            io::copy(self.spool.get_mut(), out).map(drop)
        })
    }
}
