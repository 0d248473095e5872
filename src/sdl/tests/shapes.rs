use super::*;
use crate::drawing::FigureKind;

#[test]
fn individuals_are_equal_however_they_were_given() {
    Sitting::new().check(
        "point(0.1 + 0.2, 0.5, 0) => point(3,5,0,10)
        line((0,0,0), (2,2,0)) == line((7,7,0), (-1,-1,0)) => true
        plane((0,0,2), (5,5,1)) == plane((0,0,1), (1,0,1), (0,1,1)) => true
        boundary(seg(0,0,2,0), seg(0,2,2,0), seg(0,2,0,0)) == boundary((0,2,0), (2,0,0), (1,0,0), (0,0,0)) => true
        boundary((0,0,0), (2,2,0), (2,0,0), (0,2,0)); ?> cross or touch
        boundary((0,0,0), (2,0,0), (2,2,0), (0,2,1)); ?> in one plane
        boundary(seg(0,0,2,0), seg(3,0,0,2), seg(0,2,0,0)); ?> no end in common
        planeseg(boundary((0,0,0), (2,0,0), (0,2,0)), boundary((1,0,0), (3,0,0), (1,1,0))); ?> within the first
        shell(face((0,0,0), (1,0,0), (1,1,0), (0,1,0))); ?> not closed
        volume(cube(0,0,0,2), cube(1,1,1,2)); ?> within the first
        seg(1,1,1,1); ?> are the same
        weight(0); ?> greater than 0
        (form_measure(cube(0,0,0,2)), form_measure(volume(cube(0,0,0,3), cube(1,1,1,1)))) => (24.0, 26.0)
        form_size(cube(0,0,0,1) + cube(1,0,0,1) + cube(0,0,0,1)) => 2
        form_measure(line((0,0,0), (1,0,0))); ?> endless",
    );
}

#[test]
fn the_functions_of_section_7_3_11() {
    Sitting::new().check(
        r#"instance a, b, c : any; a = seg(0,0,4,0); b = seg(2,0,6,0); form_duplicate_into(c, a); form_sum(c, b); c.@1 => lineseg((0,0,0,1), (6,0,0,1))
        form_size(b); ?> b has been purged
        b = seg(2,0,6,0); form_difference(c, b); (form_measure(c), form_part_of(c, a), form_equals(c, a), nil?(b)) => (2.0, true, false, false)
        form_sym_difference(a, b); form_product(a, square(0,0,5)); form_maximal(a); (form_size(a), form_measure(a), nil?(b)) => (2, 3.0, true)
        attribute_add(a.@end, label("x")); attribute_add(a.@end, weight(2)); a.@2 => (lineseg((4,0,0,1), (5,0,0,1)), (weight(2), label("x")))
        attribute_add(a.@3, label("x")); ?> from 1 to 2
        attribute_add(a.@1, point(0,0,0)); ?> no place for lineseg * point
        instance p : point = point(1,2,3); attribute_add(p, label(1)); attribute_add(p, label(2)); form_duplicate(p) => {(point(1,2,3,1), {label(1), label(2)})}
        a = (label("bay"), weight(5)); form_add(a, (label("bay"), weight(3))); a.@1 => (label("bay"), weight(5))
        sort dots : point; instance d : dots; instance s : segs; s = d; ?> no place for point"#,
    );
}

