use super::*;

const EVERYTHING: &str = r#"
type odd : int {odd % 2 == 1 // not even
}; default odd = 3;
type pair : (left : odd) * (right : string[]);
instance p : pair = (1, {"a \"b\" é", ""}); instance c : char = '\n'; instance r : real {r > 0.0} = 0.1 + 0.2;
instance gone : int = 1; purge(gone); instance d : boolean; default d = true;
sort odd_one : (inner : point) * label; sort inner : line; instance o : odd_one = (point(1,1,1,3), {label(1), label(1.0), label('1')});
sort rest : boundary + plane + shell; instance q : rest = {cube(0,0,0,1), plane((1,2,3), (1,1,1)), boundary((0,0,0), (1,0,1), (0,1,2))};
instance a : any = volume(cube(0,0,0,3), cube(1,1,1,1)) / volume(cube(2,2,2,2)) + (line((0,0,0), (1,2,3)), weight(0.25), label("x"));
form_add(a, face((0,0,0),(3,0,0),(3,3,0),(0,3,0)) - face((1,1,0),(2,1,0),(2,2,0),(1,2,0)));
square(0,0,1); display_form(a); display_origin(5, 6.5);"#;

const QUESTIONS: &str = "print(p.right); print(c); print(r == 0.1 + 0.2); print(nil?(gone)); print(d); print(rdefault(odd));
print(o); print(q); print(a); print(form_size(current)); print(inner?(line((0,0,0), (1,0,0))));";

#[test]
fn everything_is_kept_in_the_project_and_can_be_written_as_source() {
    let mut sitting = Sitting::after(&prelude());
    sitting.run(EVERYTHING);
    let (answers, listing) = (sitting.run(QUESTIONS), sitting.source());
    sitting.reopen();
    assert_eq!(sitting.run(QUESTIONS), answers);
    sitting.refuses("p = (2, nil);", "fails the condition");

    let mut rebuilt = Sitting::new();
    assert_eq!(rebuilt.source(), "");
    rebuilt.run(&listing);
    assert_eq!(
        (rebuilt.source(), rebuilt.run(QUESTIONS)),
        (listing, answers)
    );
}

#[test]
fn a_failed_statement_changes_nothing_and_undo_takes_back_another() {
    let mut sitting = Sitting::after(&prelude());
    sitting.run("instance a : segs = square(0,0,1); function spoil() { form_add(a, seg(5,5,6,6)); sort segs : point; display_form(a); 1 / 0; };");
    let before = sitting.source();
    let error = sitting.file("\nspoil();").unwrap_err();
    assert_eq!(error.notes, ["in spoil, called from case:2:1"]);
    assert_eq!(sitting.source(), before);
    sitting.run("form_add(a, seg(0,0,9,0)); undo;");
    assert_eq!(sitting.source(), before);
}

#[test]
fn a_form_that_is_changed_piecemeal_reads_back_and_stays_small() {
    let (mut sitting, mut rng) = (Sitting::after(&prelude()), fastrand::Rng::with_seed(9));
    sitting.run("instance a : segs;");
    for step in 0..1500 {
        let (x, y) = (rng.u8(..40), rng.u8(..30));
        let change = [
            "form_sum",
            "form_sum",
            "form_difference",
            "form_sym_difference",
        ][rng.usize(..4)];
        sitting.run(&format!(
            "{change}(a, seg({x},{y},{},{y}));",
            x + rng.u8(1..9)
        ));
        if step % 100 == 99 {
            let known = sitting.run("print(a);");
            sitting.reopen();
            assert_eq!(sitting.run("print(a);"), known, "step {step}");
        }
    }
    let shelf = crate::model::containers::TextMap(crate::model::layout::root::SDL);
    assert!(shelf.entries(&mut sitting.store).unwrap().len() < 500);
}

#[test]
fn version_1_of_the_shelf_can_be_read() {
    let (mut sitting, shelf) = (
        Sitting::new(),
        crate::model::containers::TextMap(crate::model::layout::root::SDL),
    );
    for (key, text) in [
        ("version", "1"),
        (
            "function twice",
            "3 old.sdl\nfunction twice(x : int) : int { twice = 2*x; }",
        ),
        ("instance a", "(marks : sort((point*label)))"),
        ("value a", "form 1 2 point label 0 "),
        (
            "value a 1",
            "0 2 point 1/2 0 0 1 label string 3 a b 0 point 2 0 0 1 label int 7 0 ",
        ),
        ("value a 2", "1 point 2 0 0 1 label int 7 0 0 "),
    ] {
        shelf.set(&mut sitting.store, key, Some(text)).unwrap();
    }
    sitting.store.end_statement().unwrap();
    assert_eq!(
        sitting.run("print(((twice(4), a)));"),
        "(8, {(point(1,0,0,2), label(\"a b\"))})\n"
    );
}

#[test]
fn a_stored_text_that_is_nested_without_limit_is_damage() {
    let nested = |inner| format!("{}{inner}{}", "(".repeat(5000), ")".repeat(5000));
    let function = format!("1 f.sdl\nfunction f() {{ {}; }}", nested("1"));
    for (key, text, statement) in [
        ("type t", nested("int"), "instance a : t;"),
        ("function f", function, "f();"),
    ] {
        let mut sitting = Sitting::new();
        let texts = crate::model::containers::TextMap(crate::model::layout::root::SDL);
        texts.stamp_version(&mut sitting.store).unwrap();
        texts.set(&mut sitting.store, key, Some(&text)).unwrap();
        sitting.store.end_statement().unwrap();
        let error = sitting.file(statement).unwrap_err();
        assert_eq!(error.kind, crate::diagnostic::ErrorKind::Damaged, "{key}");
    }
}
