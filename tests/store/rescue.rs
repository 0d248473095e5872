//! `glide core --source`: on damaged projects, on awkward ones, and with text that is not plain.

use std::fs;

use fastrand::Rng;
use rusqlite::Connection;

use super::{Desk, EVERYTHING, assert_fails};

const BLOCK: usize = 16384;
const ENDINGS: [&str; 3] = ["glide", "sdl", "eden"];
const HINT: &str = "glide core PROJECT --source FILE";

const ROW: &str = "POLY b = cuboid(1,1,1); SET row = {FOR i TO 140 DO COPY b = {i}}";
const SDL: &str = r#"sort segs : lineseg; type small : int {small < limit}; instance limit : int = 9;
function seg(a, b : int) : lineseg { seg = lineseg((a,b,0), (a+1,b,0)); };
instance n : small = 3; instance words : string[] = {"one", "two"}; instance a : segs;
form_add(a, seg(0,0)); form_add(a, seg(0,1)); form_add(a, seg(0,2)); display_form(a);"#;
const EDEN: &str = "(defun half (x) (/ x 2.0))\nreal : span reach\nspan = 8\n(mark 'early)
reach = half(span)\n(OpenWin 'room)\nreal : span depth\nspan = 3\ndepth = span + reach\n";

impl Desk {
    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.file(name), contents).unwrap();
    }

    fn after_files(programs: &[(&str, &str)]) -> Self {
        let desk = Self::new();
        for (name, program) in programs {
            desk.write(name, program);
            let arguments = format!("run {name} --project p.gdb");
            desk.glide(&arguments, "").unwrap();
        }
        desk
    }

    fn in_three_languages() -> Self {
        let glide = [("a.glide", EVERYTHING), ("b.glide", ROW)];
        Self::after_files(&[glide[0], ("c.sdl", SDL), ("d.eden", EDEN), glide[1]])
    }

    /// Writes `p.gdb` as source, and runs that into a new `q.gdb`. Gives the outcome of the writing,
    /// and the three programs.
    fn rebuild(&self) -> (Result<String, String>, [String; 3]) {
        let (before, files) = (self.bytes(), ENDINGS.map(|ending| format!("out.{ending}")));
        for old in files.iter().map(String::as_str).chain(["q.gdb"]) {
            let _ = fs::remove_file(self.file(old));
        }
        let outcome = self.glide(
            &format!("core p.gdb --source {}", files.join(" --source ")),
            "",
        );
        assert!(self.bytes() == before, "the project was changed");
        let read = |name: &String| fs::read_to_string(self.file(name));
        let sources = files
            .each_ref()
            .map(|name| read(name).unwrap_or_else(|_| panic!("{outcome:?}")));
        let ran = self.glide(&format!("run {} --project q.gdb", files.join(" ")), "");
        assert!(ran.is_ok(), "{ran:?}\n{outcome:?}");
        // The last line is a checksum of the rest.
        let without_last = |source: String| match source.trim_end().rsplit_once('\n') {
            Some((rest, _)) => format!("{rest}\n"),
            None => String::new(),
        };
        (outcome, sources.map(without_last))
    }

    fn ask(&self, language: &str, question: &str) -> Result<String, String> {
        self.glide(
            &format!("run - --project q.gdb --language {language}"),
            question,
        )
    }

    fn spoil_pages(&self, which: &str) {
        let spoiling = format!("UPDATE pages SET checksum = checksum + 1 WHERE {which}");
        let database = Connection::open(self.file("p.gdb")).unwrap();
        database.execute_batch("PRAGMA synchronous = OFF").unwrap();
        assert!(database.execute(&spoiling, []).unwrap() > 0);
    }

    /// Rescues a damaged project. Gives what is said to be missing, and the programs without that.
    fn rescue(&self) -> (Vec<String>, [String; 3]) {
        let (outcome, sources) = self.rebuild();
        let report = outcome.unwrap_err();
        assert!(report.starts_with("? p.gdb is damaged"), "{report}");
        let lines = report.lines().skip(1).map(str::trim);
        let missing = Vec::from_iter(
            lines
                .filter(|it| !it.starts_with("hint:"))
                .map(String::from),
        );
        let comments = sources.concat().replace(';', ",");
        for loss in &missing {
            assert!(
                comments.contains(&format!("Missing: {}", loss.replace(';', ","))),
                "{loss}"
            );
        }
        let code = sources.map(|source| {
            let lines = source.split_inclusive('\n');
            lines.filter(|line| !line.contains(" Missing: ")).collect()
        });
        (missing, code)
    }
}

/// Source that differs from the sound project's must say more than which pages are lost.
#[track_caller]
fn assert_accounted_for((missing, sources): &(Vec<String>, [String; 3]), whole: &[String; 3]) {
    let is_of_file = |loss: &String| loss.starts_with("page") || loss.starts_with("the file's");
    assert!(
        sources == whole || !missing.iter().all(is_of_file),
        "{missing:?}"
    );
}

