//! A likeness of the TOPS-10 monitor at the terminal. No PDP-10 instruction is executed.
//!
//! The layouts of LOGIN, DIRECTORY and KJOB follow published logs of version 6.03. The rest is
//! from memory of the system, and the date, job and line numbers are invented.

use std::sync::Arc;
use std::time::Duration;

use super::job::{Folder, Job, Listed};
use crate::language::SourceFile;

/// Every session begins at 09:14 on Tuesday 15 March 1977.
const FIRST_SECOND: u64 = (9 * 60 + 14) * 60;
const BYTES_PER_BLOCK: u64 = 640;
const DEFAULT_USER: &str = "27,100";

const HELP: &str = "\
LOGIN 27,100  start, with any password
DIRECTORY     list your files
TYPE name     show a file
R GLIDE       run GLIDE; ^C comes back
RUN name      run one of your files
CONTINUE      go back to GLIDE
DAYTIME       the date and time
KJOB          log off
A command may be cut short, as DIR.
";

/// What the host must do after a command.
pub enum Response {
    Print(String),
    /// Goes to the job's language.
    Enter,
    LogOff(String),
}

#[derive(Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    LoggedOut,
    AskingUser,
    AskingPassword,
    LoggedIn,
}

#[derive(Debug, Default)]
pub struct Monitor {
    stage: Stage,
    user: String,
    has_program: bool,
}

impl Monitor {
    /// As though the user had logged in and run GLIDE.
    pub fn behind_a_program() -> Self {
        Self {
            stage: Stage::LoggedIn,
            user: DEFAULT_USER.into(),
            has_program: true,
        }
    }

    pub fn prompt(&self) -> &'static str {
        match self.stage {
            Stage::AskingUser => "#",
            Stage::AskingPassword => "Password: ",
            _ => ".",
        }
    }

    pub fn wants_password(&self) -> bool {
        self.stage == Stage::AskingPassword
    }

    /// ^C.
    pub fn interrupt(&mut self) {
        if self.stage != Stage::LoggedIn {
            self.stage = Stage::LoggedOut;
        }
    }

    /// `runtime` is how long programs have computed.
    pub fn obey(
        &mut self,
        line: &str,
        job: &mut Job,
        now: Duration,
        runtime: Duration,
    ) -> Response {
        let (clock, line) = (Clock::at(now), line.trim());
        match self.stage {
            Stage::AskingUser => return Response::Print(self.name_user(line)),
            Stage::AskingPassword => {
                self.stage = Stage::LoggedIn;
                return Response::Print(format!(
                    "{}    {}       {}\n\n",
                    clock.minute, clock.date, clock.day
                ));
            }
            _ => {}
        }
        let end = line
            .find(|c: char| !c.is_ascii_alphanumeric())
            .unwrap_or(line.len());
        let (word, argument) = (line[..end].to_uppercase(), line[end..].trim());
        let (folder, languages) = (&*job.folder, job.language_names());
        let is_in = self.stage == Stage::LoggedIn;
        let text = match command(&word) {
            _ if line.is_empty() => return Response::Print(String::new()),
            None => format!("?{}?\n", if word.is_empty() { line } else { &word }),
            Some("HELP") => format!("{HELP}R runs: {}\n", languages.join(", ")),
            Some("DAYTIME") => format!("{} {}\n", clock.date, clock.second),
            Some("LOGIN") if is_in => "?Please KJOB first\n".into(),
            Some("LOGIN") => {
                return Response::Print(format!(
                    "JOB 12 KI603 TTY25\n{}",
                    self.name_user(argument)
                ));
            }
            Some("KJOB") if !is_in => return Response::LogOff(String::new()),
            Some(_) if !is_in => "?LOGIN please\n".into(),
            Some("DIRECTORY") => directory(&folder.list(), argument, &self.user),
            Some("TYPE") => match read(folder, argument) {
                Ok(file) => file.text().trim_end().to_owned() + "\n",
                Err(message) => message,
            },
            Some("R") => match languages
                .iter()
                .position(|name| name.eq_ignore_ascii_case(argument))
            {
                Some(index) => {
                    job.switch_to(index);
                    return self.enter();
                }
                None => format!(
                    "?{}.SAV not found; there is {}\n",
                    argument.to_uppercase(),
                    languages.join(", ")
                ),
            },
            Some("RUN") => match read(folder, argument) {
                Ok(file) => {
                    job.queue(Arc::new(file));
                    return self.enter();
                }
                Err(message) => message,
            },
            Some("CONTINUE") if self.has_program => return self.enter(),
            Some("CONTINUE") => "?Can't continue\n".into(),
            Some(_) => return Response::LogOff(self.farewell(&clock, runtime)),
        };
        Response::Print(text + "\n")
    }

    fn enter(&mut self) -> Response {
        self.has_program = true;
        Response::Enter
    }

    fn name_user(&mut self, text: &str) -> String {
        let user = text
            .trim_matches(['[', ']'])
            .replace('/', ",")
            .replace(' ', "");
        let is_octal = |part: &str| {
            (1..=6).contains(&part.len()) && part.bytes().all(|digit| matches!(digit, b'0'..=b'7'))
        };
        if user
            .split_once(',')
            .is_some_and(|(project, programmer)| is_octal(project) && is_octal(programmer))
        {
            (self.stage, self.user) = (Stage::AskingPassword, user);
            return String::new();
        }
        self.stage = Stage::AskingUser;
        match text {
            "" => String::new(),
            _ => format!("?Invalid entry: try two octal numbers, as {DEFAULT_USER}\n"),
        }
    }

    fn farewell(&self, clock: &Clock, runtime: Duration) -> String {
        let (minutes, seconds) = (runtime.as_secs() / 60, runtime.as_secs_f64() % 60.0);
        format!(
            "Job 12, User [{}] Logged off TTY25 {} {}\nRuntime {minutes} Min, {seconds:05.2} Sec\n",
            self.user, clock.minute, clock.date
        )
    }
}

