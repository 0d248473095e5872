//! SVG in millimetres, with a layer for each pen as Inkscape and vpype expect.

use std::io::{self, Write};

use glam::{DVec2, IVec2};

use super::{Page, by_nib};
use crate::devices::plotter::{Label, Layout, Nib};
use crate::export::markup::escaped;

/// XML readers refuse an attribute of more than ten million bytes.
const POINTS_PER_PATH: usize = 100_000;

pub fn write(page: Page, out: &mut dyn Write) -> io::Result<()> {
    let [width, height] = page.layout.paper.size_mm().to_array();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}" style="background:white">"#
    )?;
    let groups: Vec<_> = by_nib(page.sheet.strokes()).into_iter().collect();
    for layer in groups.chunk_by(|a, b| a.0.pen == b.0.pen) {
        let first = layer[0].0;
        let (pen, layer_style) = (first.pen, style(page, first));
        writeln!(
            out,
            r#"<g id="layer{pen}" inkscape:groupmode="layer" inkscape:label="{pen}" fill="none" stroke-linecap="round" stroke-linejoin="round"{layer_style}>"#
        )?;
        for (nib, strokes) in layer {
            let own_style = if *nib == first {
                String::new()
            } else {
                style(page, *nib)
            };
            for points in strokes {
                write_stroke(&page.layout, points, &own_style, out)?;
            }
        }
        for label in page.sheet.labels.iter().filter(|label| label.pen == pen) {
            write_unseen_text(&page.layout, label, out)?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

fn style(page: Page, nib: Nib) -> String {
    let ([red, green, blue], width) = (page.palette.colour(nib), nib.width_mm());
    format!(r##" stroke="#{red:02x}{green:02x}{blue:02x}" stroke-width="{width}""##)
}

fn write_stroke(
    layout: &Layout,
    points: &[IVec2],
    style: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    // A dot is a line of no length, which its round ends make visible.
    let dot = [points[0]; 2];
    let points = if points.len() == 1 { &dot } else { points };
    for first in (0..points.len() - 1).step_by(POINTS_PER_PATH) {
        let mut lead = "M";
        write!(out, r#"<path{style} d=""#)?;
        for &point in points[first..].iter().take(POINTS_PER_PATH + 1) {
            let DVec2 { x, y } = place(layout, point);
            write!(out, "{lead}{x} {y}")?;
            lead = "L";
        }
        writeln!(out, r#""/>"#)?;
    }
    Ok(())
}

/// Lies over the lettering's strokes, to be searched, copied and read aloud.
fn write_unseen_text(layout: &Layout, label: &Label, out: &mut dyn Write) -> io::Result<()> {
    let [along, up] = label
        .em_square()
        .map(|side| tidy(side / layout.units_per_mm));
    let at = place(layout, label.start);
    let matrix =
        [along.x, -along.y, -up.x, up.y, at.x, at.y].map(|entry| (entry + 0.0).to_string());
    writeln!(
        out,
        r#"<text transform="matrix({})" font-family="monospace" font-size="1" fill="black" fill-opacity="0" stroke="none" xml:space="preserve">{}</text>"#,
        matrix.join(" "),
        escaped(&label.text)
    )
}

/// Millimetres from the paper's top left corner.
fn place(layout: &Layout, point: IVec2) -> DVec2 {
    let at = layout.place(point);
    tidy(DVec2::new(at.x, layout.paper.size_mm().y - at.y))
}

/// Rounds to the micron, to keep the numbers short.
fn tidy(millimetres: DVec2) -> DVec2 {
    (millimetres * 1000.0).round() / 1000.0
}
