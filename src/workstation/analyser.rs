//! A line monitor: the latest bytes on the wires, in groups, each with its meaning.
//!
//! It follows just enough of each wire's protocol to tell where one command ends and the next begins.
//! It only watches: what the bytes do is decided by the devices.

use std::collections::VecDeque;

use super::{Traffic, Wire};
use crate::devices::tablet::{Header, Mode, Report};
use crate::devices::tube::control::{BEL, ESC, ETX, FF, FS, GS, SI, SO, US};
use crate::devices::tube::{AddressReader, Point};
use crate::host::{Key, KeyReader, Received};

const ENTRIES_KEPT: usize = 200;
const BYTES_SHOWN: usize = 14;
const CONTROL_NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Meaning {
    Fixed(&'static str),
    Move(Point),
    Draw(Point),
    Dot(Point),
    Cursor(Point),
    Text,
    Layer,
    Typed,
    Key(Key),
    Pen(Report),
}

/// The first few of some bytes, and how many there were.
#[derive(Clone, Copy, Debug, Default)]
struct Bytes {
    first: [u8; BYTES_SHOWN],
    count: usize,
}

/// One line of the monitor: some bytes that together mean one thing.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub wire: Wire,
    bytes: Bytes,
    meaning: Meaning,
}

/// What the next data bytes to the tube will be: text, a move, a line, or the two parts of a dot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Beam {
    #[default]
    Alpha,
    Dark,
    Lit,
    Intensity,
    Dot,
}

#[derive(Default)]
pub struct Analyser {
    entries: VecDeque<Entry>,
    /// For each wire, the bytes that do not yet mean anything.
    pending: [Bytes; 3],
    beam: Beam,
    address: AddressReader,
    last_two: [u8; 2],
    /// Whether a layer of write-thru is arriving, which is shown as one entry.
    in_layer: bool,
    keys: KeyReader,
}

impl Analyser {
    pub fn watch(&mut self, Traffic { wire, bytes }: &Traffic) {
        for &byte in bytes {
            self.pending[*wire as usize].push(byte);
            let meaning = match wire {
                Wire::Tube => self.for_tube(byte),
                Wire::Host => self.for_host(byte),
                Wire::Plotter => self.for_plotter(byte),
            };
            if let Some(meaning) = meaning {
                let bytes = std::mem::take(&mut self.pending[*wire as usize]);
                self.enter(Entry {
                    wire: *wire,
                    bytes,
                    meaning,
                });
            }
        }
    }

    /// Oldest first.
    pub fn entries(&self) -> &VecDeque<Entry> {
        &self.entries
    }

    /// Each of these takes a byte of its wire, and gives a meaning if that ends a group.
    fn for_tube(&mut self, byte: u8) -> Option<Meaning> {
        let last_two = self.last_two;
        self.last_two = [last_two[1], byte];
        let fixed = match (last_two, byte) {
            ([_, ESC], b'{' | b'}' | FF) => {
                self.in_layer = byte == b'{';
                if byte != FF {
                    return (!self.in_layer).then_some(Meaning::Layer);
                }
                self.beam = Beam::Alpha;
                "erase the screen"
            }
            _ if self.in_layer => return None,
            (_, ESC) | ([_, ESC], b'!') => return None,
            ([ESC, b'!'], _) if Mode::from_command(byte).is_some() => "arm the tablet",
            ([ESC, b'!'], _) => "disarm the tablet",
            ([_, ESC], b'8'..=b';') => "character size",
            ([_, ESC], b'`'..=b'w') => "line style",
            ([_, ESC], SO | SI) => return Some(Meaning::Text),
            ([_, ESC], FS) => {
                self.beam = Beam::Intensity;
                "point plot"
            }
            (_, BEL) => "bell",
            (_, GS) => {
                self.beam = Beam::Dark;
                return None;
            }
            (_, US) => return Some(self.enter_alpha()),
            _ => return self.data(byte),
        };
        Some(Meaning::Fixed(fixed))
    }

    /// A move and then US only place the cursor, so they are shown as one.
    fn enter_alpha(&mut self) -> Meaning {
        self.beam = Beam::Alpha;
        let Some(&Entry {
            mut bytes,
            meaning: Meaning::Move(to),
            ..
        }) = self.entries.back()
        else {
            return Meaning::Fixed("alpha mode");
        };
        self.entries.pop_back();
        bytes.push(US);
        self.pending[Wire::Tube as usize] = bytes;
        Meaning::Cursor(to)
    }

    fn data(&mut self, byte: u8) -> Option<Meaning> {
        let (next, meaning): (Beam, fn(Point) -> Meaning) = match self.beam {
            Beam::Alpha => return Some(Meaning::Text),
            Beam::Intensity => {
                self.beam = Beam::Dot;
                return None;
            }
            Beam::Dark => (Beam::Lit, Meaning::Move),
            Beam::Lit => (Beam::Lit, Meaning::Draw),
            Beam::Dot => (Beam::Intensity, Meaning::Dot),
        };
        let point = self.address.take(byte)?;
        self.beam = next;
        Some(meaning(point))
    }

    fn for_host(&mut self, byte: u8) -> Option<Meaning> {
        Some(match self.keys.take(byte)? {
            Received::Key(Key::Character(_)) => Meaning::Typed,
            Received::Key(key) => Meaning::Key(key),
            Received::Pen(report) => Meaning::Pen(report),
        })
    }

