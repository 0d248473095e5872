//! Stored data, as a damaged project whose checksums are right would have it, and the inspector.
//! Any error will do here; only a panic or a hang is a failure.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use glide_cad::internals::model::containers::TextMap;
use glide_cad::internals::model::layout::root;
use glide_cad::internals::model::{Inspector, Model, ModelCache};
use glide_cad::internals::pdp10::{Address, Disk, MemoryDisk, PAGE_WORDS, Store};
use glide_cad::internals::workstation::Dialect;

use crate::interrupting;
use crate::languages::Run;

/// The languages that keep their definitions as texts, in the order of the options.
const TEXT_MAPS: [(&str, TextMap); 2] =
    [("SDL", TextMap(root::SDL)), ("EDEN", TextMap(root::EDEN))];
const BETWEEN_ENTRIES: char = '\x1e';
const AFTER_KEY: char = '\x1f';

/// Each language's part of the sound project, and statements that use it.
const PROGRAMS: [(&str, &str, &str); 3] = [
    (
        "GLIDE",
        include_str!("../../store/everything.glide"),
        "NAMES; DUMP door, house, pierced, words, title;\nWRITE VOLUME OF pierced, half(1,2);\n\
         COPY door = {1; tags[2] ← 'x'};\nMOVE house BY 1;\nDELETE door, house, pair, words;",
    ),
    (
        "SDL",
        include_str!("../../store/everything.sdl"),
        "print(corner);",
    ),
    (
        "EDEN",
        include_str!("../../store/everything.eden"),
        "span = 4",
    ),
];

static SOUND_WORDS: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let store = &mut Store::scratch(64);
    for (language, program, _) in PROGRAMS {
        let mut run = Run::new(language, Dialect::default(), store);
        run.slices_left = usize::MAX;
        run.file(program);
    }
    let words = store.read_run(Address(0), store.page_count() as usize * PAGE_WORDS);
    words.unwrap().iter().map(|word| word.bits()).collect()
});

/// Options: the low three bits say what the bytes are.
pub fn fuzz(options: u8, bytes: &[u8]) {
    match options & 7 {
        0 | 4 => stored_texts(TEXT_MAPS[0], bytes),
        1 | 5 => stored_texts(TEXT_MAPS[1], bytes),
        2 => inspect(
            &mut Store::open(disk_of(&SOUND_WORDS), 64).unwrap(),
            &String::from_utf8_lossy(bytes),
        ),
        3 => undo_entry(bytes),
        _ => wrong_words(bytes),
    }
}

/// Makes a seed of what each of SDL's and EdenLisp's seeds leaves in its project.
pub fn write_seeds(corpora: &Path) {
    for (option, (language, texts)) in (0..).zip(TEXT_MAPS) {
        for seed in fs::read_dir(corpora.join(language.to_lowercase())).unwrap() {
            let seed = seed.unwrap();
            let store = &mut Store::scratch(16);
            let program = fs::read(seed.path()).unwrap();
            let mut run = Run::new(language, Dialect::default(), store);
            interrupting(run.console.interrupt.clone(), || {
                run.type_lines(&String::from_utf8_lossy(&program[1..]))
            });
            let mut input = String::from(char::from(option));
            for (key, text) in texts.entries(store).unwrap() {
                input += &format!("{key}{AFTER_KEY}{text}{BETWEEN_ENTRIES}");
            }
            if input.len() > 1 {
                fs::write(corpora.join("project").join(seed.file_name()), input).unwrap();
            }
        }
    }
}

fn stored_texts((language, texts): (&str, TextMap), bytes: &[u8]) {
    let (store, input) = (&mut Store::scratch(16), String::from_utf8_lossy(bytes));
    let mut statements = String::new();
    for (key, text) in input
        .split(BETWEEN_ENTRIES)
        .filter_map(|entry| entry.split_once(AFTER_KEY))
    {
        texts.set(store, key, Some(text)).unwrap();
        let name = key
            .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
            .unwrap();
        statements += &match language {
            "SDL" => format!("print({name});\n{name}(1);\n"),
            _ => format!("{name}\n{name} = 1\n"),
        };
    }
    store.end_statement().unwrap();
    exercise(language, store, &statements);
}

fn undo_entry(bytes: &[u8]) {
    let mut disk = disk_of(&SOUND_WORDS);
    disk.push_undo(0, bytes.to_vec()).unwrap();
    let store = &mut Store::open(disk, 64).unwrap();
    let _ = store.undo();
    exercise_all(store);
}

/// Each eight bytes spoil a word: two for its address, one for the manner, and five for a value.
fn wrong_words(bytes: &[u8]) {
    let mut words = SOUND_WORDS.clone();
    let mut commands = String::from("$N\n$M\n");
    for change in bytes.chunks_exact(8).take(8) {
        let at = usize::from(u16::from_be_bytes([change[0], change[1]])) % words.len();
        let value = u64::from_be_bytes(change.try_into().unwrap());
        let word = match change[2] % 4 {
            0 => value,
            1 => words[at] ^ 1 << (value % 36),
            2 => words[at].wrapping_add_signed((value as i8).into()),
            _ => words[usize::from(value as u16) % words.len()],
        };
        words[at] = word & ((1 << 36) - 1);
        commands += &format!("{at:o}\n{at:o}/\n@\n");
    }
    if let Ok(store) = &mut Store::open(disk_of(&words), 64) {
        inspect(store, &commands);
        exercise_all(store);
    }
}

/// A page on disk has two words in each nine bytes.
fn disk_of(words: &[u64]) -> Box<MemoryDisk> {
    let mut disk = Box::<MemoryDisk>::default();
    for (number, page) in (0..).zip(words.chunks(PAGE_WORDS)) {
        let mut bytes = Vec::new();
        for pair in page.chunks(2) {
            bytes.extend(&(u128::from(pair[0]) << 36 | u128::from(pair[1])).to_be_bytes()[7..]);
        }
        disk.write_page(number, bytes).unwrap();
    }
    disk
}

fn inspect(store: &mut Store, commands: &str) {
    let cache = &mut ModelCache::default();
    let mut inspector = Inspector::new(Model::new(store, cache));
    for command in commands.lines() {
        let _ = inspector.answer(command);
    }
}

fn exercise_all(store: &mut Store) {
    Model::new(store, &mut ModelCache::default()).check();
    for (language, _, statements) in PROGRAMS {
        exercise(language, store, statements);
    }
}

fn exercise(language: &str, store: &mut Store, statements: &str) {
    let mut run = Run::new(language, Dialect::default(), store);
    run.console.echoes = true;
    interrupting(run.console.interrupt.clone(), || {
        run.finish();
        run.type_lines(statements);
    });
}