/// The command that a word is, or is the start of alone.
fn command(word: &str) -> Option<&'static str> {
    const COMMANDS: [&str; 9] = [
        "CONTINUE",
        "DAYTIME",
        "DIRECTORY",
        "HELP",
        "KJOB",
        "LOGIN",
        "R",
        "RUN",
        "TYPE",
    ];
    let mut begun = COMMANDS
        .into_iter()
        .filter(|command| command.starts_with(word));
    let (first, second) = (begun.next()?, begun.next());
    (first == word || second.is_none()).then_some(first)
}

/// Six characters and three, as SIXBIT would hold them.
fn short_name(name: &str) -> (String, String) {
    let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
    let squeeze = |text: &str, room| {
        let kept = text.chars().filter(char::is_ascii_alphanumeric).take(room);
        kept.collect::<String>().to_uppercase()
    };
    (squeeze(stem, 6), squeeze(ending, 3))
}

/// `*` stands for any name or any ending, and so does an ending that is left out.
fn matches(pattern: &str, name: &str) -> bool {
    let (stem, ending) = pattern.rsplit_once('.').unwrap_or((pattern, "*"));
    let (wanted, found) = (short_name(&format!("{stem}.{ending}")), short_name(name));
    (["", "*"].contains(&stem) || wanted.0 == found.0) && (ending == "*" || wanted.1 == found.1)
}

/// Only a name from the folder's own list is ever opened.
fn read(folder: &dyn Folder, typed: &str) -> Result<SourceFile, String> {
    let files = folder.list();
    let is_plain = !typed.is_empty() && !typed.contains(['/', '\\', '*']);
    let exact = files
        .iter()
        .find(|file| file.name.eq_ignore_ascii_case(typed));
    let alike: Vec<&Listed> = files
        .iter()
        .filter(|file| is_plain && matches(typed, &file.name))
        .collect();
    let file = match (exact, &alike[..]) {
        (Some(file), _) | (None, &[file]) => file,
        _ if typed.is_empty() => return Err("?Name a file\n".into()),
        (None, []) => return Err(format!("?File not found: {}\n", typed.to_uppercase())),
        (None, several) => {
            let names: Vec<&str> = several.iter().map(|file| file.name.as_str()).collect();
            return Err(format!("?Which file? {}\n", names.join(", ")));
        }
    };
    let bytes = folder
        .read(&file.name)
        .map_err(|cause| format!("?{cause}\n"))?;
    SourceFile::decode(&file.name, &bytes).map_err(|error| format!("?{}\n", error.message))
}

fn directory(files: &[Listed], pattern: &str, user: &str) -> String {
    let shown: Vec<&Listed> = files
        .iter()
        .filter(|file| matches(pattern, &file.name))
        .collect();
    if shown.is_empty() {
        return if files.is_empty() {
            "%WLDDEM Directory is empty\n"
        } else {
            "%WLDNSF No such files\n"
        }
        .into();
    }
    let blocks = |file: &Listed| file.bytes.div_ceil(BYTES_PER_BLOCK);
    let mut text = String::from("\n");
    for (index, file) in shown.iter().enumerate() {
        let (stem, ending) = short_name(&file.name);
        let place = if index == 0 {
            format!("    DSKB:   [{user}]")
        } else {
            String::new()
        };
        text += &format!(
            "{stem:8}{ending:3}{:6}  <057>   14-Mar-77{place}\n",
            blocks(file)
        );
    }
    if shown.len() > 1 {
        let total: u64 = shown.iter().map(|file| blocks(file)).sum();
        text += &format!(
            "  Total of {total} blocks in {} files on DSKB: [{user}]\n",
            shown.len()
        );
    }
    text
}

struct Clock {
    date: String,
    day: &'static str,
    minute: String,
    second: String,
}

impl Clock {
    fn at(now: Duration) -> Self {
        let seconds = FIRST_SECOND + now.as_secs();
        // A session that outlasts March stays on its last day.
        let days = (seconds / 86_400).min(16);
        let (hour, minute) = (seconds / 3600 % 24, seconds / 60 % 60);
        Self {
            date: format!("{}-Mar-77", 15 + days),
            day: ["Tue", "Wed", "Thu", "Fri", "Sat", "Sun", "Mon"][days as usize % 7],
            minute: format!("{hour:02}{minute:02}"),
            second: format!("{hour:02}:{minute:02}:{:02}", seconds % 60),
        }
    }
}
