//! A project that is written out as source and rebuilt must be the same to the last bit.

use super::random_edits::seeds;
use super::*;
use crate::diagnostic::Result;
use crate::glide::procedures::StoredProcedure;
use crate::language::tests::cases::{all_cases, source_of};
use crate::model::layout::root;
use crate::model::{DataType, Entry, Item, Role, Setting, Topo};
use crate::pdp10::Word;

/// All that a project holds but addresses and serial numbers, read without the writer.
fn portrait(sitting: &mut Sitting) -> Result<Vec<String>> {
    let cache = &mut ModelCache::default();
    let model = &mut Model::new(&mut sitting.store, cache);
    let inventory = model.inventory()?;
    let mut lines = Vec::new();
    for original in inventory.originals {
        lines.push(item(model, original)?);
        if model.is_set(original)? {
            for copy in model.copies(original)? {
                lines.push(item(model, copy)?);
            }
        }
    }
    lines.sort();
    for copy in inventory.copies {
        lines.push(item(model, copy)?);
    }
    for entry in model.entries()? {
        let (declared, word) = (model.declaration(entry)?, model.read(entry.value())?);
        let value = match declared.role {
            Role::Procedure => {
                let stored = StoredProcedure::read(model, entry)?;
                let externals = stored.setting.externals;
                format!(
                    "{} {:?} {externals:?}",
                    stored.source, stored.setting.dialect
                )
            }
            _ => value(model, entry, word)?,
        };
        lines.push(format!("{} {declared:?} {value}", model.spelling(entry)?));
    }
    for root in [root::LOOK, root::VIEW_OVERRIDE] {
        let word = model.read(root)?;
        lines.push(scalar(model, DataType::Item, word)?);
    }
    for setting in [Setting::PlotterIsDefault, Setting::ZIsUp] {
        lines.push(model.setting(setting)?.to_string());
    }
    Ok(lines)
}

fn item(model: &mut Model, this: Item) -> Result<String> {
    let (location, former) = (model.location(this)?, model.former_location(this)?);
    let is_named = model.is_named(this)?;
    let mut parts = vec![format!(
        "{} {is_named} {location:?} {former:?}",
        model.describe(this)?
    )];
    let mut hidden = Vec::new();
    for (attribute, word) in model.own_fields(this)? {
        let (name, value) = (model.spelling(attribute)?, value(model, attribute, word)?);
        match model.is_standard(attribute)? || model.look_up(&name)? == Some(attribute) {
            _ if name.contains(' ') => hidden.push(format!("{name}={value}")),
            true => parts.push(format!("{name}={value}")),
            false => parts.push(format!("deleted={value}")),
        }
    }
    hidden.sort();
    if model.is_set(this)? {
        for member in model.members(this)? {
            parts.push(model.describe(member)?);
        }
    } else if let Some(shape) = model.shape(this)? {
        let mut bound = Vec::from_iter(shape.bindings.iter().map(|each| each.coordinate));
        bound.sort_unstable();
        let (topo, vertices) = (Word::from(shape.topo.0), model.vertices(this, &shape).ok());
        parts.push(scalar(model, DataType::Topo, topo)?);
        parts.push(format!("{:?} {bound:?} {vertices:?}", shape.coordinates));
    }
    Ok([parts, hidden].concat().join(" "))
}

fn value(model: &mut Model, entry: Entry, word: Word) -> Result<String> {
    let declared = model.declaration(entry)?;
    let words = match word.pointer() {
        Some(vector) if declared.size > 0 => (1..=declared.size)
            .map(|at| model.read(vector + at))
            .collect::<Result<_, _>>()?,
        _ => vec![word],
    };
    words
        .into_iter()
        .map(|word| scalar(model, declared.data, word))
        .collect()
}

fn scalar(model: &mut Model, data: DataType, word: Word) -> Result<String> {
    Ok(match (data, word.pointer()) {
        (DataType::Location, _) => String::new(),
        _ if !data.is_pointer() => format!("{word:?},"),
        (DataType::Text, record) => model.read_text(record)? + ",",
        (DataType::Topo, Some(topo)) => {
            let integers = model.topology(Topo(topo))?.to_integers();
            format!("{} {integers:?}", model.topo_name(Topo(topo))?)
        }
        (_, record) => match model.living(record)? {
            Some(item) => model.describe(item)?,
            None => "NULL".into(),
        },
    })
}

