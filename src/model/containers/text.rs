//! Text records: a count of bytes, then ASCII five to a word or UTF-8 four to a word.

use crate::diagnostic::Result;
use crate::model::layout::Kind;
use crate::pdp10::packing::{pack, unpack};
use crate::pdp10::{Address, Store, Word, damaged_at};

/// The count, negative for UTF-8.
const BYTES: usize = 1;
const PACKED: usize = 2;

/// Stores a text. Empty text needs no record, and gives `None`.
pub fn create(store: &mut Store, text: &str) -> Result<Option<Address>> {
    if text.is_empty() {
        return Ok(None);
    }
    let words = words(text);
    let record = Kind::Text.allocate(store, BYTES + words.len())?;
    store.write_run(record + BYTES, &words)?;
    Ok(Some(record))
}

/// All that follows the header in the record of a text.
pub fn words(text: &str) -> Vec<Word> {
    let (size, sign) = if text.is_ascii() { (7, 1) } else { (8, -1) };
    let count = Word::from_integer(sign * text.len() as i64);
    let packed = pack(text.as_bytes(), size);
    std::iter::once(count).chain(packed).collect()
}

/// The text in a record, or the empty text for `None`.
pub fn read(store: &mut Store, record: Option<Address>) -> Result<String> {
    let Some(record) = record else {
        return Ok(String::new());
    };
    let count = store.read(record + BYTES)?.integer();
    let size = if count < 0 { 8 } else { 7 };
    // Five bytes for each word of the largest project fit in 32 bits.
    let count = u32::try_from(count.unsigned_abs()).map_err(|_| damaged_at(record))? as usize;
    let words = store.read_run(record + PACKED, count.div_ceil(36 / size))?;
    let bytes = words.into_iter().flat_map(|word| unpack(word, size));
    String::from_utf8(bytes.take(count).collect()).map_err(|_| damaged_at(record))
}

/// The text that the word at `slot` points to.
pub fn read_at(store: &mut Store, slot: Address) -> Result<String> {
    let record = store.pointer(slot)?;
    read(store, record)
}
