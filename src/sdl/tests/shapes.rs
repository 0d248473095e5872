use super::*;
use crate::drawing::FigureKind;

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
        let mut sitting = Sitting::after(&prelude());
        sitting.run(&format!("display_form({form});"));
        let scene = sitting.picture();
        assert_eq!(scene.bodies.len(), bodies, "{form}");
        let shown: f64 = scene.bodies.iter().map(|body| body.solid.volume()).sum();
        assert!((shown - volume).abs() < 1e-9, "{form}: {shown}");
    }
}

#[test]
fn a_plot_has_the_weights_and_labels() {
    let mut sitting = Sitting::after(&prelude());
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
