use std::sync::Arc;

use super::*;

#[test]
fn the_worked_values_of_section_7_3() {
    Sitting::empty().check(
        r#"true && false || !(true || false) => false
        3.4 + 1.2 => 4.6
        3.4 > 1 ?> same type
        (char(48), int('0'), 'a' <= 'b', int('a' + 'b')) => ('0', 48, true, 195)
        (“ab” == "ab", "bc" < "abcd", "abcd" < "bc", "ab" < "ab") => (true, true, false, false)
        (char("a string", 9), string("a string", 9, 12), string('a')) => ('', "", "a")
        (boolean(3), boolean?(3), char?('A'), string?('a'), nil?(tail({1}))) => (true, false, true, false, true)
        "\x41\101\t\”\?" => "AA\t\”?"
        (1 2 3) => (1, 2, 3)
        instance x : int[] = 7 :: {1 2} ^ []; x == head(x) :: tail(x) => true
        instance y : real[3]; y = {1.2, 3.4}; ?> real[3]
        {1, 2.0}; ?> one type
        instance x : int; x = 20 + 30; x = x * 12; x => 600
        x = "abc"; ?> expected int for x, not a string
        instance x : string; x = "abc"; x => "abc"
        12; current + 1 => 13
        function boolean(x : int + real + boolean) : boolean { if {x != 0} then {boolean = true;} else {boolean = false;}; } boolean(0); current => false
        sort n: int; n?(1) => true"#,
    );
}

#[test]
fn operators_bind_as_in_c_and_stop_early() {
    Sitting::empty().check(
        "(2 + 3 * 4 - 1, 7 - 2 - 1, -7 / 2, -7 % 2, 1.5e2, round(-2.5)) => (13, 4, -3, -1, 150.0, -3)
        (false && 1 / 0 == 1, true || 1, 1 < 2 && 2 < 3) => (false, true, true)
        true && 1; ?> expected a boolean
        1 / 0; ?> division by zero
        1e308 * 10.0; ?> overflow
        4294967296 * 4294967296 => 18446744073709551616",
    );
}

#[test]
fn types_conditions_and_defaults() {
    Sitting::empty().check(
        "type range : (low : int) * (high : int) {low <= high}; instance r : range = (1, 5); r.high - r.low => 4
        r = (5, 1); ?> fails the condition {low <= high}
        (range?((1, 2)), range?((2, 1)), r.@end) => (true, false, 5)
        default range = (0, 9); instance s : range; (s.high, has_default?(s)) => (9, true)
        instance a, b : int {a >= 0 && b >= 0}; a = 1; b = 2; a + b => 3
        b = -1; ?> fails the condition
        instance k : int; k + 1; ?> k has no value
        (nil?(k), has_default?(k)) => (true, false)
        function f(n : int, m : int {m > n}) : int { instance d : int {d < m} = m - n; f = d; }; f(1, 3) => 2
        f(3, 1); ?> fails the condition {m > n}
        f(0, 3); ?> fails the condition {d < m}
        function g() : int { }; g(); ?> without a result
        type t : int {t?(t)}; t?(1); ?> at most 16 deep
        sort few : point {form_size(few) < 2}; instance p : few; form_add(p, point(0,0,0)); form_size(p) => 1
        form_add(p, point(1,0,0)); ?> fails the condition
        purge(f); f(1, 3); ?> unknown: f",
    );
}

