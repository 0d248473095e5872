//! The host's own bytes, to and from a real 4014 or another emulator of one.

use std::io::{self, Read};
use std::sync::mpsc;
use std::time::Instant;

use super::raw_mode::{self, RawModeGuard, Signal};
use crate::native::ThreadedLink;
use crate::workstation::Workstation;

const XTERM_TO_TEKTRONIX: &[u8] = b"\x1b[?38h";
const XTERM_FROM_TEKTRONIX: &[u8] = b"\x1f\x1b\x03";

enum Message {
    Typed(Vec<u8>),
    Wake,
    Signal(Signal),
    Leave,
}

pub fn run(workstation: &mut Workstation<ThreadedLink>) -> io::Result<()> {
    let (sender, messages) = mpsc::channel();
    let (signals, waker) = (sender.clone(), sender.clone());
    raw_mode::on_signal(move |signal| _ = signals.send(Message::Signal(signal)))?;
    workstation.wake_with(Box::new(move || _ = waker.send(Message::Wake)));
    let raw_mode = RawModeGuard::take()?;
    // A real 4014 would print this sequence, so only an xterm that is not yet one is sent it.
    if std::env::var("TERM").is_ok_and(|name| name.starts_with("xterm")) {
        raw_mode.set(XTERM_TO_TEKTRONIX, XTERM_FROM_TEKTRONIX)?;
    }
    std::thread::spawn(move || {
        let mut buffer = [0; 1024];
        while let Ok(length @ 1..) = io::stdin().read(&mut buffer) {
            sender.send(Message::Typed(buffer[..length].to_vec()))?;
        }
        sender.send(Message::Leave)
    });
    let started = Instant::now();
    loop {
        workstation.advance(started.elapsed(), |_| {});
        let has_ended = workstation.has_ended();
        raw_mode.write(&workstation.take_terminal_bytes())?;
        if has_ended {
            return Ok(());
        }
        match super::wait(&messages, workstation.next_due(), started.elapsed()) {
            Some(Message::Typed(bytes)) => workstation.type_bytes(&bytes),
            // A storage tube has kept its picture.
            Some(Message::Signal(signal)) if raw_mode.obey(signal)? => {}
            Some(Message::Signal(_) | Message::Leave) => return Ok(()),
            Some(Message::Wake) | None => {}
        }
    }
}
