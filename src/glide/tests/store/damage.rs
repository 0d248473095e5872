//! Wrong words on pages whose checksums are right.

use super::random_edits::seeds;
use super::*;
use crate::glide::Glide;
use crate::model::containers::TextMap;
use crate::model::layout::{Kind, index, item, root};
use crate::model::{Inspector, Item};
use crate::pdp10::{Address, Problems, Store, Survey, Word};

const EXERCISES: &[&str] = &[
    "NAMES; DUMP door, door[100], house, pierced, prism, words, long, title, kept; down",
    "WRITE NUMELS OF house, VOLUME OF pierced, VX[7] OF door[100], NUMMEMS FIND house, half(1,2)",
    "FOR i TO 45 DO COPY door = {i; tags[2] ← 'x'}; door: {width ← 2}",
    "COPY house = {1 \\5}; MOVE house BY 1; NORIGIN door[3]; MOVEO door BY 1",
    "paint(door[1], color, words); REAL a, b, c, d, e, f, g, h; title ← 'new'",
    "DELETE door, house, pair, pierced, kept, words, prism, gone; CLEAR; LOOK ← NULL",
];

fn project() -> Sitting {
    let mut sitting = Sitting::new();
    sitting.store = Store::scratch(64);
    sitting.run(EVERYTHING);
    TextMap(root::SDL)
        .set(&mut sitting.store, "name", Some("text"))
        .unwrap();
    sitting.store.end_statement().unwrap();
    sitting
}

fn spoil(sitting: &mut Sitting, at: Address, change: impl FnOnce(u64) -> u64) {
    let word = Word::new(change(sitting.store.read(at).unwrap().bits()));
    sitting.store.forget_undo();
    sitting.store.write(at, word).unwrap();
    sitting.store.end_statement().unwrap();
    sitting.language = Glide::new(Default::default());
}

fn mend(sitting: &mut Sitting) {
    while sitting.store.undo().unwrap() {}
}

#[test]
fn the_checker_names_each_kind_of_flaw() {
    let sitting = &mut project();
    sitting.must_be_sound("");
    let cache = &mut ModelCache::default();
    let model = &mut Model::new(&mut sitting.store, cache);
    let [door, pair] = ["DOOR", "PAIR"].map(|name| {
        let entry = model.look_up(name).unwrap().unwrap();
        model.required_pointer(entry.value()).unwrap()
    });
    let copy = model.numbered_copy(Item(door), 1).unwrap().unwrap().0;
    let [top, names, shelf, copies, leaf] = [
        root::SPATIAL_INDEX,
        root::NAMES,
        root::SDL,
        door + item::COPIES,
        copy + item::LEAF,
    ]
    .map(|slot| model.required_pointer(slot).unwrap());
    let [more, zero]: [fn(u64) -> u64; 2] = [|word| word + 1, |_| 0];
    for (at, change, expected) in [
        (door, more, "count is"),
        (door + item::FIELDS, zero, "leaked"),
        (root::SDL, zero, "leaked"),
        (door + item::SHAPE, more, "points to no record"),
        (copy + item::NUMBER, more, "does not list it"),
        (copy + item::SLOT, more, "does not hold it"),
        (copy + item::OWNER, zero, "does not name it"),
        (copy + item::LEAF, zero, "missing from the spatial index"),
        (
            copy + item::POSITION,
            |word| word + (9 << 27),
            "outside its box",
        ),
        (copy + item::POSITION, |_| 1, "normalized"),
        (pair + item::SUBSETS, more, "subsets"),
        (leaf + index::PARENT, zero, "parent"),
        (top + index::COUNT, more, "pointer is missing"),
        (copies + 1, more, "count is wrong"),
        (names + 1, more, "miscounted"),
        (shelf + 1, more, "miscounted"),
        (Address::of_page(door.page()), more, "blocks in use"),
        (
            Address::of_page(door.page()) + 1,
            |word| word + (4 << 18),
            "free list",
        ),
        (Address::of_page(door.page()) + 3, more, "chain"),
        (Address(1), more, "free pages"),
        (Address::of_page(1), more, "page map"),
    ] {
        spoil(sitting, at, change);
        let problems = sitting.problems().join("\n");
        assert!(
            problems.contains(expected),
            "{expected} at {at:?}: {problems}"
        );
        mend(sitting);
    }
}

#[test]
fn records_that_only_hold_each_other_are_counted() {
    let ring = "ATTRIB ITEM next; ITEM a ← BFORM EFORM; a: {next ← BFORM next ← a EFORM}; a ← NULL";
    let store = &mut Sitting::after(ring).store;
    let report = Model::new(store, &mut ModelCache::default()).check();
    assert_eq!((report.problems.count, report.stranded), (0, 4));
}

#[test]
fn no_wrong_word_causes_a_panic_or_a_hang_or_escapes_the_checker() {
    let sitting = &mut project();
    let survey = Survey::of(&mut sitting.store, &mut Problems::default());
    let kinds = Kind::ALL.map(|kind| {
        let of_kind = survey
            .records
            .iter()
            .filter(|block| block.header.kind() == kind as u8);
        Vec::from_iter(of_kind.copied())
    });
    for seed in seeds(150) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let kind = &kinds[rng.usize(..kinds.len())];
        let (block, other) = (pick(rng, kind), pick(rng, &survey.records));
        let at = match rng.u8(..12) {
            0 => Address(rng.u32(1..0o140)),
            1 => Address::of_page(block.address.page()) + rng.usize(..4),
            _ => block.address + rng.usize(..block.length.min(30) as usize),
        };
        let pointers = [block, other, pick(rng, kind)].map(|block| u64::from(block.address.0));
        spoil(sitting, at, |word| match rng.u8(..6) {
            0 => 0,
            1 => rng.u64(..),
            2 => word.wrapping_add_signed(pick(rng, &[-1, 1])),
            3 => word ^ 1 << rng.u8(..36),
            _ => pick(rng, &pointers),
        });
        println!("seed {seed}: word {at:?} of {block:?}");
        let is_sound = sitting.problems().is_empty();
        let cache = &mut ModelCache::default();
        let mut inspector = Inspector::new(Model::new(&mut sitting.store, cache));
        for command in [
            &format!("{at:?}"),
            &format!("{at:?}/"),
            "@",
            "$N",
            "$M",
            "DOOR[100]",
        ] {
            let _ = inspector.answer(command);
        }
        let mut errors = Vec::from_iter(sitting.language.export_program(&mut sitting.store).err());
        errors.extend(sitting.language.picture(&mut sitting.store).err());
        sitting.patience = 2000;
        errors.extend(
            EXERCISES
                .iter()
                .filter_map(|exercise| sitting.file(exercise).err()),
        );
        // The checker does not read procedures, which are the language's affair.
        let is_text = matches!(
            Kind::in_header(block.header),
            Some(Kind::Text | Kind::Texts)
        );
        for error in errors.iter().filter(|_| is_sound && !is_text) {
            assert!(!error.message.contains("damaged"), "{error}");
        }
        mend(sitting);
    }
    sitting.must_be_sound("mending");
    EXERCISES
        .iter()
        .for_each(|exercise| drop(sitting.run(exercise)));
}
