//! An inspector in the manner of DDT, the PDP-10's debugger, that takes a line at a time.
//!
//! `/`, `.`, `^`, `=`, TAB and the type-out modes are DDT's; `$` is how it echoed ESC. Showing whole
//! records, `<`, `$M` and `$N` are our additions.

use super::anatomy::Record;
use super::explanation::{Mode, explained, title, typed_out};
use super::links::Atlas;
use super::space;
use crate::diagnostic::{Diagnostic, Result, refuse};
use crate::model::layout::{Kind, item, root};
use crate::model::{DataType, Item, Model};
use crate::pdp10::{Address, PAGE_WORDS, Problems, Survey, Word};

/// How much of a long record is shown at once.
const SHOWN_WORDS: usize = 128;

const HELP: &str = "\
Numbers are octal, or decimal if they end in a point. A place is a number, a name,
a Copy such as DOOR[3], or . for the open word; any may have +n or -n after it.
  place/     open a word             place      show the record it is in
  (nothing)  open the next word      ^          open the one before
  @ or TAB   follow the pointer      <          go back from it
  =          the word in octal       $M         where the space goes
  100/       the first of the roots  $N         the project's names
A mode retypes the open word, and stays:
  $S explained   $C octal   $D decimal   $H halves   $F float
  $T ASCII       $6T SIXBIT $8T UTF-8
$Q or the end of the input leaves.
";

const MODES: [(&str, Mode); 8] = [
    ("$S", Mode::Explained),
    ("$C", Mode::Constant),
    ("$D", Mode::Decimal),
    ("$H", Mode::Halves),
    ("$F", Mode::Float),
    ("$T", Mode::Text(7)),
    ("$6T", Mode::Text(6)),
    ("$8T", Mode::Text(8)),
];

/// The state of one `glide core` dialogue.
pub struct Inspector<'a> {
    model: Model<'a>,
    atlas: Atlas,
    open: Address,
    mode: Mode,
    /// The pointers that have been followed.
    trail: Vec<Address>,
}

impl<'a> Inspector<'a> {
    /// Surveys the project. A damaged one can be inspected too, so problems are passed over.
    pub fn new(mut model: Model<'a>) -> Self {
        let problems = &mut Problems::default();
        let survey = Survey::of(model.store, problems);
        Self {
            atlas: Atlas::of(&mut model, survey, problems),
            model,
            open: Address(0),
            mode: Mode::Explained,
            trail: Vec::new(),
        }
    }

    /// The answer to a line, or `None` if it says to leave.
    pub fn answer(&mut self, line: &str) -> Result<Option<String>> {
        let command = line.trim().replace('\x1b', "$").to_uppercase();
        if let Some(&(_, mode)) = MODES.iter().find(|known| known.0 == command) {
            self.mode = mode;
            return self.open(self.open).map(Some);
        }
        Ok(Some(match command.as_str() {
            "$Q" => return Ok(None),
            "?" => HELP.into(),
            "$M" => space::table(&self.atlas, self.model.store.page_count()),
            "$N" => self.names()?,
            "" if !line.contains('\t') => self.open(self.open + 1)?,
            "" | "@" => self.follow()?,
            "^" => self.open(Address(self.open.0.saturating_sub(1)))?,
            "<" => {
                let back = self.trail.pop();
                self.open(back.ok_or_else(|| Diagnostic::error("no pointer has been followed"))?)?
            }
            "=" => typed_out(self.model.store.read(self.open)?, Mode::Constant) + "\n",
            _ => {
                let place = self.place(command.trim_end_matches('/'))?;
                match self.atlas.containing(place) {
                    Some(record) if !command.ends_with('/') => self.show(record)?,
                    _ => self.open(place)?,
                }
            }
        }))
    }

    fn within_project(&self, word: i64) -> Result<Address> {
        let end = i64::from(self.model.store.page_count()) * PAGE_WORDS as i64;
        if !(0..end).contains(&word) {
            return refuse(format!("the project's words are 0 to {:o}", end - 1));
        }
        Ok(Address(word as u32))
    }

    fn open(&mut self, at: Address) -> Result<String> {
        self.open = self.within_project(at.0.into())?;
        self.line(at)
    }

    fn line(&mut self, at: Address) -> Result<String> {
        let mut line = format!("{:>8o}/  ", at.0);
        line += &typed_out(self.model.store.read(at)?, self.mode);
        if self.mode == Mode::Explained {
            let explanation = explained(&mut self.model, &self.atlas, at);
            line += "  ";
            line += &explanation.unwrap_or_else(|error| error.message.clone());
        }
        Ok(line + "\n")
    }

