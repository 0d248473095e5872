//! The options that commands share, and the machine that they describe.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::Failure;
use super::folder::{self, SearchPath};
use crate::devices::plotter::Paper;
use crate::host::{Echo, Host, Job, Settings};
use crate::pdp10::{CORE_K_WORDS, DEFAULT_CORE_K_WORDS, Store};
use crate::project;
use crate::source::{Diagnostic, Input};
use crate::workstation::{self, Connection, Dialect, Pace, Workstation};

#[derive(clap::Args, Clone)]
pub struct ProjectOptions {
    /// Keep the work in this project file, which is made if need be
    #[arg(long, value_name = "FILE")]
    pub project: Option<PathBuf>,

    /// Which paper's GLIDE to start in
    #[arg(long, value_name = "YEAR", default_value = "1977", value_parser = dialects())]
    pub dialect: Dialect,

    /// Core for the project, in K words, from 16 to 4096
    #[arg(long, value_name = "K", default_value_t = DEFAULT_CORE_K_WORDS, value_parser = core_size)]
    pub core: usize,
}

#[derive(clap::Args, Clone)]
pub struct MachineOptions {
    #[command(flatten)]
    pub project: ProjectOptions,

    /// Work at the speed, and with the manners, of 1977
    #[arg(long)]
    pub period: bool,

    /// The speed of the terminal's line [default: 9600 with --period, else no limit]
    #[arg(long, value_name = "N", value_parser = baud_rate)]
    pub baud: Option<NonZeroU32>,

    /// Make no sound
    #[arg(long)]
    pub mute: bool,
}

impl ProjectOptions {
    /// Reads the files now, and gives the way to a job that will run them. That is put off
    /// because a job stays on the thread that makes it.
    pub fn job(
        &self,
        files: &[PathBuf],
    ) -> Result<impl FnOnce() -> Result<Job, Diagnostic> + Send + use<>, Failure> {
        let sources = files.iter().map(|file| folder::source(file));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let (options, folder) = (self.clone(), SearchPath::beside(files));
        Ok(move || {
            let store = match &options.project {
                Some(path) => project::open(path, options.core),
                None => Ok(Store::scratch(options.core)),
            };
            let store = store.map_err(|error| Diagnostic::error(error.to_string()))?;
            let mut language = workstation::language(options.dialect)?;
            for source in sources {
                language.submit(Input::File(source));
            }
            Ok(Job {
                language,
                store,
                folder: Box::new(folder),
            })
        })
    }
}

impl MachineOptions {
    /// Opens the project, and starts the host on these files.
    pub fn workstation(&self, files: &[PathBuf]) -> Result<Workstation, Failure> {
        Ok(Workstation::new(self.connect(files, true)?, self.pace()))
    }

    /// The same for a terminal that is only a 4014, with no tablet and no held write-thru.
    pub fn raw_workstation(&self, files: &[PathBuf]) -> Result<Workstation, Failure> {
        let workstation = Workstation::new(self.connect(files, false)?, self.pace());
        Ok(workstation.passing_bytes_on())
    }

    fn pace(&self) -> Pace {
        let Self { baud, period, .. } = *self;
        Pace { baud, period }
    }

    fn connect(&self, files: &[PathBuf], is_our_terminal: bool) -> Result<Connection, Failure> {
        let mut options = self.project.clone();
        let is_default = options.project.is_none() && files.is_empty();
        if is_default {
            options.project = Some(default_project()?);
        }
        let settings = Settings {
            echo: if is_our_terminal && !self.period {
                Echo::WriteThru
            } else {
                Echo::Stored
            },
            has_tablet: is_our_terminal,
            period: self.period,
            paper: Paper::default(),
            greeting: greeting(&options, is_our_terminal),
        };
        let job = options.job(files)?;
        let started = Connection::start(move || Ok(Host::new(job()?, settings)));
        Ok(started.map_err(|error| match is_default {
            true => error.hint("--project FILE works in another project"),
            false => error,
        })?)
    }
}

fn greeting(options: &ProjectOptions, has_function_keys: bool) -> String {
    let project = match options.project.as_ref().and_then(|path| path.file_name()) {
        Some(name) => format!("Project {}", name.to_string_lossy()),
        None => "Scratch project: nothing is kept".into(),
    };
    let keys = if has_function_keys {
        " F1 shows the keys."
    } else {
        ""
    };
    let version = env!("CARGO_PKG_VERSION");
    format!("GLIDE {version}\n{project}\nType HELP; to begin.{keys}\n\n")
}

/// The folder for the default project and the record of lessons, made if need be.
pub fn data_folder() -> Result<PathBuf, Failure> {
    let Some(folder) = dirs::data_dir().map(|folder| folder.join("glide")) else {
        return Err(Failure::input("there is no home folder to keep work in"));
    };
    std::fs::create_dir_all(&folder).map_err(|cause| Failure::file(&folder, cause))?;
    Ok(folder)
}

fn default_project() -> Result<PathBuf, Failure> {
    Ok(data_folder()?.join("default.gdb"))
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(["1976", "1977"]).map(|year| match year.as_str() {
        "1976" => Dialect::Y1976,
        _ => Dialect::Y1977,
    })
}

fn core_size(text: &str) -> Result<usize, String> {
    let size = text.trim_end_matches(['k', 'K']).parse().ok();
    let (least, most) = CORE_K_WORDS.into_inner();
    size.filter(|size| CORE_K_WORDS.contains(size))
        .ok_or(format!("core is from {least} to {most} K words"))
}

pub fn baud_rate(text: &str) -> Result<NonZeroU32, &'static str> {
    let rate = text
        .parse()
        .ok()
        .filter(|rate| (50..=10_000_000).contains(rate));
    rate.and_then(NonZeroU32::new)
        .ok_or("a baud rate is from 50 to 10000000")
}
