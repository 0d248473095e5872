//! Cycles, history, the project, the prompt and the limits.

use super::Sitting;
use crate::diagnostic::ErrorKind;
use crate::drawing::PictureChange;
use crate::interrupt::Interrupt;
use crate::language::{Language, Progress};
use crate::model::containers::TextMap;
use crate::model::layout::root;

#[test]
fn a_cycle_is_refused_with_its_path_however_it_closes() {
    let mut sitting =
        Sitting::after("int : a b c\nstr : s\na = b + 1\nb = c + 1\n(defun f (x) (+ x a))");
    sitting.refuses("c = c", "C -> C");
    sitting.refuses("c = if 0 then a else 1", "C -> A -> B -> C");
    sitting.refuses("c = f(1)", "C -> A -> B -> C");
    sitting.run("c = eval(read(s))\ns = \"1\"");
    sitting.refuses("s = \"a\"", "would depend on itself");
    assert_eq!(sitting.run_flat("(print a)"), "3");
}

#[test]
fn only_what_has_changed_is_evaluated_and_only_once() {
    let mut sitting = Sitting::after(
        "int : x l r top sign far\nx = 1\ntop = print(l + r)\nl = x + 1, r = l * x\n\
         sign = if x > 0 then 1 else -1\nfar = print(sign * 100)",
    );
    assert_eq!(sitting.run_flat("x = 2"), "9");
    assert_eq!(sitting.run_flat("x = -3"), "4 -100");
}

#[test]
fn a_long_chain_needs_no_stack_to_be_defined_updated_or_read_back() {
    let names: String = (0..=5000).map(|n| format!(" x{n}")).collect();
    let links: String = (1..=5000)
        .rev()
        .map(|n| format!("x{n} = x{} + 1\n", n - 1))
        .collect();
    let mut sitting = Sitting::after(&format!("int :{names}\n{links}x0 = 5"));
    let error = sitting.file("x0 = x5000").unwrap_err();
    assert!(error.message.contains("(4990 more)"), "{error}");
    sitting.reopen();
    assert_eq!(sitting.run_flat("(print x5000)"), "5005");
}

#[test]
fn history_goes_back_and_forth_without_running_actions_again() {
    let mut sitting = Sitting::after(
        "int : x n\nx = 1, n = 0\na = action(strcat(\"n = \", itoa(10 * x)))\np = writef(x)",
    );
    assert_eq!(
        sitting.run_flat("n = 7\n(mark 'one) x = 2\n(mark 'two) (back 'one) (print n)"),
        "2 1 7"
    );
    assert_eq!(
        sitting.run_flat("(undo) (print n) (clear) (back 'two) (print [x, n])"),
        "2 20 (2 20)"
    );
    sitting.reopen();
    assert_eq!(sitting.run_flat("(back 'one) x = 3\n(print n)"), "1 3 30");
    sitting.refuses("(back 'three)", "the marks are ONE TWO");
    sitting.refuses("(progn (setq x 5) (undo))", "whole statements");
}

#[test]
fn a_project_written_as_source_is_rebuilt_the_same() {
    let mut sitting = Sitting::after(include_str!("../../../examples/bookcase.lsp"));
    sitting.run("(mark 'small) width = 1400\n(OpenWin 'a/b) int : x\nx = (abs (- 3))\n(setq s '(\"\\n\" . 0.1))");
    let source = sitting.source();
    let mut rebuilt = Sitting::new();
    assert_eq!(rebuilt.run_flat(&source), "");
    assert_eq!(rebuilt.source(), source);
    assert_eq!(
        rebuilt.run_flat("(print bays) (OpenWin 'a/b) (print s)"),
        r#"2 ("\n" . 0.1)"#
    );
    assert_eq!(Sitting::new().source(), "");
}

#[test]
fn version_1_of_the_stored_form_is_read_and_later_ones_are_refused() {
    let mut sitting = Sitting::new();
    let put = |sitting: &mut Sitting, key, text| {
        TextMap(root::EDEN)
            .set(&mut sitting.store, key, Some(text))
            .unwrap();
        sitting.store.end_statement().unwrap();
        sitting.reopen();
    };
    for (key, text) in [
        ("version", "1"),
        ("function HALF", "1 FUNCTION (LAMBDA (X) (/ X 2))"),
        ("/W", "2 REAL 5.0"),
        ("/S1/", "3 WINDOW @"),
        ("/S1/H", "4 LREAL (LIST (HALF W) 1)"),
        ("mark FIRST", "/W\t2 REAL 1.5\n"),
    ] {
        put(&mut sitting, key, text);
    }
    assert_eq!(
        sitting.run_flat("(OpenWin 'S1) (print h) (back 'first) (print w)"),
        "(2.5 1.0) 1.5"
    );
    put(&mut sitting, "version", "2");
    assert!(
        sitting
            .file("(print 1)")
            .unwrap_err()
            .message
            .contains("version 2")
    );
}

