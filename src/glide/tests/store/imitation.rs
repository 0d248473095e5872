//! A project imitated in plain collections. Each edit gives the GLIDE that does the same.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::pick;

pub const DECLARATIONS: &str = "
    ATTRIB REAL len; ATTRIB INTEGER count; ATTRIB BOOL ok; ATTRIB TEXT note; ATTRIB ITEM link;
    ATTRIB TOPO net; ATTRIB REAL VECTOR sizes[600]; ATTRIB TEXT VECTOR tags[2];
    TOPO t3 = extrude(3); TOPO t4 = extrude(4);
    INTEGER edits; INTEGER VECTOR big[20000]; ITEM chosen; SET s0, s1, s2, s3;
    PROCEDURE show(ITEM x) = BEGIN
      WRITE x,' ',MINX OF x,' ',MAXX OF x,' ',MINY OF x,' ',len OF x,' ',count OF x,' ',ok OF x,' ';
      WRITE note OF x,' ',link OF x,' ',net OF x,' ',sizes[600] OF x,' ',tags[2] OF x; NEWLINE
    END;";

/// In the order in which `show` writes them, with a Form's first values.
const ATTRIBUTES: [(&str, &str); 8] = [
    ("len", "2"),
    ("count", "0"),
    ("ok", "FALSE"),
    ("note", "'plain'"),
    ("link", "NULL"),
    ("net", "T3"),
    ("sizes[600]", "0"),
    ("tags[2]", "''"),
];
const LEN: usize = 0;
const LINK: usize = 4;

/// A Form's index and a Copy's number. The Form itself is Copy 0.
type Element = (usize, i64);

#[derive(Clone, Copy, PartialEq)]
enum Member {
    Element(Element),
    Set(usize),
}

#[derive(Clone, Default)]
struct Record {
    at: [i64; 2],
    /// Half a turn about Z.
    is_turned: bool,
    values: [Option<String>; 8],
    age: usize,
}

#[derive(Clone, Default)]
pub struct Imitation {
    elements: BTreeMap<Element, Record>,
    sets: [Vec<Member>; 4],
    big: BTreeMap<usize, usize>,
    chosen: Option<Element>,
    edits: usize,
    copies_made: usize,
}

fn name((form, number): Element) -> String {
    match number {
        0 => format!("F{form}"),
        _ => format!("F{form}[{number}]"),
    }
}

fn member_name(member: Member) -> String {
    match member {
        Member::Element(element) => name(element),
        Member::Set(set) => format!("S{set}"),
    }
}

impl Imitation {
    /// One statement, which always changes the project.
    pub fn edit(&mut self, rng: &mut Rng) -> String {
        self.edits += 1;
        let parts: Vec<String> = (0..rng.usize(1..5)).map(|_| self.step(rng)).collect();
        format!("edits ← edits+1; {}", parts.join("; "))
    }

