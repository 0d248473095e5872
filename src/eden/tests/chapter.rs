//! What the chapter says of the language, section by section. Values are its own, or arithmetic.

use super::{Sitting, check_values};
use crate::language::Language;

#[test]
fn the_dialogue_of_section_5_21_is_answered_as_printed() {
    let mut sitting = Sitting::after("int : x real : b");
    for (line, answer) in [
        ("x = 34", "$ 34"),
        ("p = writef(x)", "$ 34"),
        ("x = 9", "$ 9 9"),
        ("b = sin(0.56)", "$ 0.531186"),
        ("p = writex : b (x)", "$ 9"),
        ("b = 12.9", "$ 12.9 9"),
        ("x = 10", "$ 10"),
    ] {
        assert_eq!(sitting.line(line).trim_end(), answer);
    }
}

#[test]
fn formulas_may_be_conventional_or_lisp() {
    check_values(
        "real : a b c d e\nint : i x$ y£ z%\nframe : Alan\na = 2, b = 3, c = 4, d = 5, e = 6, i = 7",
        r#"
        a*b* (c+d)/e => 9.0
        (* a b (/ (+ c d) e)) => 9.0
        1 + (- a b) - (- a) + (abs -3) => 5.0
        56.8*log (0.67) => -22.7471
        -a^2 + 2^3^2 => 508.0
        i/2 - -1 => 4
        a-sin(0)-b => -1.0
        (5 6) => (5 6)
        (5 -6) => (5 -6)
        [1 -2, 3 - 1, a] => (1 -2 2 2.0)
        [360, Alan, "Erica", [6 7 8]] => (360 @ "Erica" (6 7 8))
        Projn[[[0, 0], [1, 2]], 2] => (1 2)
        [x$, y£, z%] => (@ @ @)
        ['a, 'B, '5] => (A B 5)
        car(cdr [1, 2]) => 2
        if a < b and not b >= c or i /= 7 then "y" else "n" => "y"
        if a - 2 then 1 else if i then 2 else 3 => 2
        if a > 1 then 1 else x$ => 1
        if x$ > 1 then 1 else 2 => @
        if a > 9 then 1 => @
        x$ + 1 => @
        [1e6, 0.00001234, 123456.7, 0.1 + 0.2, -0.0, 999999.9] => (1.0e+06 1.234e-05 123457.0 0.3 0.0 1.0e+06)
        "#,
    );
}

#[test]
fn autolisp_has_its_arithmetic_strings_and_lists() {
    check_values(
        "(defun fact (n) (if (zerop n) 1 (* n (fact (1- n)))))\n\
         (defun sum-of (all / total) (setq total 0) (foreach n all (setq total (+ total n))))",
        r#"
        fact(10) + sum-of([1, 2, 3]) => 3628806
        [rem(-7, 2), gcd(81, 57), fix(-2.7), max(1, 2.5), expt(2, 10), lsh(2, -1), logand(7, 5)] => (-1 3 -2 2.5 1024 1 5)
        [atan(1) * 4, atan(-1, 0), sqrt(2), exp(1)] => (3.14159 -1.5708 1.41421 2.71828)
        (strcat (substr "abcde" 2 2) (strcase "x") (itoa 3) (rtos 2.5 2 2) (chr 34)) => "bcX32.50\""
        [atoi("12.9a"), atof("1e2x"), strlen("größe"), ascii("A"), read("(a . 1)")] => (12 100.0 5 65 (A . 1))
        (mapcar '+ '(1 2) '(10 20 30)) => (11 22)
        (mapcar '(lambda (x) (* x x)) (list 2 @)) => (4 @)
        (apply 'max (append '(1) nil '(5 2))) => 5
        (list (cadr '(1 2)) (last '(1 2)) (nth 5 '(1)) (member 2 '(1 2 3)) (reverse '(1 2))) => (2 2 nil (2 3) (2 1))
        (subst 'z 'a (cdr (assoc 2 '((1 a) (2 a b))))) => (Z B)
        (cond ((equal 1 1.01) 'same) ((equal 1 1.01 0.1) 'near) (T 'far)) => NEAR
        (eval (cons '+ (range 1 4))) => 10
        "#,
    );
}

#[test]
fn every_graph_and_frame_function_of_section_5_33() {
    check_values(
        "LLreal : m\nm = [[1, 2], [3, 4]]",
        r#"
        pedge('a, 'b, 'c, 'd) => ((A B) (B C) (C D))
        cedge('a, 'b, 'c, 'd) => ((A B) (B C) (C D) (D A))
        cgraph('a, 'b, 'c, 'd) => ((A B) (A C) (A D) (B C) (B D) (C D))
        complex(isomorph("BOX", pedge("a", "b"))) => ((BOXA BOXB))
        extrude(pedge("a", "b")) => (("a" "b") ("ea" "eb") ("a" "ea") ("b" "eb"))
        Vsum([1, 2], [3, 4]) => (4 6)
        Vdiff([1, 2], [3, 4.5]) => (-2.0 -2.5)
        Vtrans(m, [10, 20]) => ((11.0 22.0) (13.0 24.0))
        Vscale(m, 2) => ((2.0 4.0) (6.0 8.0))
        Vshear([1, 2], [3, 4]) => (3 8)
        SProd([1, 2], [3, 4]) => 11
        [InnerProd([1, 2], [3, 4]), InnerProd(m, m)] => (11 30.0)
        transpose([[1, 2, 3], [4, 5, 6]]) => ((1 4) (2 5) (3 6))
        matrix-add(m, m) => ((2.0 4.0) (6.0 8.0))
        matrix-product(m, [[1], [1]]) => ((3.0) (7.0))
        Mshear(m, [10, 100]) => ((10.0 200.0) (30.0 400.0))
        Vect-transform(m, [1, 0]) => (1.0 3.0)
        rotV([1, 0], pi/2, "z") => (0.0 1.0)
        rotV([0, 1, 0], pi/2, 'x) => (0.0 0.0 1.0)
        rotobj([[0, 0, 1], [1, 0, 0]], pi/2, 2) => ((1.0 0.0 0.0) (0.0 0.0 -1.0))
        object(m, [2, 3], [1, 1]) => ((3.0 7.0) (7.0 13.0))
        [distance([0, 0], [3, 4]), angle([1, 1], [1, 0])] => (5.0 4.71239)
        [inters([0, 0], [2, 2], [0, 2], [2, 0]), inters([0, 0], [1, 0], [5, 1], [5, 2])] => ((1.0 1.0) nil)
        inters([0, 0], [1, 0], [5, 1], [5, 2], nil) => (5.0 0.0)
        "#,
    );
}

#[test]
fn a_frame_names_its_points_and_an_equivalent_has_their_values() {
    let mut sitting = Sitting::after(
        "LLreal : box\nLreal : AB BC\nAB = ['a, 'b], BC = ['b, 'c]\nbox = [AB, BC]\n\
         point : a b c\nframe : boxf basef\nboxf = complex(box)\na = [0, 0], b = [1, 0]\nbasef = boxf",
    );
    assert_eq!(
        sitting.run("(print boxf) (print (cadr basef))"),
        "((A B) (B C)) ((1.0 0.0) @)"
    );
    assert!(sitting.console.warnings.is_empty());
    assert_eq!(
        sitting.run("c = [1, 1, 1]\n(print (cadr basef))"),
        "((1.0 0.0 0.0) (1.0 1.0 1.0))"
    );
    assert!(sitting.console.warnings[0].message.contains("padded"));
    sitting.refuses("a = car(car(basef))", "A -> BASEF -> A");
}

#[test]
fn graphs_are_combined_by_listing_them() {
    let script = "LLstr : both\nboth = [pedge(\"a\", \"b\"), pedge(\"c\", \"d\")]\n(print both)";
    assert_eq!(Sitting::new().run(script), r#"(("a" "b") ("c" "d"))"#);
}

#[test]
fn types_are_checked_in_every_branch_and_every_dependant() {
    let mut sitting = Sitting::after(
        "int : i\nreal : r\nstr : s\nLint : l\nframe : f\nqatom : q\nq = 'a\ni = r * 2",
    );
    sitting.refuses("i = if r > 0 then 1 else \"one\"", "cannot hold \"one\"");
    sitting.refuses("i = s", "I is INT, and S is STR");
    sitting.refuses("r = 1.5", "I is of type INT, and cannot hold 3.0");
    sitting.refuses("l = [1, 2.5]", "cannot hold");
    sitting.refuses("f = 1", "cannot hold");
    sitting.refuses("rael : x", "did you mean REAL?");
    sitting.run("(defun even (n) (= 0 (rem n 2)))\neven : n\nn = 4");
    sitting.refuses("n = 3", "3 is not EVEN");
}

#[test]
fn a_declared_name_hides_a_built_in_one_with_a_warning() {
    let mut sitting = Sitting::after("real : x\nx = pi\nreal : pi t\npi = 3");
    assert_eq!(sitting.run("(print (cond (nil 1) (T x)))"), "3.0");
    assert_eq!(sitting.console.warnings.len(), 2);
    assert_eq!(
        sitting.run("x = sin(0)\n(defun sin (x) 7)\n(print x) (undo) (print x)"),
        "7.0 0.0"
    );
}

#[test]
fn dload_assumes_the_ending_and_reads_in_place() {
    let mut sitting = Sitting::new();
    sitting.files = vec![
        ("one.lsp", "(print 1)\nDload (\"two\")\n(print 3)"),
        ("two.eden", "(print 2)"),
        ("self.lsp", "(Dload \"self\")"),
    ];
    assert_eq!(sitting.run("(Dload \"one\"), (print 4)"), "1 2 3 4");
    sitting.refuses(
        "(Dload \"none\")",
        "case.eden:1:1: none.lsp: there is no such file",
    );
    sitting.refuses("(Dload \"self\")", "32 deep");
}

const WINDOWS: &str = r#"
(OpenWin 'S1)
  LLstr : face$
  face$ = cedge (["a", "b", "c", "d"])
  (OpenWin 'S2)
     point : a b c d O
     O = [0.0, 0.0, 0.0]
     a = vsum (O, [-0.5, -0.5, 0.0])
     b = vsum (a, [1.0, 0.0, 0.0])
     c = vsum (b, [0.0, 1.0, 0.0])
     d = vsum (a, [0.0, 1.0, 0.0])
     (OpenWin 'S3)
       frame : faceF faceG
       Real_vector : scale origin
       faceF = complex (face$)
       Origin = [100.0, 100.0, 0.0]
       scale = [20.0, 30.0, 0.0]
       faceG = object(faceF, scale, origin)
     (CloseW 'S3)
  (CloseW 'S2)
(CloseW 'S1)
"#;

#[test]
fn a_window_inherits_until_it_declares_its_own() {
    let mut sitting = Sitting::after(WINDOWS);
    let corner = "(print (caar faceG))";
    assert_eq!(
        sitting.run(&format!(
            "(OpenWin 'S1/S2) O = [1, 0, 0]\n(OpenWin 'S3) {corner}"
        )),
        "(110.0 85.0 0.0)"
    );
    assert_eq!(sitting.eden.prompt(), "S1/S2/S3> ");
    sitting.refuses("a = [0, 0, 0]", "cannot be redefined from /S1/S2/S3");
    sitting.refuses("(CloseW 'S1)", "not S1");
    assert_eq!(
        sitting.run(&format!("point : a\n{corner} a = [0, 0, 0]\n{corner}")),
        "@ (100.0 100.0 0.0)"
    );
    assert_eq!(sitting.run("(CloseW 'S3) (print a)"), "(0.5 -0.5 0.0)");
    sitting.refuses("(print faceG)", "window /S1/S2/S3 has one");
}

#[test]
fn an_instance_of_a_remote_window_is_independent_of_it() {
    let mut sitting = Sitting::after(&format!("int : a\na = 1\n{WINDOWS}"));
    sitting.run(
        "(OpenWin 'far) (CopyWin 'S3 'copy) (OpenWin '/S1/S2) O = [9, 9, 9]\n(OpenWin '/far/copy)",
    );
    assert_eq!(
        sitting.run("(print (caar faceG)) O = [1, 0, 0]\n(print (caar faceG))"),
        "(90.0 85.0 0.0) (110.0 85.0 0.0)"
    );
    assert_eq!(sitting.run("(OpenWin '/S1/S2) (print O)"), "(9.0 9.0 9.0)");
}

#[test]
fn constraints_warn_counter_or_refuse() {
    let mut sitting = Sitting::after(
        "int : x y\nx = 0, y = 0\nw = if x > 5 then warn(\"x is \", x)\n\
         c = if x > 10 then y = x - 10 else y = 0\nr = if y > 50 then refuse(\"too far\")",
    );
    assert_eq!(sitting.run("x = 6, x = 30\n(print y)"), "20");
    let warnings = sitting
        .console
        .warnings
        .iter()
        .map(|warning| &warning.message);
    assert_eq!(warnings.collect::<Vec<_>>(), ["x is 6", "x is 30"]);
    sitting.run("p = writef(x)");
    sitting.refuses("x = 100", "too far");
    assert_eq!(sitting.console.text, "");
    assert_eq!(sitting.run("(print [x, y])"), "(30 20)");
    sitting.refuses("a = action(strcat(\"y = \", itoa(-1 - y)))", "never settle");
}

#[test]
fn actions_write_definitions_and_numbered_series() {
    let mut sitting = Sitting::after(
        "int : n\nn = 3\nframe : all\nall = graph(\"p\", n, \"x*x\", 0, 4)\n\
         s = series(\"h\", n, \"real\", \"p#[2] + #\")\na = action([\"int : made\", \"made = n + 1\"])",
    );
    assert_eq!(
        sitting.run("(print [all, p2, h3, made])"),
        r#"(("p1" "p2" "p3") (2.0 4.0) 19.0 4)"#
    );
    assert_eq!(
        sitting.run("n = 5\n(print [p2, h5]) n = 2\n(print [p2, p3, h5])"),
        "((1.0 1.0) 21.0) ((4.0 16.0) @ @)"
    );
    assert_eq!(
        sitting.run("c = action('(made = n * 10))\n(print made)"),
        "20"
    );
    sitting.refuses("b = action(\"n = \")", "in the action B");
}
