//! The resident catalogue of shapes: GLIDE source in `roms/`, of which only what is used is read.
//!
//! Its entries are separated by blank lines, and each is a one-line comment and a procedure.

use std::sync::Arc;

use super::Dialect;
use super::syntax::{Name, Reader};
use crate::language::SourceFile;

const COMMON: &str = include_str!("../../roms/catalogue.glide");
const OF_1976: &str = include_str!("../../roms/catalogue-1976.glide");
const OF_1977: &str = include_str!("../../roms/catalogue-1977.glide");

/// One procedure of the catalogue, with the comment above it as its description.
#[derive(Clone, Copy)]
pub struct CatalogueEntry {
    pub name: Name,
    pub description: &'static str,
    pub source: &'static str,
}

impl CatalogueEntry {
    /// Both dialects' catalogues are written in that of 1977.
    pub fn reader(self) -> Reader {
        Reader::new(
            Arc::new(SourceFile::new("catalogue", self.source)),
            Dialect::Y1977,
        )
    }
}

/// The procedures that both dialects have, and then this dialect's own.
pub fn entries(dialect: Dialect) -> impl Iterator<Item = CatalogueEntry> {
    let own = match dialect {
        Dialect::Y1976 => OF_1976,
        Dialect::Y1977 => OF_1977,
    };
    [COMMON, own]
        .into_iter()
        .flat_map(|rom| rom.split("\n\n"))
        .filter_map(|entry| {
            let (comment, source) = entry.split_once(";\n")?;
            let name = source
                .split_once("PROCEDURE ")?
                .1
                .split(['(', ' '])
                .next()?;
            Some(CatalogueEntry {
                name: Name::new(name),
                description: comment.trim_start_matches("! "),
                source: source.trim_end(),
            })
        })
}

pub fn find(name: Name, dialect: Dialect) -> Option<CatalogueEntry> {
    entries(dialect).find(|entry| entry.name == name)
}
