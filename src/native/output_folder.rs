//! The folder in which the workstation saves its plots and hard copies.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use super::replace;
use crate::front::FileSink;
use crate::project::Stamp;

/// By default, the current folder.
#[derive(Default)]
pub struct OutputFolder {
    folder: PathBuf,
    /// Each file that has been saved, as we left it.
    saved: Vec<(PathBuf, Option<Stamp>)>,
}

impl OutputFolder {
    fn path(&self, name: &str, ending: &str) -> PathBuf {
        self.folder.join(format!("{name}.{ending}"))
    }

    /// The first `stem-N` for which no file has any of these endings. The first file is created,
    /// so that another workstation in the same folder cannot choose the name too.
    fn claim_name(&self, stem: &str, files: &[(&str, &[u8])]) -> io::Result<String> {
        let mut number = 0;
        loop {
            number += 1;
            let name = format!("{stem}-{number}");
            let mut paths = files.iter().map(|(ending, _)| self.path(&name, ending));
            if paths.any(|path| path.symlink_metadata().is_ok()) {
                continue;
            }
            match File::create_new(self.path(&name, files[0].0)) {
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                created => return created.map(|_| name),
            }
        }
    }
}

fn stamped(path: PathBuf) -> (PathBuf, Option<Stamp>) {
    let stamp = Stamp::of(&path).ok();
    (path, stamp)
}

impl FileSink for OutputFolder {
    fn save(
        &mut self,
        stem: &str,
        earlier: Option<&str>,
        files: &[(&str, &[u8])],
    ) -> io::Result<String> {
        // Files that someone has edited since are left alone.
        let is_untouched = |name: &&str| {
            let mut paths = files.iter().map(|(ending, _)| self.path(name, ending));
            paths.all(|path| self.saved.contains(&stamped(path)))
        };
        let name = match earlier.filter(is_untouched) {
            Some(name) => name.to_owned(),
            None => self.claim_name(stem, files)?,
        };
        for (ending, contents) in files {
            let path = self.path(&name, ending);
            replace(&path, |out| out.write_all(contents))?;
            self.saved.retain(|(saved, _)| *saved != path);
            self.saved.push(stamped(path));
        }
        Ok(name)
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, SystemTime};

    use super::*;
    use crate::devices::plotter::Paper;
    use crate::front::{PlotSaver, SAVE_INTERVAL};

    fn sink(folder: &tempfile::TempDir) -> OutputFolder {
        OutputFolder {
            folder: folder.path().to_owned(),
            saved: Vec::new(),
        }
    }

    #[test]
    fn an_edited_file_is_not_written_over() {
        let folder = tempfile::tempdir().unwrap();
        let (mut plots, files) = (PlotSaver::new(Paper::A4, true), &mut sink(&folder));
        plots.receive(b"PD9,9;", Duration::ZERO, files);
        let edited = File::create(folder.path().join("plot-1.svg")).unwrap();
        edited.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        let said = plots.receive(b"PD0,9;", SAVE_INTERVAL, files);
        assert!(said.unwrap().contains("plot-2.svg"));
        assert_eq!(edited.metadata().unwrap().len(), 0);
    }

    #[test]
    fn each_sheet_gets_a_free_name_and_keeps_it_as_it_grows() {
        let folder = tempfile::tempdir().unwrap();
        let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
        std::fs::write(folder.path().join("plot-1.hpgl"), "mine").unwrap();
        let (mut plots, files) = (PlotSaver::new(Paper::A4, true), &mut sink(&folder));
        let said = plots.receive(b"IN;SP1;PD9,9;SP0;", Duration::ZERO, files);
        assert!(said.unwrap().ends_with("plot-2.svg and .hpgl"));
        assert_eq!(
            plots.receive(b"SP2;PD0,9;SP0;IN;SP1;PD5,5;", Duration::ZERO, files),
            None
        );
        plots.save(files).unwrap();
        assert_eq!(read("plot-1.hpgl"), "mine");
        assert_eq!(read("plot-2.hpgl"), "IN;SP1;PD9,9;SP0;SP2;PD0,9;SP0;");
        assert_eq!(read("plot-3.hpgl"), "IN;SP1;PD5,5;");
        assert!(read("plot-2.svg").contains("layer2"));
    }
}