    fn step(&mut self, rng: &mut Rng) -> String {
        let (form, set) = (rng.usize(..3), rng.usize(..4));
        if !self.elements.contains_key(&(form, 0)) {
            return self.define(form);
        }
        let all: Vec<Element> = self.elements.keys().copied().collect();
        let element = if rng.u8(..5) == 0 {
            (form, 0)
        } else {
            pick(rng, &all)
        };
        let (it, [x, y]) = (name(element), [(); 2].map(|()| rng.i64(-40..40)));
        match rng.u8(..24) {
            0..3 if all.len() < 250 => {
                let count = rng.i64(1..90);
                (1..=count).for_each(|i| self.copy((form, 0), [x + 3 * i, y]));
                format!("FOR i TO {count} DO COPY F{form} = {{{x}+3*i,{y}}}")
            }
            3 => {
                self.copy(element, [x, y]);
                format!("COPY ({it}) = {{{x},{y}}}")
            }
            4..10 => self.assign(element, pick(rng, &all), rng),
            10..12 => {
                let record = self.elements.get_mut(&element).unwrap();
                (record.at, record.is_turned) = ([x, y], rng.bool());
                format!(
                    "MOVE {it} TO {x},{y} \\0,0,{}",
                    180 * u8::from(record.is_turned)
                )
            }
            12 => {
                for element in self.within(Member::Set(set)).0 {
                    self.elements.get_mut(&element).unwrap().at[0] += x;
                }
                format!("MOVE S{set} BY {x}")
            }
            13..16 => self.put_or_take(Member::Element(element), set),
            16 => self.put_or_take(Member::Set(rng.usize(..4)), set),
            17 => {
                for &copy in all.iter().filter(|copy| copy.0 == form && copy.1 > 0) {
                    if !self.sets[set].contains(&Member::Element(copy)) {
                        self.sets[set].push(Member::Element(copy));
                    }
                }
                format!("FORMEM e IN F{form}[ALL] DO PUT e INTO S{set}")
            }
            18 if element.1 > 0 || rng.u8(..3) == 0 => {
                let goes = |other: &&Element| **other == element || (other.0, 0) == element;
                all.iter()
                    .filter(goes)
                    .for_each(|&doomed| self.delete(doomed));
                format!("DELETE {{{it}}}")
            }
            19 => {
                let goes =
                    |copy: &&Element| copy.0 == form && copy.1 > 0 && self.elements[copy].at[0] > x;
                for doomed in Vec::from_iter(all.iter().filter(goes).copied()) {
                    self.delete(doomed);
                }
                format!("FORMEM e IN F{form}[ALL] DO IF LX OF e GTR {x} THEN DELETE e")
            }
            20 => {
                let stride = rng.usize(100..3000);
                self.big
                    .extend((1..=20_000).step_by(stride).map(|at| (at, stride)));
                format!("FOR i TO 20000 BY {stride} DO big[i] ← {stride}")
            }
            21 => {
                self.chosen = self.find(element).pop();
                format!("chosen ← NULL; FORMEM e IN FIND {it} DO chosen ← e")
            }
            _ => {
                format!("FOR i TO 5 DO BEGIN POLY junk = column(i+2,1,1); COPY junk = {{{x}}} END")
            }
        }
    }

    /// A box, `len` by 1 by 1.
    fn define(&mut self, form: usize) -> String {
        let values = ATTRIBUTES.map(|(_, value)| Some(value.to_owned()));
        self.elements.insert(
            (form, 0),
            Record {
                values,
                ..Record::default()
            },
        );
        let values = ATTRIBUTES
            .map(|(name, value)| format!("{name} ← {value}"))
            .join("; ");
        format!(
            "GLOBAL FORM F{form} = {{{values}; SHAPE = hexa; \
             VX[2,3,6,7] = len; VY[3,4,7,8] = 1; VZ[5 TO 8] = 1}}"
        )
    }

    fn copy(&mut self, source: Element, at: [i64; 2]) {
        let form = source.0;
        let last = self
            .elements
            .range(..(form + 1, 0))
            .next_back()
            .unwrap()
            .0
            .1;
        let mut record = Record {
            at,
            age: self.copies_made,
            ..Record::default()
        };
        if source.1 > 0 {
            record.values = self.elements[&source].values.clone();
        }
        self.elements.insert((form, last + 1), record);
        self.copies_made += 1;
    }

    fn assign(&mut self, owner: Element, other: Element, rng: &mut Rng) -> String {
        let (index, number) = (rng.usize(..8), rng.usize(1..20));
        let value = match ATTRIBUTES[index].0 {
            "ok" => pick(rng, &["TRUE", "FALSE"]).into(),
            "note" | "tags[2]" => format!(
                "'{}'",
                pick(rng, &["x", "é", "wordy"]).repeat(number * number)
            ),
            "link" => name(other),
            "net" => pick(rng, &["T3", "T4", "NULL"]).into(),
            _ => number.to_string(),
        };
        let statement = format!("{}: {{{} ← {value}}}", name(owner), ATTRIBUTES[index].0);
        self.elements.get_mut(&owner).unwrap().values[index] = Some(value);
        statement
    }

