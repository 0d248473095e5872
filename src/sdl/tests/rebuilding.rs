//! The source of any project rebuilds it.

use fastrand::Rng;

use super::*;

/// `#` is a number, `@` an instance, `&` a type, `~` a function and `$` a value. Many of these fail.
const STATEMENTS: &[&str] = &[
    "type & : int {& > #};",
    "type & : int {~(&)};",
    "type & : (low : int) * (high : int) {low <= high + #};",
    "type & : &[];",
    "type & : & + string;",
    "sort & : lineseg;",
    "sort & : (& : point) * (label + nil) + lineseg;",
    "sort & : lineseg {form_size(&) < 3 + #};",
    "instance @ : &;",
    "instance @ : & = $;",
    "instance @ : int = #;",
    "instance @ : int {@ >= @} = #;",
    "instance @ : int {~(@)} = #;",
    "instance @ : (int * int)[] = {@};",
    "instance @ : point[] = {@.\\1};",
    "instance @ : (low : int) * (high : int) = (#, #);",
    "instance @ : sort(point * label + lineseg) = (point(#,#,0), label(#));",
    "function ~(n : int) : boolean { ~ = n > #; };",
    "function ~(n : int) : boolean { ~ = n > @; };",
    "function ~(n : &) : boolean { ~ = true; };",
    "function checking(n : int) { };",
    "@ = $;",
    "@ = #;",
    "$;",
    "default @ = $;",
    "default & = $;",
    "form_add(@, lineseg((#,0,0), (#,1,0)));",
    "purge(@);",
    "purge(&);",
    "purge(~);",
    "display_form(@);",
    "display_origin(#, 0.5);",
    "display_clear();",
    "undo;",
];
const VALUES: &[&str] = &[
    "#",
    "-#",
    "(#, #)",
    "{#, #}",
    "\"a\\x1b#\"",
    "@",
    "{@}",
    "(@, current)",
    "@.\\1",
    "@ + @",
    "lineseg((0,0,0), (1,#,0))",
    "(point(#,0,0), label(\"p\"))",
];
/// Some names serve twice, and some hide built-in functions.
const INSTANCES: &[&str] = &["a", "b", "c", "t"];
const TYPES: &[&str] = &["t", "u", "f"];
const FUNCTIONS: &[&str] = &["f", "g", "f", "g", "label", "cast_1"];

fn filled(template: &str, rng: &mut Rng) -> String {
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let (mut text, subject) = (String::new(), [INSTANCES, TYPES, FUNCTIONS].map(&mut pick));
    for (at, sign) in template.char_indices() {
        // A name that starts a condition or a body is the one being defined.
        let is_subject = !template[..at].contains(sign)
            || template[..at].ends_with(['{', '(']) && sign != '~'
            || template[..at].ends_with("{ ");
        match sign {
            '#' => text += pick(&["0", "1", "2", "5"]),
            '@' => {
                text += if is_subject {
                    subject[0]
                } else {
                    pick(INSTANCES)
                }
            }
            '&' => text += if is_subject { subject[1] } else { pick(TYPES) },
            '~' => text += subject[2],
            '$' => text += &format!("\0{}\0", pick(VALUES)),
            other => text.push(other),
        }
    }
    let parts = text.split('\0').enumerate();
    let parts = parts.map(|(index, part)| {
        if index % 2 == 1 {
            filled(part, rng)
        } else {
            part.into()
        }
    });
    String::from_iter(parts)
}

/// What the project says to questions and to changes, none of which is kept.
fn answers(sitting: &mut Sitting) -> Vec<String> {
    let mut questions = Vec::new();
    for name in INSTANCES.iter().chain(&["current"]) {
        for question in [
            "N",
            "N.low",
            "N[1].low",
            "N.@1.high",
            "point?(N[1])",
            "point?(N)",
            "rdefault(N)",
        ] {
            questions.push(format!("print({});", question.replace('N', name)));
        }
        questions
            .extend(["0", "3", "(4, 1)"].map(|value| format!("{name} = {value}; print({name});")));
    }
    for name in TYPES {
        questions.extend([
            format!("print({name}?(2));"),
            format!("print(rdefault({name}));"),
        ]);
    }
    questions.extend(FUNCTIONS.iter().map(|name| format!("print({name}(2));")));
    let mut answers = vec![format!("{:?}", sitting.picture())];
    for question in questions {
        let error = sitting
            .file(&format!("if (true) then {{ {question} 1 / 0; }};"))
            .unwrap_err();
        answers.push(format!(
            "{question} {} {}",
            sitting.console.text, error.message
        ));
    }
    answers
}

#[test]
fn random_projects_are_rebuilt_by_their_source() {
    let seeds = std::env::var("GLIDE_SEEDS").map_or(25, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let (rng, mut sitting, mut program) =
            (&mut Rng::with_seed(seed), Sitting::new(), String::new());
        for step in 0..120 {
            let statement =
                filled(STATEMENTS[rng.usize(..STATEMENTS.len())], rng).replace(".\\1", ".@1");
            if sitting.file(&statement).is_ok() {
                program += &format!("{statement}\n");
            }
            if step % 30 != 29 {
                continue;
            }
            let export = sitting.language.export(&mut sitting.store).unwrap();
            let (source, context) = (export.text(), format!("{program}-----\n{}", export.text()));
            assert_eq!(export.omissions, [""; 0], "{context}");
            let mut rebuilt = Sitting::after(&source);
            for (before, after) in answers(&mut sitting).iter().zip(&answers(&mut rebuilt)) {
                assert_eq!(before, after, "{context}");
            }
            assert_eq!(rebuilt.source(), source);
        }
        assert!(program.lines().count() > 30, "{program}");
    }
}

#[test]
fn checking_comes_back_on_request_and_after_an_error() {
    let mut sitting =
        Sitting::after("instance n : int {n > 0}; checking(false); n = 0; checking(true);");
    sitting.refuses("n = -1;", "fails the condition");
    sitting.run("checking(false); n = -1; function f(x : unknown) { };");
    sitting.refuses("1 / 0;", "zero");
    sitting.refuses("n = -2;", "fails the condition");
}
