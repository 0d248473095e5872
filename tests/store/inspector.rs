//! `glide core`, given commands on its standard input.

use super::{Desk, EVERYTHING, assert_fails};

/// Each line of the answers, without its address.
fn inspect(desk: &Desk, commands: &str) -> Vec<String> {
    let answers = desk
        .glide("core p.gdb", &(commands.replace(';', "\n") + "\n"))
        .unwrap();
    let lines = answers
        .lines()
        .map(|line| line.split_once("/  ").map_or(line, |(_, rest)| rest));
    lines.map(String::from).collect()
}

/// The words follow from DEC's formats.
#[test]
fn a_word_can_be_seen_in_each_mode() {
    let desk = Desk::after("REAL ten ← 10; TEXT t ← 'GLIDE'; INTEGER six ← -26094450368");
    assert_eq!(
        inspect(&desk, "ten+6/;$f;$h;$c;=;$d;^"),
        [
            "204500000000  value         10.0",
            "10.0",
            "204500,,0",
            "204500000000",
            "204500000000",
            "17800626176.",
            "0."
        ]
    );
    assert_eq!(inspect(&desk, "t+6/;\t;.+2./;$t")[3], "GLIDE");
    assert!(inspect(&desk, "t+6/;@;<")[2].ends_with("-> Text 'GLIDE'"));
    assert_eq!(
        inspect(&desk, "t+6/;@;;")[3],
        "436311142212  ASCII         GLIDE"
    );
    assert_eq!(
        inspect(&desk, "six+6/;$6T;$Q;nonsense"),
        ["475451444500  value         -26094450368.", "GLIDE "]
    );
    for mistake in ["nosuch", "9/", "777777777777/", "ten[1]", "<", "4/\n@", "+"] {
        assert_fails(desk.glide("core p.gdb", mistake), "");
    }
}

#[test]
fn every_word_of_every_kind_of_record_is_explained() {
    let desk = Desk::after(EVERYTHING);
    let space = inspect(&desk, "$M");
    let pages: usize = space
        .last()
        .unwrap()
        .split(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let words = inspect(&desk, &format!("0/{}", ";".repeat(512 * pages - 1)));
    assert_eq!(words.len(), 512 * pages);
    assert!(
        words
            .iter()
            .all(|line| line.len() > 14 && !line.contains("no record"))
    );
    let kinds = "Copy Form Set Topo Topology Shape Name Text Vector Texts Fields Location Table Map Leaf Branch";
    for kind in kinds.split(' ') {
        let is_header = |line: &&String| {
            let title = line[14..].strip_prefix("header").unwrap_or_default();
            title.trim_start().split([' ', ',']).next() == Some(kind)
        };
        let row = space
            .iter()
            .find(|row| row.starts_with(&format!("{kind} ")))
            .unwrap();
        let records = words.iter().filter(is_header).count().to_string();
        assert_eq!(row.split_whitespace().nth(1), Some(&*records), "{kind}");
    }
    let copy = inspect(&desk, "door[100]").join("\n");
    for part in [
        "Copy DOOR[100], 11. words, count 1., located apart",
        "-> Form DOOR",
        "-> Name COLOR",
        "'green'",
        "about Y       30.0",
    ] {
        assert!(copy.contains(part), "{copy}");
    }
}
