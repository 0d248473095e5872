//! Takes over the user's terminal, and gives it back however the program ends.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, Once, PoisonError};

use crossterm::terminal;

use crate::diagnostic::{Result, refuse};

/// While the terminal is ours, the bytes that will undo what we did to it.
static UNDO_BYTES: Mutex<Option<Vec<u8>>> = Mutex::new(None);

/// Fails unless there is a terminal to take over.
pub fn check() -> Result {
    if io::stdout().is_terminal() {
        Ok(())
    } else {
        refuse("standard output is not a terminal")
    }
}

/// Raw mode, until this is dropped or any thread panics.
pub struct RawModeGuard(());

impl RawModeGuard {
    pub fn take() -> io::Result<Self> {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(move |panic| {
                restore();
                report(panic);
            }));
        });
        terminal::enable_raw_mode()?;
        *UNDO_BYTES.lock().unwrap_or_else(PoisonError::into_inner) = Some(Vec::new());
        Ok(Self(()))
    }

    /// Sends `change` now, and `undo` when the terminal is given back.
    pub fn set(&self, change: &[u8], undo: &[u8]) -> io::Result<()> {
        if let Some(undo_bytes) = &mut *UNDO_BYTES.lock().unwrap_or_else(PoisonError::into_inner) {
            undo_bytes.splice(..0, undo.iter().copied());
        }
        self.write(change)
    }

    /// Fails once a panic has given the terminal back, so that its message is not drawn over.
    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        if UNDO_BYTES
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .is_none()
        {
            return Err(io::Error::other(
                "it was given back after an internal error",
            ));
        }
        write(bytes)
    }
}

impl Drop for RawModeGuard {
    fn drop(&mut self) {
        restore();
    }
}

fn write(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes)?;
    out.flush()
}

fn restore() {
    if let Some(undo_bytes) = UNDO_BYTES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take()
    {
        // A terminal that has hung up needs no restoring.
        let _ = write(&undo_bytes);
        let _ = terminal::disable_raw_mode();
    }
}

/// Calls `leave` when the process is asked to end, in place of ending it at once.
pub fn on_termination(leave: impl Fn() + Send + 'static) -> io::Result<()> {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
        let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
        std::thread::spawn(move || {
            for _ in signals.forever() {
                leave();
            }
        });
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use super::*;

    /// Runs itself again on a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_gives_the_terminal_back_before_its_message() {
        if std::env::var_os("PANIC_IN_CONSOLE").is_some() {
            let raw_mode = RawModeGuard::take().unwrap();
            raw_mode.set(b"<taken>", b"<given back>\n").unwrap();
            panic!("on purpose");
        }
        let (mut ours, theirs) = pty_process::blocking::open().unwrap();
        let command = pty_process::blocking::Command::new(std::env::current_exe().unwrap());
        let command = command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
        let mut child = command.env("PANIC_IN_CONSOLE", "1").spawn(theirs).unwrap();
        let mut seen = Vec::new();
        let _ = ours.read_to_end(&mut seen);
        child.wait().unwrap();
        let seen = String::from_utf8_lossy(&seen);
        let (_, after) = seen.split_once("<taken><given back>\n").expect(&seen);
        // Out of raw mode, a line feed goes out as CR LF.
        assert!(after.contains("on purpose\r\n"), "{seen}");
    }
}