#[test]
fn at_the_prompt_an_open_bracket_waits_and_a_mistake_costs_its_line() {
    let mut sitting = Sitting::after("point : p");
    assert_eq!(sitting.line("p = [1, ; across").unwrap(), "");
    assert_eq!(sitting.language.prompt(), ">   ");
    assert_eq!(sitting.line("2]").unwrap(), "$ (1.0 2.0)\n");
    assert!(
        sitting
            .line("p = [3, 4], p = q, p = [5, 6]")
            .unwrap_err()
            .to_string()
            .starts_with("? Q is not declared")
    );
    assert_eq!(sitting.line("p").unwrap(), "$ (3.0 4.0)\n");
    assert!(sitting.line("HELP;").unwrap().contains("WIREFRAME"));
    assert_eq!(sitting.line("(why p)").unwrap(), "P = (3.0 4.0)\n");
}

#[test]
fn limits_are_refused_and_an_endless_loop_can_be_stopped() {
    let mut sitting =
        Sitting::after("int : x\nx = 1\n(defun down (n) (if (> n 0) (1+ (down (1- n))) 0))");
    assert_eq!(sitting.run_flat("(print (down 9999))"), "9999");
    assert_eq!(
        sitting.run_flat(&format!(
            "x = {}1{}\n(print x)",
            "(".repeat(250),
            ")".repeat(250)
        )),
        "1"
    );
    sitting.refuses("x = down(10000)", "10000 deep");
    for deep in ["(", "[", "-", "'", "not ", "1-1+", "2^", "if 1 then "] {
        sitting.refuses(&format!("x = {}1", deep.repeat(5000)), "256 deep");
    }
    sitting.refuses(
        "((lambda (l) (repeat 300 (setq l (list l)))) 1)",
        "256 deep",
    );
    sitting.refuses(
        "((lambda (l) (repeat 99 (setq l (list l l)))) 1)",
        "at most 16777216",
    );
    sitting.refuses("x = 3037000500 * 3037000500", "overflow");
    sitting.patience = 20;
    sitting.refuses("(progn (setq x 2) (while T))", "stopped");
    assert_eq!(sitting.run_flat("(print x)"), "1");
}

/// A design with a picture, in which evaluating `x` takes `n` million turns of a loop.
const COSTLY: &str = "int : n x\nframe : d\n(defun spin (k) (repeat k 0) k)\n\
    n = 1\nx = spin(n * 1000000)\nd = wireframe([[0, 0], [1, 1]])";

#[test]
fn a_reopened_design_is_evaluated_in_slices_and_control_c_puts_it_off() {
    let mut sitting = Sitting::after(&format!("{COSTLY}\nn = 4"));
    sitting.reopen();
    assert!(sitting.picture().figures.is_empty());
    sitting.patience = 3;
    assert_eq!(sitting.file("(print x)").unwrap_err().message, "stopped");
    let progress = sitting
        .language
        .run(&mut sitting.store, &mut sitting.console);
    assert!(matches!(progress, Progress::Idle), "{progress:?}");
    sitting.patience = usize::MAX;
    assert_eq!(sitting.run("(print x)"), "4000000\n");
    let change = sitting.language.picture_change(&mut sitting.store);
    assert!(matches!(change, Ok(PictureChange::Replaced(scene)) if scene.figures.len() == 1));
}

#[test]
fn drawing_after_a_stopped_undo_or_a_reopening_heeds_the_interrupt() {
    let mut sitting = Sitting::after(&format!("{COSTLY}\nn = 0"));
    sitting.patience = 5;
    assert_eq!(sitting.file("(undo)").unwrap_err().message, "stopped");
    assert!(sitting.picture().figures.is_empty());

    sitting.reopen();
    let interrupt = Interrupt::default();
    interrupt.raise();
    sitting.store.set_interrupt(Some(interrupt));
    let error = sitting.language.picture(&mut sitting.store).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Interrupted);
    sitting.patience = usize::MAX;
    assert_eq!(sitting.run("(print x)"), "1000000\n");
}
