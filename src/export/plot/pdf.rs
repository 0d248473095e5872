//! A one-page PDF of the paper's size.

use std::io::{self, Write};

use pdf_writer::types::{LineCapStyle, LineJoinStyle, TextRenderingMode};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};

use super::Page;

const POINTS_PER_MM: f64 = 72.0 / 25.4;
const FONT: Name = Name(b"F");
const COMPRESSION_LEVEL: u8 = 2;

pub fn write(page: Page, out: &mut dyn Write) -> io::Result<()> {
    let [catalog, tree, leaf, font, contents] = [1, 2, 3, 4, 5].map(Ref::new);
    let size = (page.layout.paper.size_mm() * POINTS_PER_MM).as_vec2();
    let mut pdf = Pdf::new();
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([leaf]).count(1);
    pdf.page(leaf)
        .parent(tree)
        .media_box(Rect::new(0.0, 0.0, size.x, size.y))
        .contents(contents)
        .resources()
        .fonts()
        .pair(FONT, font);
    pdf.type1_font(font)
        .base_font(Name(b"Courier"))
        .encoding_predefined(Name(b"WinAnsiEncoding"));
    let packed =
        miniz_oxide::deflate::compress_to_vec_zlib(&draw(page).finish(), COMPRESSION_LEVEL);
    pdf.stream(contents, &packed).filter(Filter::FlateDecode);
    out.write_all(&pdf.finish())
}

/// Draws in plotter units.
fn draw(page: Page) -> Content {
    let (sheet, layout, palette) = (page.sheet, page.layout, page.palette);
    let scale = (POINTS_PER_MM / layout.units_per_mm) as f32;
    let origin = (layout.origin_mm * POINTS_PER_MM).as_vec2();
    let mut content = Content::new();
    content.transform([scale, 0.0, 0.0, scale, origin.x, origin.y]);
    content.set_line_cap(LineCapStyle::RoundCap);
    content.set_line_join(LineJoinStyle::RoundJoin);
    let mut nib = None;
    for stroke in sheet.strokes() {
        if nib.replace(stroke.nib) != Some(stroke.nib) {
            let [red, green, blue] = palette
                .colour(stroke.nib)
                .map(|level| f32::from(level) / 255.0);
            content.set_stroke_rgb(red, green, blue);
            content.set_line_width((stroke.nib.width_mm() * layout.units_per_mm) as f32);
        }
        let first = stroke.points[0];
        content.move_to(first.x as f32, first.y as f32);
        // A dot is a line to the point where it began.
        for point in &stroke.points[usize::from(stroke.points.len() > 1)..] {
            content.line_to(point.x as f32, point.y as f32);
        }
        content.stroke();
    }
    // Unseen text over the lettering lets it be searched and copied.
    content.begin_text().set_font(FONT, 1.0);
    content.set_text_rendering_mode(TextRenderingMode::Invisible);
    for label in &sheet.labels {
        let [along, up] = label.em_square().map(|side| side.as_vec2());
        let at = label.start.as_vec2();
        let latin_1 = label
            .text
            .chars()
            .map(|character| character.try_into().unwrap_or(b'?'));
        content.set_text_matrix([along.x, along.y, up.x, up.y, at.x, at.y]);
        content.show(Str(&latin_1.collect::<Vec<u8>>()));
    }
    content.end_text();
    content
}