/// What a user is told of a project, with how many bodies are on display.
fn answers(sitting: &mut Sitting) -> Vec<Option<String>> {
    let picture = sitting.language.picture(&mut sitting.store).ok();
    let mut answers = vec![picture.map(|scene| scene.bodies.len().to_string())];
    for question in [
        "NAMES",
        "WRITE x,y,q",
        "WRITE NUMELS OF s,VOLUME OF a",
        "WRITE NUMMEMS FIND b",
    ] {
        answers.push(sitting.file(question).ok());
    }
    answers
}

fn must_survive(sitting: &mut Sitting, program: &str) -> Sitting {
    sitting.must_be_sound(program);
    let source = sitting.source();
    let mut rebuilt = Sitting::new();
    if let Err(error) = rebuilt.file(&format!("{source}\nWRITE 1")) {
        panic!("{error}\n{program}\n-----\n{source}");
    }
    assert_eq!(rebuilt.console.warnings, [], "{source}");
    rebuilt.must_be_sound(&source);
    let [before, after] = [&mut *sitting, &mut rebuilt].map(|each| portrait(each).unwrap());
    for (before, after) in before.iter().zip(&after) {
        assert_eq!(before, after, "{program}\n-----\n{source}");
    }
    assert_eq!(before.len(), after.len());
    assert_eq!(rebuilt.source(), source, "{program}");
    rebuilt
}

#[test]
fn every_kind_of_record_survives() {
    let mut rebuilt = must_survive(&mut Sitting::after(EVERYTHING), EVERYTHING);
    let written = rebuilt.run("down; WRITE ' ',half 9 BY 2,' ',VOLUME OF pierced,' ',kept");
    assert_eq!(written, "321 4.5 96 PART[1]");
}

#[test]
fn what_each_of_the_language_s_cases_leaves_survives() {
    for case in all_cases("glide") {
        let mut sitting = Sitting::new();
        sitting.run("WRITE 1");
        for run in case.split("\n---\n") {
            // Many end in an error, on purpose.
            let _ = sitting.file(&source_of(run));
        }
        must_survive(&mut sitting, &case);
    }
}

