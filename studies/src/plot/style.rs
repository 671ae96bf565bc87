//! Lengths, strokes and lettering in the terms of `plotters`.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// `plotters` rounds to whole units, which would make curves ragged if a unit were a pixel.
pub const UNITS_PER_PIXEL: f64 = 10.0;
/// `plotters` divides a font's size by this when it writes SVG.
const LINE_HEIGHT: f64 = 1.24;

pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);

/// A length in pixels, as units.
pub fn px(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

/// A place or an offset in pixels, as units.
pub fn offset(x: f64, y: f64) -> (i32, i32) {
    (px(x), px(y))
}

/// A width and a height in units, as pixels.
pub fn in_pixels((width, height): (u32, u32)) -> (f64, f64) {
    (f64::from(width) / UNITS_PER_PIXEL, f64::from(height) / UNITS_PER_PIXEL)
}

pub fn stroke(colour: impl Color, width: f64) -> ShapeStyle {
    colour.stroke_width(px(width) as u32)
}

/// Lettering of this size, centred on the height at which it is put.
pub fn font(size: f64, anchor: HPos) -> TextStyle<'static> {
    let font = (FontFamily::SansSerif, size * UNITS_PER_PIXEL * LINE_HEIGHT).into_font();
    font.color(&INK).pos(Pos::new(anchor, VPos::Center))
}

/// An estimate in pixels for DejaVu Sans, the widest of the fonts that a viewer may use. That of `plotters`
/// counts bytes, and so triples a minus sign.
pub fn text_width(text: &str, size: f64) -> f64 {
    0.6 * size * text.chars().count() as f64
}

/// The lengths in pixels of a dash and of the gap after it.
///
/// The dashed series of `plotters` measures with the system's `hypot`, and writes an element for every dash.
/// So a dashed line is drawn whole, with an opacity that stands for its pattern until the SVG is finished.
#[derive(Clone, Copy)]
pub struct Dashes(pub u8, pub u8);

impl Dashes {
    pub const LONG: Self = Self(7, 2);
    pub const MEDIUM: Self = Self(5, 3);
    pub const SHORT: Self = Self(2, 2);
    pub const SPARSE: Self = Self(2, 3);
    pub const ALL: [Self; 4] = [Self::LONG, Self::MEDIUM, Self::SHORT, Self::SPARSE];

    pub fn opacity(self) -> f64 {
        f64::from(10 * self.0 + self.1) / 100.0
    }

    pub fn stroke(self, colour: RGBColor, width: f64) -> ShapeStyle {
        stroke(colour.mix(self.opacity()), width)
    }
}
