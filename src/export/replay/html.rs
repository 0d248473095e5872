//! One page that plays the tube and the plotter, with nothing fetched from anywhere.
//!
//! The devices decode the tape here, so the page's script has only to draw what they did.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use serde::Serialize;

use crate::devices::plotter::{Model, Plotter, Setup};
use crate::devices::tube::{Event, Glyph, Mark, Point, TextSize, Tube};
use crate::export::markup::escaped;
use crate::export::plot::Palette;
use crate::workstation::Wire;
use crate::workstation::session::{Cue, Tape};

const PAGE: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("player.js");
/// The only character size that the host uses.
const TEXT: TextSize = TextSize::Small;
/// How many times faster than the real one the plotter draws, when the session is not in period.
const PLOTTER_HASTE: f64 = 8.0;

/// The data that `player.js` plays. All times are in milliseconds.
#[derive(Default, Serialize)]
struct PageData {
    period: bool,
    speed: f64,
    length: u64,
    stops: Vec<u64>,
    changes: Vec<Change>,
    cell: [u16; 2],
    /// The column and row of each dot of each character that is used.
    glyphs: BTreeMap<char, Vec<(i32, i32)>>,
    /// In tenths of a millimetre, as the strokes are.
    paper: [f64; 2],
    strokes: Vec<Stroke>,
}

/// What happens to the tube at one moment. Whatever is absent stays as it was.
#[derive(Default, Serialize)]
struct Change {
    at: u64,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    erase: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    stored: Option<Marks>,
    #[serde(skip_serializing_if = "Option::is_none")]
    held: Option<Marks>,
    /// Empty for one that has gone.
    #[serde(skip_serializing_if = "Option::is_none")]
    cursor: Option<Vec<u16>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crosshair: Option<Vec<u16>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caption: Option<String>,
}

#[derive(Default, Serialize)]
struct Marks {
    /// Polylines, as x and y in turn.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lines: Vec<Vec<u16>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    dots: Vec<u16>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    text: Vec<(u16, u16, String)>,
}

/// A stroke of the plotter's pen, with the times at which it begins and ends.
#[derive(Serialize)]
struct Stroke {
    from: u64,
    to: u64,
    sheet: usize,
    colour: [u8; 3],
    points: Vec<i32>,
}