    fn put_or_take(&mut self, member: Member, set: usize) -> String {
        let it = member_name(member);
        if let Some(at) = self.sets[set].iter().position(|&known| known == member) {
            self.sets[set].remove(at);
            return format!("TAKE {it} FROM S{set}");
        } else if self.within(member).1.contains(&set) {
            return String::new();
        }
        self.sets[set].push(member);
        format!("PUT {it} INTO S{set}")
    }

    fn within(&self, outer: Member) -> (Vec<Element>, Vec<usize>) {
        let (mut elements, mut sets, mut to_visit) = (Vec::new(), Vec::new(), vec![outer]);
        while let Some(member) = to_visit.pop() {
            match member {
                Member::Element(element) => elements.push(element),
                Member::Set(set) => {
                    sets.push(set);
                    to_visit.extend(&self.sets[set]);
                }
            }
        }
        elements.sort_unstable();
        elements.dedup();
        (elements, sets)
    }

    fn delete(&mut self, doomed: Element) {
        self.elements.remove(&doomed);
        self.chosen = self.chosen.filter(|&chosen| chosen != doomed);
        for set in &mut self.sets {
            set.retain(|&member| member != Member::Element(doomed));
        }
        let doomed = Some(name(doomed));
        for record in self
            .elements
            .values_mut()
            .filter(|record| record.values[LINK] == doomed)
        {
            record.values[LINK] = Some("NULL".into());
        }
    }

    fn value(&self, of: Element, index: usize) -> &str {
        let own = self.elements[&of].values[index].as_ref();
        own.or(self.elements[&(of.0, 0)].values[index].as_ref())
            .unwrap()
            .trim_matches('\'')
    }

    /// The least and greatest X, and the least Y.
    fn extent(&self, of: Element) -> [i64; 3] {
        let (
            Record {
                at: [x, y],
                is_turned,
                ..
            },
            len,
        ) = (&self.elements[&of], self.value(of, LEN));
        let len: i64 = len.parse().unwrap();
        if *is_turned {
            [x - len, *x, y - 1]
        } else {
            [*x, x + len, *y]
        }
    }

    fn find(&self, near: Element) -> Vec<Element> {
        let [left, right, front] = self.extent(near);
        let meets = |&other: &Element| {
            let [other_left, other_right, other_front] = self.extent(other);
            other.1 > 0
                && other != near
                && other_left <= right
                && left <= other_right
                && (front - other_front).abs() <= 1
        };
        let mut found: Vec<Element> = self.elements.keys().copied().filter(meets).collect();
        found.sort_by_key(|copy| self.elements[copy].age);
        found
    }

    /// A program that writes all that the project holds, and what it must write.
    pub fn examination(&self, rng: &mut Rng) -> (String, String) {
        let mut program = String::from("WRITE edits,' ',chosen; NEWLINE;");
        let mut text = format!(
            "{} {}\n",
            self.edits,
            self.chosen.map_or("NULL".into(), name)
        );
        for &element in self.elements.keys() {
            let it = name(element);
            if element.1 == 0 {
                program += &format!("show({it}); FORMEM e IN {it}[ALL] DO show(e);");
            }
            let values: Vec<&str> = (0..8).map(|index| self.value(element, index)).collect();
            let [left, right, front] = self.extent(element);
            text += &format!("{it} {left} {right} {front} {}\n", values.join(" "));
        }
        for (set, members) in self.sets.iter().enumerate() {
            program += &format!("FORMEM m IN S{set} DO WRITE m; WRITE NUMELS OF S{set}; NEWLINE;");
            text.extend(members.iter().map(|&member| member_name(member)));
            text += &format!("{}\n", self.within(Member::Set(set)).0.len());
        }
        for &near in self.elements.keys().filter(|_| rng.u8(..40) == 0) {
            program += &format!("FORMEM m IN FIND {} DO WRITE m; NEWLINE;", name(near));
            text.extend(self.find(near).into_iter().map(name).chain(["\n".into()]));
        }
        program += "BEGIN INTEGER sum; FOR i TO 20000 DO sum ← sum+big[i]; WRITE sum END";
        (
            program,
            text + &self.big.values().sum::<usize>().to_string(),
        )
    }
}