#[test]
fn awkward_projects_survive() {
    for program in [
        "POLY b = cuboid(1,1,1); COPY b = {1}; ORIGIN b[1]; SET s = {b[1]}; DISPLAY s;
         LOOK ← COPY VIEW = {CONE ← 1}; POLY c = CUT b FROM cuboid(2,2,2);
         REAL put, $put, move, origin, shape, vx, look, dset, display, rings, extrude, hexa, $each;
         ATTRIB TEXT cone; INTEGER a, FACE face, FACE f; b: {cone ← 'x'}",
        "ATTRIB REAL w, d; FORM f = {w ← 1; d ← 2; SHAPE = hexa; VX[2,3,6,7] = w; VY[3,4,7,8] = d};
         COPY f = {w ← 3}; MOVEO f BY 0.1,-0.2; DELETE w, d; ATTRIB TEXT w; f: {w ← 'new'}",
        "ATTRIB REAL w; POLY p = {hexa; VX[2,3,6,7] = w; VY[3,4,7,8] = 1; VZ[5 TO 8] = 1};
         COPY p = {w ← 2}",
        "SET s; COPY s = {1}; ITEM held ← s; s ← NULL; FORM f; FORM f = {}; COPY f = {};
         ITEM other ← f; f ← NULL; DELETE f; REAL f",
        "ATTRIB ITEM next; BEGIN FORM a = {}; FORM b = {next ← a}; a: {next ← b} END",
        "REAL PROCEDURE f(REAL x) = MAX(x,1); REAL PROCEDURE g = f(2); SET s; ATTRIB REAL VECTOR v[2];
         PROCEDURE h = BEGIN s ← {}; WRITE v[1] OF s; GET TEXT later; WRITE later END;
         REAL max; REAL PROCEDURE f(REAL y) = y; DELETE s, v",
        "PROCEDURE p = BEGIN ! dialect 1976; WRITE 7 END; ! dialect 1977; FORM f = {}; COPY f = {1}",
        "MOVEO VIEW BY 1,2,0.3; VIEW: {FROMY ← 5; PEN ← 2}; COPY DSET = {1}; MOVE DSET TO 1;
         DISPLAY NULL FROM COPY VIEW = {}",
        "DISPLAY NULL FROM VIEW; ! dialect 1976; DISPLAY NULL ON PLOTTER",
        "! dialect 1976; VIEW v = {ORTHO CONE 30}; DISPLAY NULL FROM v ON PLOTTER; ! dialect 1977; DISPLAY NULL",
        "TOPO point = BTOPO ETOPO; TOPO wire = BTOPO CMV(2,1) ETOPO; TOPO none = NULL;
         TOPO both ← BTOPO FETCH point; FETCH wire; FETCH point ETOPO; POLY empty = NULL",
        "POLY a = cuboid(1,1,1); MOVE a TO 3; FORM b = {SHAPE = a}; MOVE b TO 0; FORM c = {a}",
        "POLY bent = {hexa; VX[2,3,6,7] = 9; VY[3,4,7,8] = 9; VZ[5 TO 7] = 9; VZ[8] = 9.125D0}",
        "POLY two = BPOLY BTOPO FETCH hexa; FETCH hexa ETOPO; VX[2,3,6,7] = 2; VX[9,12,13,16] = 6;
           VX[10,11,14,15] = 5; VY[3,4,7,8,11,12,15,16] = 1; VZ[5 TO 8,13 TO 16] = 1 EPOLY",
        "TEXT t ← ''#10'line'#13''#0''#65279'end'#26''",
        &format!("TEXT VECTOR t[300]; FOR i TO 300 DO t[i] ← 'it’s{}'", " so".repeat(20)),
        "REAL a ← 1.7E38, b ← -1.5E-39, c ← 34359738368.0, d ← 0.1, e ← 123456789",
    ] {
        must_survive(&mut Sitting::after(program), program);
    }
}

#[test]
fn a_piece_that_was_inside_out_stays_turned_in_the_next_sitting() {
    let mut sitting = Sitting::after(
        "POLY two = BPOLY BTOPO FETCH hexa; FETCH hexa ETOPO; VX[2,3,6,7] = 2; VX[9,12,13,16] = 6;
           VX[10,11,14,15] = 5; VY[3,4,7,8,11,12,15,16] = 1; VZ[5 TO 8,13 TO 16] = 1 EPOLY",
    );
    sitting.language = crate::glide::Glide::new(Default::default());
    assert_eq!(sitting.run("WRITE VOLUME OF two"), "3");
}

#[test]
fn a_view_that_was_spoilt_after_it_was_chosen_is_still_looked_through() {
    let source = Sitting::after("VIEW v = COPY VIEW = {}; LOOK ← v; v: {FROMX ← 0}").source();
    assert!(
        source.starts_with("! Missing: the choice of V "),
        "{source}"
    );
    assert_eq!(Sitting::after(&source).run("WRITE MEM[1] OF LOOK"), "V");
}

#[test]
fn rings_and_doubles_mean_what_help_says() {
    let program = "POLY t = {RINGS {1 3 2; 1 2 4; 2 3 4; 3 1 4}; VX[2] = 1; VY[3] = 2; VZ[4] = 3};
        MOVE t TO 1.000000001D0; MOVE t BY -1; WRITE VOLUME OF t,' ',LX OF t,' ',1.000000001D0-1";
    assert_eq!(Sitting::new().run(program), "1 1E-9 0");
    for rings in [
        "{}",
        "{1 2 3}",
        "{1 2 3; 1 2 3}",
        "{1 1}",
        "{1 9}",
        "{0 1}",
        "{1:5 2:5}",
        "{1 2",
    ] {
        assert!(
            Sitting::new()
                .file(&format!("TOPO t = RINGS {rings}"))
                .is_err(),
            "{rings}"
        );
    }
}

