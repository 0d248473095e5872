use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};

use serialport::TTYPort;

use super::*;
use crate::devices::plotter::Model;

const SETUP: Setup = Setup {
    model: Model::Hp7475,
    paper: None,
};

fn drawing() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut line = |_| format!("PA{},{};OE;OP;\n", rng.u32(..9000), rng.u32(..7000));
    format!(
        "IN;SP1;PD;{}SP0;",
        (0..300).map(&mut line).collect::<String>()
    )
    .into_bytes()
}

/// Sends through a pseudo-terminal to our own plotter. Its clock runs by the turns of its loop,
/// `pace` for each, so that it is always slower than the line however busy the machine is.
fn send(
    flow: Flow,
    obeys_wire: bool,
    pace: Duration,
    timeout: u64,
) -> (Result<(), SendError>, Plotter) {
    let (mut far, mut near) = TTYPort::pair().unwrap();
    far.set_timeout(Duration::from_millis(2)).unwrap();
    near.set_timeout(TICK).unwrap();
    let is_sent = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let plotter = scope.spawn(|| {
            let (mut plotter, mut buffer) = (Plotter::paced(SETUP), [0; PIECE]);
            while !is_sent.load(Ordering::SeqCst) || far.bytes_to_read().unwrap() > 0 {
                // A pseudo-terminal has no handshake wire, but not reading has the same effect.
                if plotter.is_ready() || !obeys_wire {
                    let length = far.read(&mut buffer).unwrap_or(0);
                    plotter.receive(&buffer[..length]);
                }
                plotter.advance(pace);
                far.write_all(&plotter.take_replies()).unwrap();
            }
            plotter.finish();
            plotter
        });
        let timeout = Some(Duration::from_secs(timeout));
        let sent = Job {
            baud: 19200,
            flow,
            timeout,
            setup: SETUP,
        }
        .send(&mut near, &[drawing()]);
        is_sent.store(true, Ordering::SeqCst);
        (sent, plotter.join().unwrap())
    })
}

fn assert_nothing_is_lost(flow: Flow) {
    let (sent, plotter) = send(flow, flow == Flow::Wire, PACE, 60);
    let mut direct = Plotter::new(SETUP);
    direct.receive(&drawing());
    sent.unwrap();
    assert_eq!(plotter.warnings(), []);
    assert!(plotter.plot() == direct.plot());
}

const PACE: Duration = Duration::from_millis(25);

#[test]
fn polling_loses_no_byte() {
    assert_nothing_is_lost(Flow::Poll);
}

#[test]
fn xon_xoff_loses_no_byte() {
    assert_nothing_is_lost(Flow::Xon);
}

#[test]
fn the_wire_loses_no_byte() {
    assert_nothing_is_lost(Flow::Wire);
}

#[test]
fn with_the_wire_cut_the_buffer_overflows() {
    let (_, plotter) = send(Flow::Wire, false, PACE, 60);
    assert!(plotter.warnings()[0].message.contains("line error 16"));
}

#[test]
fn a_stalled_plotter_is_reported() {
    for flow in [Flow::Poll, Flow::Xon] {
        let error = send(flow, false, Duration::ZERO, 1).0.unwrap_err();
        assert_eq!(error.cause.kind(), ErrorKind::TimedOut);
        assert!(error.sent < error.total);
    }
}

#[test]
fn a_files_own_handshake_is_dropped() {
    let kept = without_handshakes(b"\x1b.(;\x1b.I81;;17:\x1b.N;19:IN;PA1\x1b.B0,5;\x1bE\x1b.Z");
    assert_eq!(kept, b";IN;PA10,5;\x1bE");
}