#[test]
fn syntax_errors_say_what_was_wanted() {
    Sitting::empty().check(
        r#"instance x int; ?> case.sdl:1:12: expected `:`, not `int`
        instance x : ; ?> expected a type or a sort
        print(1) print(2); ?> expected `;`, not `print`
        if (true) { }; ?> expected `then`
        1 + ; ?> expected a value, not `;`
        print((1, 2]); ?> expected `)`, not `]`
        print({1, 2 ?> 1:7: this bracket is never closed
        print("abc); ?> not closed
        point(1, 2); ?> 3 coordinates"#,
    );
}

#[test]
fn the_limits_are_reached_and_then_refused() {
    let nested = |depth| format!("{}1{};", "(".repeat(depth), ")".repeat(depth));
    let mut sitting = Sitting::empty();
    sitting.run(&format!("1{};", " - -1".repeat(20_000)));
    assert!(
        sitting
            .file(&nested(257))
            .unwrap_err()
            .message
            .contains("256 deep")
    );
    sitting.check(
        "function down(n : int) : int { if (n == 1) then { down = 1; } else { down = 1 + down(n - 1); }; }; down(10000) => 10000
        down(10001); ?> at most 10000 deep
        function wide(n : int) : int { current = (current, current); wide = wide(n); }; wide(1); ?> at most 16777216
        function deep(n : int) : int { current = {current}; deep = deep(n); }; deep(1); ?> 256 deep
        function big(n : int) : int { big = big(n * n); }; big(2); ?> overflow
        function long(s : string) : int { long = long(s ^ s); }; long(\"ab\"); ?> at most 16777216",
    );
}

#[test]
fn the_prompt_counts_statements_and_waits_for_their_ends() {
    let mut sitting = Sitting::empty();
    assert_eq!(sitting.line("// add a comment here").unwrap(), ">> comment");
    assert_eq!(sitting.line("print(x);").unwrap_err().message, "unknown: x");
    assert_eq!(
        (sitting.line("(1,").unwrap(), sitting.sdl.prompt()),
        ("".into(), "   ... ".into())
    );
    assert_eq!(sitting.line("2);").unwrap(), ">> value: (tuple) (1, 2)");
    assert_eq!(sitting.sdl.prompt(), "SDL 4> ");
    sitting
        .replies
        .push_back(Reply::File(Arc::new(SourceFile::new(
            "f",
            "instance x : int; x = 3;",
        ))));
    assert_eq!(
        sitting.line("source(\"f\"); print(x);").unwrap(),
        "Instance: x = (int) 3"
    );
    assert_eq!(
        sitting.line("display_origin(50, 50);").unwrap(),
        "Debug: Change origin to (50, 50)."
    );
    assert_eq!(
        sitting.line("display_ratio(2.0,2.0);").unwrap(),
        "Debug: Change display ratio to (2, 2)."
    );
    assert!(sitting.line("help").unwrap().contains("form_apply"));
    assert_eq!(sitting.line("quit").unwrap(), "Exit program!! Bye.");
}

#[test]
fn mutated_programs_never_panic() {
    let solids = format!("{PRELUDE} instance a : any = volume(cube(0,0,0,3), cube(1,1,1,1)) + face((0,0,0),(2,0,1),(2,2,1),(0,2,0));
        form_add(a, (seg(0,0,1,2), weight(0.5), {{label('x'), label(2)}})); attribute_add(a.@end, label(\"é\")); print(a); display_form(a / a.@1);");
    let programs = [&solids, include_str!("../../../examples/courtyard.sdl")];
    let spare = [
        "0",
        "-1",
        "1e300",
        "99999999999999999999",
        "nil",
        "\"",
        "{",
        ")",
        ".@",
        "“",
        "::",
        "[",
        "a",
        "sort",
        ";",
        "*",
        "é",
    ];
    let mut finished = 0;
    for seed in 0..240 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let program = programs[usize::from(seed % 8 == 0)];
        let mut words: Vec<&str> = program
            .split_inclusive(|letter: char| !letter.is_alphanumeric())
            .collect();
        for _ in 0..rng.usize(1..3) {
            let [at, other] = [(); 2].map(|()| rng.usize(..words.len()));
            let alike = words
                .iter()
                .cycle()
                .skip(other)
                .find(|word| word.chars().last() == words[at].chars().last());
            words[at] = [
                spare[rng.usize(..spare.len())],
                "",
                alike.unwrap(),
                alike.unwrap(),
            ][rng.usize(..4)];
        }
        let mut sitting = Sitting {
            patience: 60,
            ..Sitting::empty()
        };
        sitting.console.echoes = rng.bool();
        finished += usize::from(
            sitting
                .file(&words.concat())
                .map_err(|error| error.to_string())
                .is_ok(),
        );
        sitting.reopen();
        sitting.picture();
        sitting.listing();
    }
    assert!(
        (10..230).contains(&finished),
        "{finished} ran to their ends"
    );
}

#[test]
fn control_c_is_heeded_between_two_operations() {
    let mut sitting = Sitting::new();
    sitting.console.interrupt.raise();
    let stopped =
        sitting.file("if (true) then { print(form_size(square(0,0,1) + square(1,0,1))); }");
    assert!(stopped.is_err() && sitting.console.text.is_empty());
}