/// `#` is a number, `@` an Item, `&` a record's name and `%` a Set's. Many of these fail.
const STATEMENTS: &[&str] = &[
    "POLY & = cuboid(1+#,2,3)",
    "FORM & = {w ← 1+#; SHAPE = hexa; VX[2,3,6,7] = w; VY[3,4,7,8] = 1; VZ[5 TO 8] = 1}",
    "FORM & = @",
    "POLY & = CUT @ FROM @",
    "x ← COMBINE @ WITH @",
    "SET % = {@; @}",
    "SET %",
    "% ← {#; @; {@}}",
    "COPY @ = {#,# \\0,#}",
    "x ← COPY (@) = {@ #; note ← 'n#'}",
    "FOR i TO 5 DO PUT COPY & = {i} INTO %",
    "BEGIN POLY part = column(3,1,1+#); y ← COPY part = {#}; COPY part = {} END",
    "BEGIN SET part = {@}; y ← COPY part = {#} END",
    "x ← @",
    "y ← FIND @",
    "@: {link ← @}",
    "@: {w ← 1+#; note ← 'é#'; v[2] ← #}",
    "@: {PEN ← 2; net ← extrude(3)}",
    "&: {@}",
    "PUT @ INTO %",
    "TAKE MEM[1] OF % FROM %",
    "MOVE @ BY # \\#,#",
    "MOVEO @ BY #",
    "ORIGIN @",
    "NORIGIN @",
    "DISPLAY @",
    "ERASE @",
    "DELETE &",
    "DELETE %",
    "DELETE {@}",
    "BEGIN DELETE note END; ATTRIB TEXT note",
    "PROCEDURE p = WRITE @,%",
    "PROCEDURE p = BEGIN q; @: {w ← 1+#} END",
    "REAL PROCEDURE q = VOLUME OF @",
    "REAL q ← #",
    "DELETE p",
    "DELETE q",
    "DELETE w",
    "ATTRIB REAL w",
    "DELETE x; ITEM x",
    "REAL &",
    "TEXT VECTOR words[2]; words[2] ← 'a\x1b#'",
    "TOPO & = extrude(3)",
    "VIEW & = COPY VIEW = {FROMY ← #}",
    "LOOK ← COPY VIEW = {FROMZ ← #}",
    "DISPLAY @ FROM COPY VIEW = {CONE ← 1+#}",
    "! dialect 1976; DISPLAY @ ON PLOTTER",
    "! dialect 1976; PROCEDURE p = WRITE 7/2",
    "CLEAR",
    "UNDO",
];

fn filled(template: &str, rng: &mut fastrand::Rng) -> String {
    let expanded = template.chars().map(|letter| match letter {
        '#' => pick(rng, &["0", "1", "2", "0.1", "30"]).into(),
        '&' => pick(rng, &["a", "b", "c"]).into(),
        '%' => pick(rng, &["s", "t"]).into(),
        '@' => filled(
            pick(rng, &["&", "&", "&[1]", "&[2]", "%", "%[1]", "x", "y"]),
            rng,
        ),
        other => other.to_string(),
    });
    expanded.collect()
}

#[test]
fn random_projects_are_sound_and_survive() {
    for seed in seeds(12) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut program = String::from(
            "ATTRIB REAL w, TEXT note, ITEM link, TOPO net, REAL VECTOR v[2]; ITEM x, y;
             POLY a = cuboid(3,3,3); POLY b = column(5,2,2); COPY a = {1}; COPY b = {}; SET s;\n",
        );
        let mut sitting = Sitting::after(&program);
        sitting.store.forget_undo();
        for step in 0..200 {
            let statement = filled(pick(rng, STATEMENTS), rng);
            match sitting.file(&statement) {
                Ok(_) => program += &format!("{statement};\n"),
                Err(error) => assert!(!error.message.contains("damaged"), "{program}{error}"),
            }
            if step % 50 == 49 {
                let mut rebuilt = must_survive(&mut sitting, &program);
                assert_eq!(answers(&mut sitting), answers(&mut rebuilt), "{program}");
            }
        }
        assert!(program.lines().count() > 40);
    }
}
