//! Writes what Forms, Copies, Sets and variables hold, once every original has been declared.
//!
//! The order matters, because the text is run as ordinary statements. Forms are filled in before
//! they are copied. A Set is copied and placed while it is still empty, or its members would go
//! with it. An Attribute that refers to a Copy is given NULL at first, and its real value once
//! every Copy exists.

use super::{Writer, put_line, spelling};
use crate::diagnostic::Result;
use crate::glide::notation;
use crate::glide::types::Type;
use crate::model::layout::Kind;
use crate::model::{DataType, Entry, Item, Location, Model, Role};
use crate::model::{ModelCache, StandardAttribute, Topo, unless_refused};
use crate::pdp10::{Store, Word, damaged_at, float};

impl Writer<'_, '_> {
    /// Fills in the Forms, makes their Copies, and then fills in the Sets.
    pub(super) fn records(&mut self, originals: &[Item], copies: &[Item]) -> Result {
        let mut sets = Vec::new();
        self.heading = Some("Forms");
        for &original in originals {
            match self.model.kind(original)? {
                Kind::Set => sets.extend([vec![original], self.model.copies(original)?].concat()),
                _ => self.form(original)?,
            }
        }
        // Copies are made again in their original order, which is the order in which FIND gives
        // them.
        self.heading = Some("Copies");
        copies.iter().try_for_each(|&copy| self.copy(copy))?;

        // A Set is copied and placed while it is empty, or its contents would go with it.
        self.heading = Some("Sets");
        for &set in &sets {
            match self.model.original(set)? {
                Some(_) => self.copy(set)?,
                None => self.place(set, Location::default())?,
            }
        }
        for &set in &sets {
            let assignments = self.assignments(set, &[])?;
            self.modify(set, &assignments)?;
            self.members(set)?;
        }
        Ok(())
    }

    fn form(&mut self, form: Item) -> Result {
        if form == self.model.view_form()? {
            return self.view_form(form);
        }
        let mut statements = self.assignments(form, &[])?;
        let mut start = Location::default();
        if let Some(twin) = self.earlier_with_shape(form)? {
            let (shape, name) = (self.spellings.standard("SHAPE"), self.reference(twin)?);
            statements.push(format!("{shape} = {name}"));
            start = self.model.location(twin)?;
        } else if let Some(shape) = self.model.shape(form)? {
            let shape = self.shape(&shape)?;
            if unless_refused(self.model.solid(form))?.is_some() {
                statements.extend(shape);
            } else {
                let word = self.spellings.standard("SHAPE");
                statements.push(format!("{word} = BPOLY {} EPOLY", shape.join(";\n  ")));
            }
        }
        self.modify(form, &statements)?;
        self.place(form, start)
    }

    /// Writes only how the Form VIEW differs from that of a new project.
    fn view_form(&mut self, view: Item) -> Result {
        let (store, cache) = (&mut Store::scratch(0), &mut ModelCache::default());
        let mut new = Model::new(store, cache);
        new.begin_statement()?;
        let new_view = new.view_form()?;
        let defaults = Vec::from_iter(new.own_fields(new_view)?.into_iter().map(|field| field.1));
        let assignments = self.assignments(view, &defaults)?;
        self.modify(view, &assignments)?;

        let mut shift = Location::default();
        if let Some(&[x, y, z, ..]) = self.model.shape(view)?.as_ref().map(|s| &s.coordinates[..]) {
            shift.position -= glam::dvec3(x, y, z);
        }
        if shift != Location::default() {
            let word = self.spellings.standard("MOVEO");
            put_line!(self, "{word} VIEW BY {};", spelling::location(shift));
        }
        self.place(view, shift)
    }

    fn copy(&mut self, copy: Item) -> Result {
        let location = self.model.location(copy)?;
        let start = self.model.former_location(copy)?.unwrap_or(location);
        let mut parts = vec![spelling::location(start)];
        if !self.model.is_set(copy)? {
            parts.extend(self.assignments(copy, &[])?);
        }
        let statement = format!("COPY {} = {{{}}}", self.reference(copy)?, parts.join("; "));
        let original = self.model.prototype(copy)?;
        if self.model.is_named(original)? {
            put_line!(self, "{statement};");
        } else {
            let (put, keeper) = (self.spellings.standard("PUT"), self.keeper());
            put_line!(self, "{put} {statement} INTO {keeper};");
        }
        self.place(copy, start)
    }