#[test]
fn any_one_page_can_be_lost() {
    let desk = Desk::in_three_languages();
    let (sound, (outcome, whole)) = (desk.bytes(), desk.rebuild());
    outcome.unwrap();
    let count = "SELECT count(*) FROM pages";
    let database = Connection::open(desk.file("p.gdb")).unwrap();
    let pages: u32 = database.query_row(count, [], |row| row.get(0)).unwrap();
    drop(database);
    let mut copies_kept = Vec::new();
    // Pages 2 to 32 are the unused end of the page map.
    for page in [0, 1].into_iter().chain(32..pages) {
        println!("page {page}");
        desk.write("p.gdb", &sound);
        desk.spoil_pages(&format!("number = {page}"));
        let rescued = desk.rescue();
        assert_eq!(rescued.0[0], format!("page {page}"));
        assert_accounted_for(&rescued, &whole);
        copies_kept.push(rescued.1[0].matches("COPY ").count());
        if page == 0 {
            assert_eq!(rescued.1[1..], whole[1..]);
            assert_eq!(
                desk.ask("glide", "WRITE NUMMEMS row,title").unwrap(),
                "140It's Größe 3×4"
            );
        }
    }
    // A page holds 46 Copies. Only that of the Forms, and that of their locations, can cost more.
    let all = whole[0].matches("COPY ").count();
    assert!(
        copies_kept.iter().filter(|&&kept| kept + 46 < all).count() <= 2,
        "{copies_kept:?}"
    );
}

#[test]
fn a_seeded_sweep_of_damage_leaves_source_that_runs() {
    let desk = Desk::in_three_languages();
    let (sound, whole) = (desk.bytes(), desk.rebuild().1);
    let seeds = std::env::var("GLIDE_SEEDS").map_or(18, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let (rng, mut bytes) = (&mut Rng::with_seed(seed), sound.clone());
        let block = BLOCK * rng.usize(..sound.len() / BLOCK);
        println!("seed {seed}");
        match seed % 6 {
            0 => bytes.truncate(rng.usize(BLOCK..sound.len())),
            1 => bytes[block..][..BLOCK].fill(0),
            2 => rng.fill(&mut bytes[block..][..512]),
            3 => (0..40).for_each(|_| bytes[rng.usize(..sound.len())] ^= 1 << rng.u8(..8)),
            _ => {}
        }
        desk.write("p.gdb", bytes);
        if seed % 6 > 3 {
            let pages = [(); 8].map(|()| rng.u32(32..64).to_string()).join(",");
            desk.spoil_pages(&format!("number IN ({pages}) OR number = {}", seed % 6 - 4));
        }
        // Some damage falls on bytes that are not in use.
        if desk.check().is_err() {
            assert_accounted_for(&desk.rescue(), &whole);
        } else {
            assert_eq!(desk.rebuild().1, whole);
        }
    }
}

#[test]
fn sqlite_s_own_structure_is_not_needed() {
    let desk = Desk::in_three_languages();
    let (sound, whole) = (desk.bytes(), desk.rebuild().1);
    for (part, bytes) in [
        ("the header", 0..100),
        ("the size of a block", 16..18),
        ("the application's number", 68..72),
        ("the schema", 0..BLOCK),
        ("the root of the pages", BLOCK..2 * BLOCK),
        ("the root of the undo journal", 2 * BLOCK..3 * BLOCK),
    ] {
        let mut damaged = sound.clone();
        damaged[bytes].fill(0x55);
        desk.write("p.gdb", damaged);
        assert_fails(desk.check(), HINT);
        assert_eq!(desk.rescue().1, whole, "{part}");
    }
}

#[test]
fn a_project_that_is_cut_short_keeps_its_start_and_every_message_points_to_the_rescue() {
    let desk = Desk::after("POLY b = cuboid(1,1,1); INTEGER n ← 7; FOR i TO 3000 DO COPY b = {i}");
    let sound = desk.bytes();
    desk.write("p.gdb", &sound[..sound.len() - BLOCK]);
    assert_fails(desk.run("WRITE n"), HINT);
    assert_fails(desk.check(), HINT);
    assert_fails(desk.glide("core p.gdb", "N\n"), HINT);
    desk.rescue();
    assert_eq!(
        desk.ask("glide", "WRITE n,' ',LX OF b[2000]").unwrap(),
        "7 2000"
    );

    desk.write("p.gdb", &sound);
    let opened = desk.glide("core p.gdb", "B[1500]/\n").unwrap();
    let address = u32::from_str_radix(opened.split('/').next().unwrap().trim(), 8).unwrap();
    desk.spoil_pages(&format!("number = {}", address / 512));
    assert_fails(desk.run("WRITE LX OF b[1500]"), HINT);
    // A page has 508 words for Copies of 11 words each.
    assert_eq!(desk.rescue().0[1..], ["46 of the 3000 Copies of B"]);
    assert_eq!(desk.ask("glide", "WRITE NUMCS OF b").unwrap(), "2954");
}

