//! Being the plotter at the end of a serial line, with its buffer, its pace and its replies.

use std::io::ErrorKind;
use std::time::{Duration, Instant};

use serialport::SerialPort;

use crate::devices::plotter::{Plotter, Setup};

/// Plots what arrives until the line hangs up, or is `silence` long quiet with something drawn.
/// `watch` sees the bytes too.
pub fn serve(
    line: &mut dyn SerialPort,
    setup: Setup,
    speed: f64,
    silence: Duration,
    mut watch: impl FnMut(&[u8]),
) -> Plotter {
    let mut plotter = Plotter::paced(setup);
    let (mut buffer, mut then, mut was_ready) = ([0; 64], Instant::now(), None);
    let mut last_busy = then;
    while plotter.gave_up_at().is_none() && then - last_busy < silence {
        let arrived = line.read(&mut buffer);
        let now = Instant::now();
        plotter.advance((now - std::mem::replace(&mut then, now)).mul_f64(speed));
        match arrived.map_err(|cause| cause.kind()) {
            Ok(length @ 1..) => {
                plotter.receive(&buffer[..length]);
                watch(&buffer[..length]);
                last_busy = now;
            }
            Err(ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
            Ok(0) | Err(_) => break,
        }
        if plotter.is_busy() || plotter.plot().tally.pages == 0 {
            last_busy = now;
        }
        // A host that never reads its replies, or a line with no such wire, must not stop the plot.
        let _ = line.write_all(&plotter.take_replies());
        if was_ready.replace(plotter.is_ready()) != Some(plotter.is_ready()) {
            let _ = line.write_data_terminal_ready(plotter.is_ready());
        }
    }
    plotter.finish();
    plotter
}
