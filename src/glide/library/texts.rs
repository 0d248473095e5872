//! Converts between the values in registers and the words in the project.
//!
//! A register holds a text as its number in [`Texts`]. Equal texts have equal numbers, and as GLIDE
//! cannot make new text from old, a statement never has more than it has read.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::Result;
use crate::glide::value::Value;
use crate::model::{DataType, Model, Writable};
use crate::pdp10::{Address, Word, float};

/// The texts that the statement under way has met.
#[derive(Default)]
pub struct Texts {
    numbers: FxHashMap<Rc<str>, Value>,
    /// From number 1. The empty text is 0.
    texts: Vec<Rc<str>>,
}

impl Texts {
    /// The value that stands for a text.
    pub fn intern(&mut self, text: &Rc<str>) -> Value {
        if text.is_empty() {
            return Value::ZERO;
        }
        *self.numbers.entry(text.clone()).or_insert_with(|| {
            self.texts.push(text.clone());
            self.texts.len().into()
        })
    }

    /// The text that a value stands for.
    pub fn get(&self, value: Value) -> &str {
        self.texts
            .get((value.0 as usize).wrapping_sub(1))
            .map_or("", |text| text)
    }

    /// The value in a word of this type.
    #[inline]
    pub fn value_of(&mut self, model: &mut Model, word: Word, data: DataType) -> Result<Value> {
        match data {
            DataType::Real => Ok(float::from_word(word).into()),
            DataType::Text => self.read_text(model, word),
            _ => Ok(word.integer().into()),
        }
    }

    #[inline(never)]
    fn read_text(&mut self, model: &mut Model, word: Word) -> Result<Value> {
        // A text may be of any length, and the inner loop polls nothing itself.
        model.check_interrupt()?;
        Ok(self.intern(&model.read_text(word.pointer())?.into()))
    }

    #[inline(never)]
    fn write_text(&self, model: &mut Model, slot: Writable, value: Value) -> Result {
        model.check_interrupt()?;
        model.write_text(slot, self.get(value))
    }

    /// Reads a value of this type from the project.
    #[inline]
    pub fn load(&mut self, model: &mut Model, slot: Address, data: DataType) -> Result<Value> {
        let word = model.read(slot)?;
        self.value_of(model, word, data)
    }

    /// Writes a value of this type to the project.
    #[inline]
    pub fn store(&self, model: &mut Model, slot: Writable, data: DataType, value: Value) -> Result {
        match data {
            DataType::Real => model.write(slot, float::to_word(value.real())),
            DataType::Text => self.write_text(model, slot, value),
            _ if data.is_pointer() => store_reference(model, slot, data, value),
            _ => model.write(slot, Word::from_integer(value.integer())),
        }
    }
}

/// A reference to a deleted Item is stored as NULL.
#[inline(never)]
fn store_reference(model: &mut Model, slot: Writable, data: DataType, value: Value) -> Result {
    let record = match data {
        DataType::Topo => value.record(),
        _ => model.living(value.record())?.map(|item| item.0),
    };
    model.write_pointer(slot, record)
}