#[test]
fn what_needs_something_lost_is_left_out_and_listed() {
    // A text this long has pages to itself.
    let long = format!("\"{}\"", "x".repeat(4000));
    let eden = format!("str : s t\ns = \"outer\"\n(OpenWin 'w)\nstr : s u\ns = {long}\nu = s\n");
    let desk = Desk::after_files(&[("a.eden", &eden)]);
    let database = Connection::open(desk.file("p.gdb")).unwrap();
    let longest = "SELECT number FROM pages ORDER BY length(words) DESC LIMIT 1";
    let page: u32 = database.query_row(longest, [], |row| row.get(0)).unwrap();
    desk.spoil_pages(&format!("number = {page}"));
    assert_eq!(
        desk.rescue().0[1..],
        ["EdenLisp's `/W/S`", "`/W/U = S`, which needs /W/S"]
    );
    let answer = desk.ask("eden", "(print s) (OpenWin 'w) (print u)");
    assert_eq!(answer.unwrap(), "\"outer\"\n@\n");
}

#[test]
fn conditions_that_have_changed_since_a_value_was_assigned_do_not_stop_the_source() {
    let program =
        "instance least : int = 2; function wide(n : int) : boolean { wide = n > least; };
        instance door : int {wide(door)} = 5;";
    for (afterwards, refusal) in [
        ("", "fails the condition"),
        ("least = 9;", "fails the condition"),
        (
            "function wide(n : int) : boolean { wide = false; };",
            "fails the condition",
        ),
        ("purge(wide);", "unknown: wide"),
    ] {
        let desk = Desk::after_files(&[("a.sdl", program), ("b.sdl", afterwards)]);
        desk.rebuild().0.unwrap();
        assert_eq!(desk.ask("sdl", "print(door + 0);").unwrap(), "5\n");
        assert_fails(desk.ask("sdl", "door = 1;"), refusal);
    }
}

#[test]
fn a_sound_project_that_cannot_be_rebuilt_whole_says_what_is_missing() {
    // Once this function hides the built-in one, nothing can excuse its heading.
    let program = "type t : int; function checking(n : t) { }; purge(t); instance n : int = 4;";
    let desk = Desk::after_files(&[("a.sdl", program)]);
    assert_fails(
        desk.rebuild().0,
        "`function checking(n : t) { };`, which fails: unknown: t",
    );
    assert_eq!(desk.ask("sdl", "print(n + 0);").unwrap(), "4\n");
}

#[test]
fn control_characters_are_spelt_out_in_source_and_come_back() {
    let text = "a\x1b]0;title\x07\u{9b}31m\tb";
    let glide = format!("TEXT t ← '{text}'; TEXT PROCEDURE p = BEGIN ! \x1b[2J; '{text}' END");
    let sdl = format!(
        "instance t : string = \"{text}\"; function p() : string {{ // \x1b[2J\n p = \"{text}\"; }};"
    );
    let eden = format!("str : s\ns = \"{text}\"\n(defun p () \"{text}\")");
    let desk = Desk::after_files(&[("a.glide", &glide), ("b.sdl", &sdl), ("c.eden", &eden)]);
    let (outcome, sources) = desk.rebuild();
    outcome.unwrap();
    assert!(
        !sources
            .concat()
            .contains(|it: char| it.is_control() && it != '\n'),
        "{sources:?}"
    );
    for (language, question, answer) in [
        (
            "glide",
            format!("WRITE t EQL '{text}', p EQL t"),
            "TRUETRUE",
        ),
        (
            "sdl",
            format!("print(t == \"{text}\" && p() == t);"),
            "true\n",
        ),
        (
            "eden",
            format!("(print (and (= s \"{text}\") (= s (p))))"),
            "T\n",
        ),
    ] {
        assert_eq!(desk.ask(language, &question).unwrap(), answer);
    }
}

#[test]
fn control_characters_in_a_file_s_name_are_not_sent_to_the_terminal() {
    let (desk, name) = (Desk::after("REAL x"), "a\x1b[31m");
    fs::rename(desk.file("p.gdb"), desk.file(name)).unwrap();
    for arguments in [
        format!("core '{name}' --check"),
        format!("examples '{name}.folder'"),
        format!("run '{name}.glide'"),
        format!("core a.gdb '{name}'"),
    ] {
        // With colours forced, the parser of arguments writes as it does to a terminal.
        let line = format!("CLICOLOR_FORCE=1 \"$0\" {arguments} 2>&1; true");
        let written = desk.shell(&line, "").unwrap();
        assert!(
            written.contains("a\u{fffd}[31m") && !written.contains(name),
            "{written:?}"
        );
    }
}