    fn for_plotter(&mut self, byte: u8) -> Option<Meaning> {
        let pending = &mut self.pending[Wire::Plotter as usize];
        if pending.count == 1 && (byte.is_ascii_whitespace() || byte == b';') {
            *pending = Bytes::default();
            return None;
        }
        let end = if pending.first.starts_with(b"LB") {
            ETX
        } else {
            b';'
        };
        (byte == end).then(|| {
            Meaning::Fixed(match &pending.first[..2] {
                b"IN" => "initialize",
                b"SP" => "select a pen",
                b"PU" => "pen up",
                b"PD" => "pen down",
                b"PA" => "plot absolute",
                b"SI" => "size of letters",
                b"LB" => "label",
                _ => "HP-GL",
            })
        })
    }

    /// Runs of text become one entry. The keys, echoes and pen movements of one line keep to one
    /// entry each, so that they do not push everything else out of sight.
    fn enter(&mut self, mut entry: Entry) {
        use Meaning::*;
        let is_chatter = |meaning| match meaning {
            Pen(report) => matches!(report.header, Header::Near | Header::Drag),
            _ => matches!(meaning, Typed | Layer | Cursor(_)),
        };
        let same_kind = |old: &Entry| {
            std::mem::discriminant(&old.meaning) == std::mem::discriminant(&entry.meaning)
        };
        let reach = match entry.meaning {
            Text => 1,
            new if is_chatter(new) => self
                .entries
                .iter()
                .rev()
                .take_while(|old| is_chatter(old.meaning))
                .count(),
            _ => 0,
        };
        let found = self.entries.iter().rev().take(reach).position(same_kind);
        if let Some(old) = found.and_then(|back| self.entries.remove(self.entries.len() - 1 - back))
            && matches!(entry.meaning, Text | Typed)
        {
            entry.bytes = old.bytes.then(entry.bytes);
        }
        if self.entries.len() == ENTRIES_KEPT {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
    }
}

impl Bytes {
    fn push(&mut self, byte: u8) {
        if let Some(place) = self.first.get_mut(self.count) {
            *place = byte;
        }
        self.count += 1;
    }

    fn shown(&self) -> &[u8] {
        &self.first[..self.count.min(BYTES_SHOWN)]
    }

    fn then(mut self, more: Self) -> Self {
        for &byte in more.shown() {
            self.push(byte);
        }
        self.count += more.count - more.shown().len();
        self
    }
}

impl Entry {
    /// Control characters by name. The bytes of an address stand apart, with a space as SP.
    pub fn bytes(&self) -> String {
        use Meaning::*;
        let is_address = matches!(
            self.meaning,
            Move(_) | Draw(_) | Dot(_) | Cursor(_) | Pen(_)
        );
        let spelt = self.bytes.shown().iter().map(|&byte| match byte {
            ..32 => format!(
                " {} ",
                CONTROL_NAMES
                    .split(' ')
                    .nth(byte.into())
                    .unwrap_or_default()
            ),
            b' ' if is_address => " SP ".into(),
            127 => " DEL ".into(),
            128.. => format!(" {byte:o} "),
            _ if is_address => format!(" {} ", char::from(byte)),
            _ => char::from(byte).into(),
        });
        let more = if self.bytes.count > BYTES_SHOWN {
            "..."
        } else {
            ""
        };
        spelt
            .collect::<String>()
            .replace("  ", " ")
            .trim()
            .to_owned()
            + more
    }

    pub fn meaning(&self) -> String {
        let count = self.bytes.count;
        match self.meaning {
            Meaning::Fixed(meaning) => meaning.into(),
            Meaning::Move(Point { x, y }) => format!("move to {x},{y}"),
            Meaning::Draw(Point { x, y }) => format!("draw to {x},{y}"),
            Meaning::Dot(Point { x, y }) => format!("dot at {x},{y}"),
            Meaning::Cursor(Point { x, y }) => format!("cursor {x},{y}"),
            Meaning::Text => format!("text ({count})"),
            Meaning::Layer => format!("write-thru ({count})"),
            Meaning::Typed => format!("keys ({count})"),
            Meaning::Key(Key::Control(letter)) => format!("^{letter}"),
            Meaning::Key(key) => format!("{key:?}"),
            Meaning::Pen(Report { header, at }) => {
                let what = match header {
                    Header::Press | Header::BarrelPress => "press",
                    Header::Drag => "drag",
                    Header::Lift => "lift",
                    Header::Near => "pen",
                };
                format!("{what} at {},{}", at.x, at.y)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(traffic: &[(Wire, &[u8])]) -> Vec<String> {
        let mut analyser = Analyser::default();
        for &(wire, bytes) in traffic {
            let bytes = bytes.to_vec();
            analyser.watch(&Traffic { wire, bytes });
        }
        let line = |entry: &Entry| format!("{} = {}", entry.bytes(), entry.meaning());
        analyser.entries().iter().map(line).collect()
    }

    #[test]
    fn each_wire_is_read_in_its_own_code() {
        let lines = read(&[
            (Wire::Tube, b"\x1b\x0c\x1d#`}'Z["),
            (Wire::Plotter, b"SP2;\nLBa;b\x03PA4"),
            (Wire::Host, b"\x1d#`}'Z\x03"),
        ]);
        let expected = [
            "ESC FF = erase the screen",
            "GS # ` } ' Z = move to 1000,500",
            "[ = draw to 1004,500",
            "SP2; = select a pen",
            "LBa;b ETX = label",
            "GS # ` } ' Z = press at 1000,500",
            "ETX = ^C",
        ];
        assert_eq!(lines, expected);
    }

    #[test]
    fn typing_a_line_takes_three_entries_however_long_it_is() {
        let echo: &[u8] = b"\x1b{0\x1d `` @\x1fa\x1b}\x1d `` B\x1f";
        let lines = read(&[(Wire::Host, &b"a"[..]), (Wire::Tube, echo)].repeat(4));
        assert_eq!(lines.len(), 3);
        assert_eq!(lines[0], "aaaa = keys (4)");
        assert_eq!(lines[2], "GS SP ` ` SP B US = cursor 8,0");
    }
}