    fn follow(&mut self) -> Result<String> {
        let word = self.model.store.read(self.open)?;
        if word == Word::ZERO {
            return refuse("this word points to nothing");
        }
        let target = self.within_project(word.integer())?;
        self.trail.push(self.open);
        self.open(target)
    }

    /// A whole record, with the parts that hold an Item's Attributes and location.
    fn show(&mut self, record: Record) -> Result<String> {
        let mut text = String::new();
        for offset in 0..record.length.min(SHOWN_WORDS) {
            text += &self.line(record.address + offset)?;
        }
        if record.length > SHOWN_WORDS {
            let more = record.length - SHOWN_WORDS;
            text += &format!("          and {more}. more words\n");
        }
        for offset in [item::FIELDS, item::POSITION] {
            if record.is_item()
                && (offset == item::FIELDS || record.has(item::LOCATED_APART))
                && let Some(part) = self.model.store.pointer(record.address + offset)?
                && let Some(part) = self.atlas.containing(part)
                && matches!(part.kind, Kind::Fields | Kind::Location)
            {
                text += &self.show(part)?;
            }
        }
        self.open = record.address;
        Ok(text)
    }

    fn names(&mut self) -> Result<String> {
        let mut text = String::new();
        for entry in self.model.entries()? {
            let spelling = self.model.spelling(entry)?;
            let place = self.symbol(&spelling)?;
            let record = self.atlas.containing(place);
            let title = record.map_or(String::new(), |record| title(&mut self.model, record));
            let spelling = spelling.replace(char::is_control, " ");
            text += &format!("{:>8o}   {spelling:<12}  {title}\n", place.0);
        }
        Ok(text)
    }

    /// place ::= term {("+" | "-") term}
    fn place(&mut self, text: &str) -> Result<Address> {
        let (mut sum, mut sign) = (0_i64, 1);
        for term in text.split_inclusive(['+', '-']) {
            let value = self.term(term.trim_end_matches(['+', '-']).trim())?;
            sum = sum.saturating_add(sign * value);
            sign = if term.ends_with('-') { -1 } else { 1 };
        }
        self.within_project(sum)
    }

    /// term ::= "." | number | name ["[" decimal "]"]
    fn term(&mut self, text: &str) -> Result<i64> {
        let puzzled = || {
            Diagnostic::error(format!("{text} is no number or name")).hint("? lists the commands")
        };
        if text == "." {
            return Ok(self.open.0.into());
        } else if !text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '$') {
            let number = match text.strip_suffix('.') {
                Some(decimal) => decimal.parse(),
                None => i64::from_str_radix(text, 8),
            };
            return number
                .map_err(|_| puzzled().hint("numbers are octal, unless they end in a point"));
        }
        let Some((name, number)) = text.strip_suffix(']').and_then(|rest| rest.split_once('['))
        else {
            return Ok(self.symbol(text)?.0.into());
        };
        let (original, number) = (self.symbol(name.trim())?, number.trim().parse());
        let is_item = self.atlas.containing(original).is_some_and(|r| r.is_item());
        let copy = match number.map_err(|_| puzzled())? {
            number if is_item => self.model.numbered_copy(Item(original), number)?,
            _ => None,
        };
        let copy = copy.ok_or_else(|| Diagnostic::error(format!("there is no {text}")))?;
        Ok(copy.0.0.into())
    }

    /// The Item or TOPO that a name stands for, or else its Name.
    fn symbol(&mut self, spelling: &str) -> Result<Address> {
        let slot = match (self.model.look_up(spelling)?, spelling) {
            (Some(entry), _) => {
                let data = self.model.declaration(entry)?.data;
                let is_record = data.is_pointer() && data != DataType::Text;
                let record = self.model.store.pointer(entry.value())?;
                return Ok(record.filter(|_| is_record).unwrap_or(entry.0));
            }
            (None, "DSET") => root::DISPLAY_SET,
            (None, "VIEW") => root::VIEW_FORM,
            (None, "LOOK") => root::LOOK,
            (None, "SDL") => root::SDL,
            (None, "EDEN") => root::EDEN,
            _ => {
                return Err(
                    Diagnostic::error(format!("the project has no name {spelling}"))
                        .hint("$N lists the names, and ? the commands"),
                );
            }
        };
        Ok(self.model.store.pointer(slot)?.unwrap_or(slot))
    }
}
