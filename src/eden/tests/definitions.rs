//! Cycles, history, the project, the prompt and the limits.

use super::Sitting;
use crate::language::Language;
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
    assert_eq!(sitting.run("(print a)"), "3");
}

#[test]
fn only_what_has_changed_is_evaluated_and_only_once() {
    let mut sitting = Sitting::after(
        "int : x l r top sign far\nx = 1\ntop = print(l + r)\nl = x + 1, r = l * x\n\
         sign = if x > 0 then 1 else -1\nfar = print(sign * 100)",
    );
    assert_eq!(sitting.run("x = 2"), "9");
    assert_eq!(sitting.run("x = -3"), "4 -100");
}

#[test]
fn a_long_chain_needs_no_stack_to_be_defined_updated_or_read_back() {
    let names: String = (0..=5000).map(|n| format!(" x{n}")).collect();
    let links: String = (1..=5000)
        .rev()
        .map(|n| format!("x{n} = x{} + 1\n", n - 1))
        .collect();
    let mut sitting = Sitting::after(&format!("int :{names}\n{links}x0 = 5"));
    let error = sitting.attempt("x0 = x5000").unwrap_err();
    assert!(error.message.contains("(4990 more)"), "{error}");
    sitting.reopen();
    assert_eq!(sitting.run("(print x5000)"), "5005");
}

#[test]
fn history_goes_back_and_forth_without_running_actions_again() {
    let mut sitting = Sitting::after(
        "int : x n\nx = 1, n = 0\na = action(strcat(\"n = \", itoa(10 * x)))\np = writef(x)",
    );
    assert_eq!(
        sitting.run("n = 7\n(mark 'one) x = 2\n(mark 'two) (back 'one) (print n)"),
        "2 1 7"
    );
    assert_eq!(
        sitting.run("(undo) (print n) (clear) (back 'two) (print [x, n])"),
        "2 20 (2 20)"
    );
    sitting.reopen();
    assert_eq!(sitting.run("(back 'one) x = 3\n(print n)"), "1 3 30");
    sitting.refuses("(back 'three)", "the marks are ONE TWO");
    sitting.refuses("(progn (setq x 5) (undo))", "whole statements");
}

#[test]
fn a_project_written_as_source_is_rebuilt_the_same() {
    let mut sitting = Sitting::after(include_str!("../../../examples/bookcase.lsp"));
    sitting.run("(mark 'small) width = 1400\n(OpenWin 'a/b) int : x\nx = (abs (- 3))\n(setq s '(\"\\n\" . 0.1))");
    let source = sitting.source();
    let mut rebuilt = Sitting::new();
    assert_eq!(rebuilt.run(&source), "");
    assert_eq!(rebuilt.source(), source);
    assert_eq!(
        rebuilt.run("(print bays) (OpenWin 'a/b) (print s)"),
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
        sitting.run("(OpenWin 'S1) (print h) (back 'first) (print w)"),
        "(2.5 1.0) 1.5"
    );
    put(&mut sitting, "version", "2");
    assert!(
        sitting
            .attempt("(print 1)")
            .unwrap_err()
            .message
            .contains("version 2")
    );
}

#[test]
fn at_the_prompt_an_open_bracket_waits_and_a_mistake_costs_its_line() {
    let mut sitting = Sitting::after("point : p");
    assert_eq!(sitting.line("p = [1, ; across"), "");
    assert_eq!(sitting.eden.prompt(), ">   ");
    assert_eq!(sitting.line("2]"), "$ (1.0 2.0)\n");
    assert!(
        sitting
            .line("p = [3, 4], p = q, p = [5, 6]")
            .starts_with("? Q is not declared")
    );
    assert_eq!(sitting.line("p"), "$ (3.0 4.0)\n");
    assert!(sitting.line("HELP;").contains("WIREFRAME"));
    assert_eq!(sitting.line("(why p)"), "P = (3.0 4.0)\n");
}

#[test]
fn limits_are_refused_and_an_endless_loop_can_be_stopped() {
    let mut sitting =
        Sitting::after("int : x\nx = 1\n(defun down (n) (if (> n 0) (1+ (down (1- n))) 0))");
    assert_eq!(sitting.run("(print (down 9999))"), "9999");
    assert_eq!(
        sitting.run(&format!(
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
    assert_eq!(sitting.run("(print x)"), "1");
}
