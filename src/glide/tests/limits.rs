//! Programs that are very deep, long or wasteful.

use super::*;

#[test]
fn nesting_is_limited_and_long_lists_are_not() {
    let nested = |open: &str, close: &str, depth| {
        format!("WRITE {}1{};", open.repeat(depth), close.repeat(depth))
    };
    let work = move || {
        for (open, close) in [
            ("(", ")"),
            ("BEGIN ", " END"),
            ("- ", ""),
            ("ABS(", ")"),
            ("IF TRUE THEN ", ""),
        ] {
            assert_eq!(Sitting::new().file(&nested(open, close, 256)).unwrap(), "1");
            for depth in [257, 100_000] {
                let error = Sitting::new()
                    .file(&nested(open, close, depth))
                    .unwrap_err();
                assert!(error.message.contains("256"), "{open} {error}");
            }
        }
    };
    // An unoptimized build's frames are too large for the stack that a test is given.
    std::thread::Builder::new()
        .stack_size(8 << 20)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
    assert_eq!(
        Sitting::new().file(&nested("1+", "", 30_000)).unwrap(),
        "30001"
    );
    assert_eq!(
        Sitting::new()
            .file(&nested("IF FALSE THEN 0 ELSE ", "", 5_000))
            .unwrap(),
        "1"
    );
    let deep_sets =
        "ITEM s; s←{}; FOR i TO 20000 DO s←{s}; WRITE NUMELS OF s; COPY s = {1}; s←NULL;";
    assert_eq!(Sitting::new().file(deep_sets).unwrap(), "0");
}

#[test]
fn a_lexeme_is_whole_wherever_a_piece_of_the_file_ends() {
    for padding in 4070..4100 {
        let source = format!("{}WRITE 1.5E-3,'it''s ←' ! a, b;,2↑3;", " ".repeat(padding));
        assert_eq!(Sitting::new().file(&source).unwrap(), "0.0015it's ←8");
    }
    let long_comment = format!("WRITE 1 ! {};+2;", "words ".repeat(5000));
    assert_eq!(Sitting::new().file(&long_comment).unwrap(), "3");
}

#[test]
fn garbage_does_not_pile_up_within_a_statement() {
    let mut sitting = Sitting::new();
    let program = "ATTRIB TEXT note; ITEM kept; FOR i TO 5000 DO BEGIN
        FORM part = {note←'text'; column(5,i,1)}; kept←{COPY part = {i \\i}; COPY part = {}} END;";
    sitting.file(program).unwrap();
    assert!(
        sitting.store.page_count() < 100,
        "{}",
        sitting.store.page_count()
    );
}
