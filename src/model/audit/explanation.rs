//! How the inspector writes a word, and explains it. As in DDT, a number is octal unless it ends in
//! a point.

use super::anatomy::{Record, Sense, root_meaning};
use super::links::Atlas;
use crate::diagnostic::Result;
use crate::model::layout::Kind;
use crate::model::{Entry, Item, Model, Topo};
use crate::pdp10::packing::unpack;
use crate::pdp10::{Address, FIRST_ROOT, Word, float};

/// How much of a text is quoted where a pointer to it is explained.
const QUOTED_CHARACTERS: usize = 40;

/// DDT's type-out modes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Explained,
    Constant,
    Decimal,
    Halves,
    Float,
    /// Packed bytes: 6 bits for SIXBIT, 7 for ASCII and 8 for UTF-8.
    Text(usize),
}

/// A word as one of DDT's modes shows it.
pub fn typed_out(word: Word, mode: Mode) -> String {
    match mode {
        Mode::Explained => format!("{word:?}"),
        Mode::Constant => format!("{:o}", word.bits()),
        Mode::Decimal => format!("{}.", word.integer()),
        Mode::Halves => format!("{:o},,{:o}", word.left(), word.right()),
        Mode::Float => match float::numeral(float::from_word(word)) {
            whole if !whole.contains(['.', 'E']) => whole + ".0",
            numeral => numeral,
        },
        Mode::Text(size) => {
            let codes = unpack(word, size).map(|code| if size == 6 { code + b' ' } else { code });
            let codes: Vec<u8> = codes.collect();
            let end = codes
                .iter()
                .rposition(|&code| code != 0)
                .map_or(0, |at| at + 1);
            codes[..end].iter().map(|&code| visible(code)).collect()
        }
    }
}

/// A byte as a printable character, or an escape for one that is not.
fn visible(code: u8) -> String {
    match code {
        b' '..=b'~' => char::from(code).into(),
        0x80.. => format!("\\{code:o}"),
        _ => format!("^{}", char::from(code ^ 0x40)),
    }
}

fn quoted(text: &str) -> String {
    let shown = text.chars().take(QUOTED_CHARACTERS);
    let shown: String = shown
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let is_cut = text.chars().nth(QUOTED_CHARACTERS).is_some();
    format!("'{shown}'{}", if is_cut { "..." } else { "" })
}

/// A record's kind, and its name or text if it has one.
pub fn title(model: &mut Model, record: Record) -> String {
    let address = record.address;
    let name = match record.kind {
        _ if record.is_item() => match model.living(Some(address)) {
            Ok(None) => Ok("(deleted)".into()),
            _ => model.describe(Item(address)),
        },
        Kind::Name => model.spelling(Entry(address)),
        Kind::Topo => model.topo_name(Topo(address)),
        Kind::Text => model.read_text(Some(address)).map(|text| quoted(&text)),
        _ => Ok(String::new()),
    };
    let name = name.unwrap_or_else(|_| "(damaged)".into());
    let title = format!("{} {}", record.kind, name.replace(char::is_control, " "));
    title.trim_end().into()
}

/// The label of the word at an address, and then its value as that label implies.
pub fn explained(model: &mut Model, atlas: &Atlas, at: Address) -> Result<String> {
    let (label, sense) = match atlas.containing(at) {
        Some(record) if record.address == at => {
            return Ok(format!("{:<14}{}", "header", header(model, record)));
        }
        Some(record) => record.meaning(model, (at.0 - record.address.0) as usize)?,
        None if at.page() == 0 && at >= FIRST_ROOT => root_meaning(at),
        None => return Ok(atlas.survey.purpose(at)),
    };
    let word = model.store.read(at)?;
    let value = match sense {
        Sense::Unused | Sense::Bits => String::new(),
        Sense::Integer => typed_out(word, Mode::Decimal),
        Sense::Truth => if word == Word::ZERO { "FALSE" } else { "TRUE" }.into(),
        Sense::Real => typed_out(word, Mode::Float),
        Sense::Double => {
            let both = [word, model.store.read(at + 1)?];
            format!("{:?}, with the next word", float::from_double_word(both))
        }
        Sense::Halves => format!("{}.,,{}.", word.left(), word.right()),
        Sense::Bytes(size) => typed_out(word, Mode::Text(size)),
        Sense::Declaration => {
            let entry = atlas.containing(at).map_or(at, |name| name.address);
            let declared = model.declaration(Entry(entry))?;
            format!("{:?},,{:?}", declared.role, declared.data).to_uppercase()
        }
        Sense::Pointer(_) => match word.pointer().map(|to| (to, atlas.containing(to))) {
            None => "none".into(),
            Some((to, Some(record))) if record.address == to => {
                format!("-> {}", title(model, record))
            }
            Some(_) => "-> no record".into(),
        },
    };
    Ok(format!("{label:<14}{value}").trim_end().into())
}

fn header(model: &mut Model, record: Record) -> String {
    let mut parts = vec![title(model, record), format!("{}. words", record.length)];
    let flags = record.header.flags();
    if record.kind.is_shared() {
        parts.push(format!("count {}.", record.header.count()));
    } else if record.kind == Kind::Table {
        parts.push(format!("height {flags}."));
    }
    let names = record.flag_names().iter().enumerate();
    let raised = names.filter(|(bit, _)| flags >> bit & 1 == 1);
    parts.extend(raised.map(|(_, &name)| name.to_owned()));
    parts.join(", ")
}
