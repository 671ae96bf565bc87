//! Colours that readers with any common colour blindness can tell apart.

use super::axis::Scale;
use super::canvas::{Anchor, Area, Canvas, INK};

/// Okabe and Ito's palette, without its yellow.
pub const PALETTE: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

/// Equally spaced samples of the viridis colour map.
const VIRIDIS: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];

pub fn shade(fraction: f64) -> [u8; 3] {
    let place = 8.0 * fraction.clamp(0.0, 1.0);
    let below = (place as usize).min(7);
    [0, 1, 2].map(|i| {
        let (from, to) = (f64::from(VIRIDIS[below][i]), f64::from(VIRIDIS[below + 1][i]));
        (from + (place - below as f64) * (to - from)).round() as u8
    })
}

pub fn shade_code(fraction: f64) -> String {
    let [red, green, blue] = shade(fraction);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The width that a colour bar takes on the right of a panel.
pub const BAR_ROOM: f64 = 76.0;

/// A colour bar to the right of `beside`.
pub fn draw_bar(canvas: &mut Canvas, beside: Area, scale: Scale, label: &str) {
    const BANDS: u32 = 48;
    let bar = Area { x: beside.right() + 12.0, width: 12.0, ..beside };
    for band in 0..BANDS {
        // Each band reaches to the top, and the next covers it, so no seam shows.
        let height = bar.height * f64::from(BANDS - band) / f64::from(BANDS);
        canvas.rectangle(
            Area { height, ..bar },
            &shade_code((f64::from(band) + 0.5) / f64::from(BANDS)),
            "none",
        );
    }
    canvas.rectangle(bar, "none", INK);
    for (fraction, text) in scale.ticks(bar.height / 45.0) {
        let (x, y) = bar.at(1.0, fraction);
        canvas.line(&[(x, y), (x + 3.0, y)], INK, 0.8, "");
        canvas.text((x + 5.0, y + 4.0), &text, 11.0, Anchor::Start);
    }
    canvas.text((bar.x + 6.0, bar.y - 8.0), label, 12.0, Anchor::Middle);
}