#[test]
fn matching_counts_what_geometry_says_is_there() {
    Sitting::new().check(
        "instance s, left : any;
        function grid(n, k : int) : segs { grid = {seg(0,k,n,k), seg(k,0,k,n)}; if (k > 0) then { grid = grid + grid(n, k - 1); }; };
        form_matches(grid(5, 5), square(3,3,7)) => 55
        form_matches(grid(3, 3), {seg(0,0,2,0), seg(2,0,2,1), seg(2,1,0,1), seg(0,1,0,0)}) => 12
        s = {seg(0,0,4,0), seg(4,0,0,4), seg(0,4,0,0), seg(2,0,2,2), seg(2,2,0,2), seg(0,2,2,0)};
        form_matches(s, {seg(0,0,1,1), seg(1,1,2,0), seg(2,0,0,0)}) => 5
        s = {point(0,0,0), point(1,0,0), point(0,1,0), point(1,1,0), point(5,5,5)};
        form_matches(s, {point(0,0,0), point(0,9,0)}) => 6
        form_matches(s + line((7,0,0), (7,1,0)), {point(0,0,0), line((0,1,0), (1,1,0))}) => 4
        form_matches(s, seg(0,0,1,0)); ?> endlessly many
        form_matches(s, {seg(0,0,1,0), seg(0,0,0,1)}); ?> endlessly many
        form_matches(s, {seg(0,0,1,0), seg(0,1,1,1)}); ?> endlessly many
        form_matches(s, {point(0,0,0), point(0,0,1)}); ?> not in the plane",
    );
}

#[test]
fn labels_and_weights_must_be_matched_and_are_replaced() {
    Sitting::new().check(
        r#"instance s : any = {(square(0,0,4), weight(2)), (square(2,2,4), weight(1)), (label("left"), weight(1))};
        (form_matches(s, (square(0,0,1), weight(1))), form_matches(s, (square(0,0,1), weight(2))), form_matches(s, square(0,0,1))) => (3, 1, 0)
        instance once : any = {(square(0,0,1), weight(2)), (label("left"), weight(1))};
        (form_apply(s, once, (square(0,0,1), weight(3))), form_apply(s, once, nil)) => (true, false)
        s = {(point(5,5,0), {label("a"), label("b")}), seg(5,8,5,20), seg(8,5,8,8)};
        instance hook : any = {(point(0,0,0), label("a")), seg(0,1,-1,1)};
        form_apply(s, hook, face((0,0,0), (-1,0,0), (-1,1,0), (0,1,0)), 2) => false
        form_apply(s, hook, face((0,0,0), (-1,0,0), (-1,1,0), (0,1,0))) => true
        s == {(point(5,5,0), label("b")), seg(5,8,5,20), face((5,5,0), (8,5,0), (8,8,0), (5,8,0))} => true
        s = square(10,10,2); form_apply(s, square(0,0,1), seg(0,0,2,1)); s.@1 => lineseg((10,10,0,1), (14,12,0,1))"#,
    );
}

#[test]
fn a_volume_is_shown_as_a_closed_solid() {
    for (form, bodies, volume) in [
        ("volume(cube(0,0,0,3), cube(1,1,1,1))", 1, 26.0),
        ("volume(cube(0,0,0,2)) / volume(cube(1,1,1,2))", 2, 14.0),
        (
            "volume(cube(0,0,0,2)) - volume(cube(0,0,1,1)) - volume(cube(1,1,1,1))",
            1,
            6.0,
        ),
    ] {
        let mut sitting = Sitting::new();
        sitting.run(&format!("display_form({form});"));
        let scene = sitting.picture();
        assert_eq!(scene.bodies.len(), bodies, "{form}");
        let shown: f64 = scene.bodies.iter().map(|body| body.solid.volume()).sum();
        assert!((shown - volume).abs() < 1e-9, "{form}: {shown}");
    }
}

#[test]
fn a_plot_has_the_weights_and_labels() {
    let mut sitting = Sitting::new();
    sitting.run("plot_form((seg(0,0,4,2), weight(3), {label(\"b\"), label(\"a\")}));");
    let [line, label] = &sitting.console.plots[0].figures[..] else {
        panic!("not two figures")
    };
    let (at, text) = (glam::dvec3(2.0, 1.0, 0.0), "a b".into());
    assert_eq!(
        (line.weight, &label.shape),
        (3.0, &FigureKind::Label { at, text })
    );
}
