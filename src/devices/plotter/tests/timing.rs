use super::super::arm::Event;
use super::*;

const ACCELERATION: f64 = 0.4 * 9806.65;

fn seconds_for(before: &str, instructions: &str) -> f64 {
    let seconds = |bytes: &str| run(Model::Hp9872, bytes).plot().tally.seconds;
    seconds(&format!("{before}{instructions}")) - seconds(before)
}

#[test]
fn a_move_takes_the_time_of_its_longer_axis() {
    let near = |a: f64, b: f64| assert!((a - b).abs() < 1e-9, "{a} is not {b}");
    near(
        seconds_for("PA0,0;", "PA14400,9000;"),
        1.0 + 360.0 / ACCELERATION,
    );
    near(
        seconds_for("PA0,0;", "PA40,0;"),
        2.0 * (1.0 / ACCELERATION).sqrt(),
    );
    near(
        seconds_for("SP1;VS1;PA0,0;PD;", "PA4000,0;"),
        10.0 + 10.0 / ACCELERATION,
    );
    near(
        seconds_for("SP1;VS1;PA0,0;", "PA14400,0;"),
        1.0 + 360.0 / ACCELERATION,
    );
    near(seconds_for("SP1;", "PD;PU;"), 0.1);
}

#[test]
fn the_tally_counts_travel_only_between_strokes() {
    let tally = run(
        Model::Any,
        "SP1;PU400,0;PD800,0;PU9000,9000;SP2;PU920,160;PD920,200;SP0;",
    )
    .plot()
    .tally;
    assert_eq!((tally.strokes, tally.pen_changes, tally.pages), (2, 2, 1));
    assert_eq!((tally.pen_down_mm, tally.pen_up_mm), (11.0, 5.0));
}

#[test]
fn the_arm_draws_the_whole_plot_in_its_time_and_within_its_limits() {
    let plotter = run(
        Model::Any,
        "SP1;PD8000,0,8000,50;SP3;PU;CI500;PG;LBab\x03SP0;",
    );
    let (plot, tick) = (plotter.plot(), Duration::from_millis(1));
    let (mut arm, mut drawn, mut ticks) = (Arm::new(Model::Any), 0.0, 0);
    let mut last = arm.pose(plot);
    while arm.change_sheet(plot) || !arm.has_finished_sheet(plot) {
        arm.advance(plot, tick, |event| {
            if let Event::Drew { from, to, .. } = event {
                drawn += from.distance(to) / UNITS_PER_MM;
            }
        });
        let pose = arm.pose(plot);
        assert!((pose.at - last.at).abs().max_element() <= 0.3601 * UNITS_PER_MM);
        assert!((pose.velocity - last.velocity).abs().max_element() <= ACCELERATION * 0.001001);
        (last, ticks) = (pose, ticks + 1);
    }
    assert!((f64::from(ticks) / 1000.0 - plot.tally.seconds).abs() < 0.003);
    assert!((drawn - plot.tally.pen_down_mm).abs() < 1e-6);
    assert_eq!((last.nib.pen, arm.sheet()), (0, 1));
}