    /// The name of the Set that holds Copies which would otherwise be garbage, declared at its
    /// first use.
    fn keeper(&mut self) -> String {
        let keeper = self.keeper.take().unwrap_or_else(|| {
            let name = self.scaffold("KEPT");
            put_line!(self, "SET {name};");
            name
        });
        self.keeper.insert(keeper).clone()
    }

    /// Writes the statements that take an Item from `now`, where the text has left it, to its
    /// location. If ORIGIN was used on it, it first goes to its former location and is given ORIGIN
    /// again.
    fn place(&mut self, item: Item, mut now: Location) -> Result {
        let former = self.model.former_location(item)?;
        for (target, is_former) in [(former, true), (Some(self.model.location(item)?), false)] {
            if let Some(target) = target.filter(|&target| target != now) {
                let (word, name) = (self.spellings.standard("MOVE"), self.reference(item)?);
                put_line!(self, "{word} {name} TO {};", spelling::location(target));
            }
            if is_former && target.is_some() {
                let (word, name) = (self.spellings.standard("ORIGIN"), self.reference(item)?);
                put_line!(self, "{word} {name};");
                now = Location::default();
            }
        }
        Ok(())
    }

    /// Writes a block that runs these statements on an Item.
    fn modify(&mut self, item: Item, statements: &[String]) -> Result {
        let (name, block) = (self.reference(item)?, statements.join(";\n  "));
        match statements.len() {
            0 => {}
            // A POLY may lack the Attributes that it follows, which a block's end would refuse.
            _ if unless_refused(self.model.solid(item))?.is_none() => {
                put_line!(self, "BEGIN {name}: {{\n  {block};\n  LEAVE}} END;")
            }
            1 => put_line!(self, "{name}: {{{block}}};"),
            _ => put_line!(self, "{name}: {{\n  {block}}};"),
        }
        Ok(())
    }

    /// Assignments of an Item's own values. `defaults` are the values that its first Attributes
    /// have from the start, and need no assignment.
    fn assignments(&mut self, owner: Item, defaults: &[Word]) -> Result<Vec<String>> {
        let fields = self.model.own_fields(owner)?;
        let cone = self.model.standard(StandardAttribute::Cone)?;
        let cone_was_set = self.model.standard(StandardAttribute::ConeWasSet)?;
        let (mut statements, mut last, mut sets_cone) = (Vec::new(), None, false);
        for (index, (attribute, word)) in fields.into_iter().enumerate() {
            let data = self.model.declaration(attribute)?.data;
            let is_default = defaults.get(index) == Some(&word);
            if attribute == cone_was_set {
                last = Some((word, is_default));
            } else if data != DataType::Location && !is_default {
                sets_cone |= attribute == cone;
                statements.extend(self.assignment(owner, attribute, word)?);
            }
        }
        // Assigning to CONE turns this flag on, so it comes last, and only if it would be wrong.
        if let Some((word, is_default)) = last
            && (sets_cone && word == Word::ZERO || !sets_cone && !is_default)
        {
            statements.extend(self.assignment(owner, cone_was_set, word)?);
        }
        Ok(statements)
    }

    pub(super) fn attribute_name(&self, attribute: Entry) -> Result<String> {
        let name = self.attributes.get(&attribute).cloned();
        name.ok_or_else(|| damaged_at(attribute.0))
    }

    /// The statements that give an Item one value. A reference to a Copy is put off until all
    /// Copies exist.
    fn assignment(&mut self, owner: Item, attribute: Entry, word: Word) -> Result<Vec<String>> {
        let name = self.attribute_name(attribute)?;
        let declared = self.model.declaration(attribute)?;
        if declared.size > 0 {
            let form = self.model.original(owner)?;
            let is_copy = self.model.kind(owner)? == Kind::Copy;
            let inherited = form
                .filter(|_| is_copy)
                .map(|form| self.model.attribute(form, attribute));
            let mut elements =
                self.elements(&name, attribute, word, inherited.transpose()?.flatten())?;
            // A vector Attribute is an Item's own only once one element has been assigned to.
            if let Some(vector) = word.pointer().filter(|_| elements.is_empty()) {
                let first = self.model.read(vector + 1)?;
                elements.push(format!("{name}[1] ← {}", self.value(declared.data, first)?));
            }
            return Ok(elements);
        }
        let mut value = self.value(declared.data, word)?;
        if Type::Scalar(declared.data).is_item()
            && let Some(item) = self.model.living(word.pointer())?
            && self.model.original(item)?.is_some()
        {
            self.waiting.push((owner, attribute, item));
            value = "NULL".into();
        }
        Ok(vec![format!("{name} ← {value}")])
    }

