//! Follows every pointer from page 0: each must lead to a record of the right kind, each count
//! must be right, and no record may be left over.

use super::anatomy::{Hold, Link, Record, Sense, Usage, root_meaning};
use super::require;
use crate::diagnostic::Result;
use crate::model::Model;
use crate::model::layout::{Kind, item};
use crate::pdp10::{Address, FIRST_ROOT, MAX_COUNT, Problems, Survey, Word, damage, float};

/// Every record, with what the pointers to it say about it.
pub struct Atlas {
    pub survey: Survey,
    notes: Vec<Note>,
    to_visit: Vec<usize>,
    /// How many records no root leads to, though they are counted: by a cycle, or a stuck count.
    pub stranded: usize,
}

#[derive(Clone, Copy)]
struct Note {
    /// `None` until a pointer has led to it.
    usage: Option<Usage>,
    references: u32,
}

impl Atlas {
    /// Follows the pointers from the roots, then those in records not yet reached, and checks the
    /// counts.
    pub fn of(model: &mut Model, survey: Survey, problems: &mut Problems) -> Self {
        let unseen = Note {
            usage: None,
            references: 0,
        };
        let mut atlas = Self {
            notes: vec![unseen; survey.records.len()],
            survey,
            to_visit: Vec::new(),
            stranded: 0,
        };
        for word in (FIRST_ROOT.0..Address::of_page(1).0).map(Address) {
            let (label, sense) = root_meaning(word);
            if let Err(error) = atlas.check_word(model, word, sense) {
                problems.add(format!("word {word:?} ({label}): {}", error.message));
            }
        }
        atlas.visit_all(model, problems);
        for index in 0..atlas.notes.len() {
            if let Some(record) = atlas.record(index)
                && record.kind.is_shared()
            {
                atlas.reach(index, Usage::Unknown);
                atlas.stranded += atlas.visit_all(model, problems);
            }
        }
        for index in 0..atlas.notes.len() {
            if let Err(error) = atlas.check_count(model, index) {
                let address = atlas.survey.records[index].address;
                problems.add(format!("record {address:?}: {}", error.message));
            }
        }
        atlas
    }

    /// The record with this index in the survey, or `None` if its header has no known kind.
    pub fn record(&self, index: usize) -> Option<Record> {
        let usage = self.notes[index].usage.unwrap_or(Usage::Unknown);
        Record::new(self.survey.records[index], usage)
    }

    pub fn records(&self) -> impl Iterator<Item = Record> {
        (0..self.notes.len()).filter_map(|index| self.record(index))
    }

    /// The record that a word is part of.
    pub fn containing(&self, word: Address) -> Option<Record> {
        self.record(self.survey.containing(word)?)
    }

    /// Queues a record to be visited. Returns false if it has been reached before.
    fn reach(&mut self, index: usize, usage: Usage) -> bool {
        let is_first = self.notes[index].usage.is_none();
        if is_first {
            self.notes[index].usage = Some(usage);
            self.to_visit.push(index);
        }
        is_first
    }

    /// Checks each word of each queued record, and gives the number of records visited.
    fn visit_all(&mut self, model: &mut Model, problems: &mut Problems) -> usize {
        let mut visited = 0;
        while let Some(record) = self.to_visit.pop().and_then(|index| self.record(index)) {
            let (kind, address) = (record.kind, record.address);
            visited += 1;
            if !record.is_well_formed() {
                problems.add(format!(
                    "record {address:?}: this is no header for a {kind}"
                ));
                continue;
            }
            for offset in 1..record.length {
                let checked = record.meaning(model, offset);
                let checked =
                    checked.and_then(|(_, sense)| self.check_word(model, address + offset, sense));
                if let Err(error) = checked {
                    problems.add(format!(
                        "word {:?}, in a {kind}: {}",
                        address + offset,
                        error.message
                    ));
                }
            }
        }
        visited
    }

    fn check_word(&mut self, model: &mut Model, at: Address, sense: Sense) -> Result {
        let word = model.store.read(at)?;
        let flaw = match sense {
            Sense::Pointer(link) => return self.follow(word, link),
            Sense::Unused if word != Word::ZERO => "it is unused, but not zero",
            Sense::Truth if word.bits() > 1 => "it is neither TRUE nor FALSE",
            Sense::Real if float::to_word(float::from_word(word)) != word => {
                "it is not a normalized float"
            }
            Sense::Double => {
                let both = [word, model.store.read(at + 1)?];
                let is_normal = float::to_double_word(float::from_double_word(both)) == Some(both);
                return require(is_normal, "it is not a normalized double");
            }
            _ => return Ok(()),
        };
        Err(damage(flaw))
    }

    fn follow(&mut self, word: Word, link: Link) -> Result {
        let Some(address) = word.pointer() else {
            return require(!link.is_required, "a pointer is missing");
        };
        let index = self.survey.containing(address);
        let found = index.and_then(|index| Some((index, self.record(index)?)));
        let Some((index, record)) = found.filter(|found| word == found.1.address.into()) else {
            return Err(damage("it points to no record"));
        };
        if !link.kinds.contains(&record.kind) {
            return Err(damage(format!("it points to a {}", record.kind)));
        } else if link.hold == Hold::Weak {
            return Ok(());
        }
        self.notes[index].references += u32::from(link.hold == Hold::Counted);
        if !self.reach(index, link.usage) && link.hold == Hold::Owning {
            return Err(damage(format!("its {} has two owners", record.kind)));
        }
        Ok(())
    }

    fn check_count(&self, model: &mut Model, index: usize) -> Result {
        let record = self.record(index);
        let record = record.ok_or_else(|| damage("it is of no known kind"))?;
        let (kind, note, count) = (record.kind, self.notes[index], record.header.count());
        if kind.is_shared() && count != note.references && count != MAX_COUNT {
            return Err(damage(format!(
                "this {kind}'s count is {count}, but the pointers to it number {}",
                note.references
            )));
        }
        let is_leaked = if kind.is_shared() {
            count == 0 && !outlives_references(model, record)?
        } else {
            note.usage.is_none()
        };
        if is_leaked {
            return Err(damage(format!("this {kind} has leaked: nothing holds it")));
        }
        Ok(())
    }
}

/// Whether an uncounted record is rightly kept: a named record's Copy, or an original with Copies.
fn outlives_references(model: &mut Model, record: Record) -> Result<bool> {
    if !record.is_item() {
        return Ok(false);
    }
    let original = model.store.pointer(record.address + item::ORIGINAL)?;
    Ok(match original {
        Some(original) => item::NAMED.is_on(model.store, original)?,
        None if record.kind == Kind::Copy || record.has(item::NAMED) => false,
        None => model.store.read(record.address + item::COPIES)? != Word::ZERO,
    })
}
