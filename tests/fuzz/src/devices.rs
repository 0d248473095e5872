//! The plotter and the tube. Each must make the same of a stream however it is cut into pieces.

use std::time::Duration;

use glide_cad::internals::devices::plotter::{Model, Plotter, Setup};
use glide_cad::internals::devices::tube::{Point, Straps, Tube};

/// Small, so that a stream which asks for endless work is soon stopped.
const MOVES_ALLOWED: u64 = 20_000;

/// Options: the low two bits choose the model, and 4 adds a plotter that works in simulated time.
pub fn fuzz_plotter(options: u8, bytes: &[u8]) {
    let model = [Model::Any, Model::Any, Model::Hp7475, Model::Hp9872][usize::from(options & 3)];
    let setup = Setup { model, paper: None };
    let mut whole = Plotter::new(setup).allowing(MOVES_ALLOWED);
    whole.receive(bytes);
    whole.finish();
    let plot = whole.plot();
    assert!(plot.tally.seconds.is_finite());
    for page in plot.pages() {
        assert!(plot.layout(page).paper.size_mm().is_finite());
        assert!(
            page.labels
                .iter()
                .all(|label| (label.advance + label.rise).is_finite())
        );
    }
    let pages = (0..plot.pages().len().max(1)).map(|page| plot.bytes_of_page(page, bytes));
    assert!(
        pages.collect::<Vec<_>>().concat() == bytes,
        "the pages are not the stream"
    );

    let is_paced = options & 4 != 0;
    let other = if is_paced {
        Plotter::paced(setup)
    } else {
        Plotter::counting(setup)
    };
    let mut other = other.allowing(MOVES_ALLOWED);
    for piece in bytes.chunks(7) {
        other.receive(piece);
        other.advance(Duration::from_millis(50));
    }
    other.finish();
    if !is_paced {
        assert_eq!(plot.tally, other.plot().tally);
    }
}

/// Options: the low four bits are straps.
pub fn fuzz_tube(options: u8, bytes: &[u8]) {
    let straps = Straps {
        lf_returns: options & 1 != 0,
        cr_feeds: options & 2 != 0,
        ignore_del: options & 4 != 0,
        arrows: options & 8 != 0,
        ..Straps::default()
    };
    let [whole, cut] = [bytes.len().max(1), 3].map(|size| {
        let (mut tube, mut events) = (Tube::new(straps), Vec::new());
        for piece in bytes.chunks(size) {
            tube.receive(piece, |event| events.push(event));
        }
        tube.point_at(Point::new(100, 100));
        tube.press(b'a');
        (events, tube.cursor(), tube.held().collect::<Vec<_>>())
    });
    assert!(whole == cut, "the pieces give another picture");
}