/// Writes a page that plays a tape, at first at this multiple of its own speed.
pub fn write(tape: &Tape, speed: f64, out: &mut dyn Write) -> io::Result<()> {
    let mut page = PageData {
        period: tape.period,
        speed,
        stops: tape
            .stops
            .iter()
            .map(|stop| milliseconds(stop.time))
            .collect(),
        cell: [TEXT.width(), TEXT.height()],
        ..PageData::default()
    };
    page.follow_tube(tape);
    page.follow_plotter(tape);
    let last_stroke = page.strokes.last().map_or(0, |stroke| stroke.to);
    page.length = milliseconds(tape.length()).max(last_stroke);

    // With no `<` in it, the data cannot end its element or open a comment.
    let data = serde_json::to_string(&page)?.replace('<', "\\u003c");
    let title = escaped(if tape.title.is_empty() {
        "A GLIDE session"
    } else {
        &tape.title
    });
    // The pieces are joined in one pass, so that a title cannot be taken for a place to fill.
    for (index, piece) in PAGE.split('§').enumerate() {
        let text = match piece {
            _ if index % 2 == 0 => piece,
            "title" => &title,
            "data" => &data,
            _ => SCRIPT,
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

impl PageData {
    fn follow_tube(&mut self, tape: &Tape) {
        let mut tube = Tube::default();
        let place =
            |point: Option<Point>| Some(point.map_or(Vec::new(), |Point { x, y }| vec![x, y]));
        for (time, cue) in &tape.cues {
            let mut change = Change {
                at: milliseconds(*time),
                ..Change::default()
            };
            match cue {
                Cue::Caption(text) => change.caption = Some(text.clone()),
                Cue::Crosshair(at) => change.crosshair = place(*at),
                Cue::Bytes(Wire::Tube, bytes) => {
                    let (revision, cursor) = (tube.held_revision(), tube.cursor());
                    tube.receive(bytes, |event| match event {
                        Event::Erase => {
                            change.erase = true;
                            change.stored = None;
                        }
                        Event::Mark(mark) => self.add(change.stored.get_or_insert_default(), mark),
                        _ => {}
                    });
                    if tube.held_revision() != revision {
                        let held = change.held.insert(Marks::default());
                        for mark in tube.held() {
                            self.add(held, mark);
                        }
                    }
                    if tube.cursor() != cursor {
                        change.cursor = place(tube.cursor().map(|(at, _)| at));
                    }
                }
                Cue::Bytes(..) | Cue::Dialogue(_) | Cue::PagingStats(_) => continue,
            }
            self.changes.push(change);
        }
    }

    /// Adds a mark, joining it to the last polyline or run of text where it can.
    fn add(&mut self, marks: &mut Marks, mark: Mark) {
        match mark {
            Mark::Dot { at, .. } => marks.dots.extend([at.x, at.y]),
            Mark::Vector { from, to, .. } => match marks.lines.last_mut() {
                Some(line) if line.ends_with(&[from.x, from.y]) => line.extend([to.x, to.y]),
                _ => marks.lines.push(vec![from.x, from.y, to.x, to.y]),
            },
            Mark::Character { at, character, .. } => {
                self.glyphs
                    .entry(character)
                    .or_insert_with(|| Glyph::of(character).dots().collect());
                if let Some((x, y, text)) = marks.text.last_mut()
                    && let Some(gap) =
                        at.x.checked_sub(*x + text.chars().count() as u16 * TEXT.width())
                    && *y == at.y
                    && gap % TEXT.width() == 0
                {
                    text.extend(
                        std::iter::repeat_n(' ', (gap / TEXT.width()).into()).chain([character]),
                    );
                } else {
                    marks.text.push((at.x, at.y, character.into()));
                }
            }
        }
    }

    /// Each batch of strokes shares the time that the real plotter takes over it, by length.
    fn follow_plotter(&mut self, tape: &Tape) {
        let (model, paper) = (Model::Any, tape.paper);
        let mut plotter = Plotter::new(Setup {
            model,
            paper: Some(paper),
        });
        let mut batches = Vec::new();
        for (time, cue) in &tape.cues {
            if let Cue::Bytes(Wire::Plotter, bytes) = cue {
                let before = plotter.plot().tally;
                plotter.receive(bytes);
                let after = plotter.plot().tally;
                let (count, seconds) = (
                    after.strokes - before.strokes,
                    after.seconds - before.seconds,
                );
                batches.push((time.as_secs_f64(), count, seconds));
            }
        }
        let plot = plotter.plot();
        let mut strokes = plot.pages().iter().enumerate().flat_map(|(sheet, page)| {
            let layout = plot.layout(page);
            page.strokes().map(move |stroke| {
                let place = |&point| layout.place(point) * 10.0;
                let points = stroke.points.iter().map(place);
                (sheet, stroke.nib, points.collect::<Vec<_>>())
            })
        });
        let haste = if tape.period { 1.0 } else { PLOTTER_HASTE };
        let mut clock = 0.0_f64;
        for (sent, count, seconds) in batches {
            let batch: Vec<_> = strokes.by_ref().take(count as usize).collect();
            // Lifting and moving on takes about as long as drawing 3 cm.
            let effort = |points: &[glam::DVec2]| {
                let lengths = points.windows(2).map(|ends| ends[0].distance(ends[1]));
                300.0 + lengths.sum::<f64>()
            };
            let total: f64 = batch.iter().map(|(.., points)| effort(points)).sum();
            clock = clock.max(sent);
            for (sheet, nib, points) in batch {
                let from = (1000.0 * clock) as u64;
                clock += seconds / haste * effort(&points) / total;
                self.strokes.push(Stroke {
                    from,
                    to: (1000.0 * clock) as u64,
                    sheet,
                    colour: Palette::default().colour(nib),
                    points: points
                        .iter()
                        .flat_map(|point| point.round().as_ivec2().to_array())
                        .collect(),
                });
            }
        }
        self.paper = (paper.size_mm() * 10.0).to_array();
    }
}

fn milliseconds(time: Duration) -> u64 {
    time.as_millis() as u64
}
