//! Colours that readers with any common colour blindness can tell apart.

use plotters::prelude::*;

/// Okabe and Ito's palette, without its yellow.
pub const PALETTE: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x55, 0x55, 0x55),
];

/// The viridis colour at this fraction of the scale; black for NaN.
pub fn shade(fraction: f64) -> RGBColor {
    if fraction.is_nan() { BLACK } else { ViridisRGB::get_color(fraction) }
}
