use super::super::tests::noise;
use super::super::{Beam, Event, LineStyle, Point, Straps, Tube};
use super::*;

fn play(raster: &mut Raster, tube: &mut Tube, bytes: &[u8]) {
    tube.receive(bytes, |event| match event {
        Event::Mark(mark) => raster.store(mark),
        Event::Erase => raster.erase(),
        _ => {}
    });
}

fn line(from: (u16, u16), to: (u16, u16), style: LineStyle, beam: Beam) -> (Geometry, Vec<u8>) {
    let mut raster = Raster::new(Geometry::within(1056, 812));
    raster.store(Mark::Vector {
        from: Point::new(from.0, from.1),
        to: Point::new(to.0, to.1),
        style,
        beam,
    });
    (raster.geometry(), raster.picture())
}

fn bright_pixels(picture: &[u8]) -> usize {
    picture.iter().filter(|&&light| light > 90).count()
}

#[test]
fn a_line_lies_where_it_is_addressed_with_a_glow_beside_it() {
    let (geometry, picture) = line((0, 0), (2000, 1000), LineStyle::Solid, Beam::Focused);
    // A pixel is four units, and the border is 16 pixels.
    let light = |x: usize, y: usize| picture[(796 - y / 4) * geometry.width + 16 + x / 4];
    assert!(light(1000, 500) > 180);
    assert!((3..60).contains(&light(1000, 516)));
    assert_eq!(light(1000, 800), 0);
}

#[test]
fn dashes_light_less_and_defocus_more() {
    let lit = |style, beam| bright_pixels(&line((0, 99), (4000, 99), style, beam).1);
    let solid = lit(LineStyle::Solid, Beam::Focused);
    assert!((1000..1005).contains(&solid), "{solid}");
    assert!(lit(LineStyle::Dotted, Beam::Focused) < solid / 2);
    assert!((solid / 2..solid * 9 / 10).contains(&lit(LineStyle::LongDash, Beam::Focused)));
    assert!(lit(LineStyle::Solid, Beam::Defocused) > 2 * solid);
}

#[test]
fn any_bytes_give_the_same_picture_in_steps_as_at_once() {
    for (seed, width) in [(1, 1), (2, 97), (3, 300), (4, 640)] {
        let geometry = Geometry::within(width, width);
        let bytes = noise(seed, 2400);
        let (mut whole, mut stepped) = (Raster::new(geometry), Raster::new(geometry));
        play(&mut whole, &mut Tube::new(Straps::default()), &bytes);

        let mut tube = Tube::new(Straps::default());
        let mut shown = vec![0; geometry.width * geometry.height];
        for piece in bytes.chunks(200) {
            play(&mut stepped, &mut tube, piece);
            for area in stepped.settle() {
                for y in area.rows() {
                    stepped.light(area.x, y, &mut shown[y * geometry.width..][area.columns()]);
                }
            }
        }
        assert!(shown == whole.picture(), "seed {seed}");
    }
}

#[test]
fn any_bytes_stay_within_the_largest_raster() {
    let mut raster = Raster::new(Geometry::within(usize::MAX, usize::MAX));
    let corners = b"\x1bh\x1d `` @?o\x7f?_ c`?_?l\x7f @ `` @\x1f";
    play(&mut raster, &mut Tube::new(Straps::default()), corners);
    assert!(!raster.charge.is_dark());
    play(
        &mut raster,
        &mut Tube::new(Straps::default()),
        &noise(5, 500),
    );
}

#[test]
fn a_character_costs_only_the_tiles_around_it() {
    let mut raster = Raster::new(Geometry::within(1056, 812));
    play(
        &mut raster,
        &mut Tube::new(Straps::default()),
        b"\x1d*a*A\x1fx",
    );
    assert!((9..=16).contains(&raster.settle().len()));
    assert_eq!(raster.settle(), []);
}