    /// Assignments to the elements that differ from another vector's, or from zero.
    fn elements(
        &mut self,
        name: &str,
        entry: Entry,
        vector: Word,
        other: Option<Word>,
    ) -> Result<Vec<String>> {
        let (declared, mut statements) = (self.model.declaration(entry)?, Vec::new());
        let Some(vector) = vector.pointer() else {
            return Ok(statements);
        };
        for subscript in 1..=declared.size {
            let word = self.model.read(vector + subscript)?;
            let before = match other.and_then(Word::pointer) {
                Some(other) => self.model.read(other + subscript)?,
                None => Word::ZERO,
            };
            if word == before {
                continue;
            }
            let value = self.value(declared.data, word)?;
            if value != self.value(declared.data, before)? {
                statements.push(format!("{name}[{subscript}] ← {value}"));
            }
        }
        Ok(statements)
    }

    /// An expression for a stored value.
    fn value(&mut self, data: DataType, word: Word) -> Result<String> {
        Ok(match (data, word.pointer()) {
            (DataType::Real, _) => float::numeral(float::from_word(word)),
            (DataType::Bool, _) => if word == Word::ZERO { "FALSE" } else { "TRUE" }.into(),
            _ if !data.is_pointer() => spelling::integer(word.integer()),
            (DataType::Text, record) => notation::quoted(&self.model.read_text(record)?),
            (DataType::Topo, Some(topo)) => self.topo(Topo(topo))?,
            (_, record) => match self.model.living(record)? {
                Some(item) => self.reference(item)?,
                None => "NULL".into(),
            },
        })
    }

    /// Puts a Set's members in it. Copies with consecutive numbers go in together.
    fn members(&mut self, set: Item) -> Result {
        let mut members = Vec::new();
        for member in self.model.members(set)? {
            let original = self.model.prototype(member)?;
            members.push((original, self.model.number(member)?, member));
        }
        let (put, set) = (self.spellings.standard("PUT"), self.reference(set)?);
        for run in members.chunk_by(|a, b| a.0 == b.0 && a.1 > 0 && a.1 + 1 == b.1) {
            if let [(original, first, _), _, .., (_, last, _)] = *run {
                let (each, name) = (self.spellings.standard("$EACH"), self.reference(original)?);
                let range = format!("{name}[{first} TO {last}]");
                put_line!(self, "FORMEM {each} IN {range} DO {put} {each} INTO {set};");
                continue;
            }
            for &(.., member) in run {
                let member = self.reference(member)?;
                put_line!(self, "{put} {member} INTO {set};");
            }
        }
        Ok(())
    }

    /// Writes the references to Copies that [`assignment`](Self::assignment) put off.
    pub(super) fn waiting_values(&mut self) -> Result {
        for (owner, attribute, copy) in std::mem::take(&mut self.waiting) {
            let (name, value) = (self.attribute_name(attribute)?, self.reference(copy)?);
            self.modify(owner, &[format!("{name} ← {value}")])?;
        }
        Ok(())
    }

    /// Assigns to each global variable that is not zero.
    pub(super) fn variables(&mut self) -> Result {
        for entry in self.model.entries()? {
            let declared = self.model.declaration(entry)?;
            let word = self.model.read(entry.value())?;
            if declared.role != Role::Variable || word == Word::ZERO {
                continue;
            }
            let name = self.model.spelling(entry)?;
            if declared.size > 0 {
                for assignment in self.elements(&name, entry, word, None)? {
                    put_line!(self, "{assignment};");
                }
            } else if declared.data != DataType::Set || self.record_made_by(entry)?.is_none() {
                match self.value(declared.data, word)?.as_str() {
                    "NULL" => {}
                    value => put_line!(self, "{name} ← {value};"),
                }
            }
        }
        Ok(())
    }
}
