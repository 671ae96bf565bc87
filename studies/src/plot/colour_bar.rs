//! The key to a colour scale.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Scale;
use super::colour::shade;
use super::labels::{LABEL_SIZE, Labels};
use super::mesh;
use super::style::{INK, font, in_pixels, offset, px, stroke};
use super::svg::{Area, Drawn};

/// The pixels that a colour bar takes on the right of a panel.
pub const BAR_ROOM: f64 = 76.0;
/// The bar's width, and the gap on its left.
const WIDTH: f64 = 12.0;
/// Enough that the steps between colours hardly show.
const BANDS: u32 = 48;

/// A bar at the right of the panel, this many pixels from its top and its bottom.
pub fn draw(panel: &Area, [top, bottom]: [f64; 2], scale: Scale, name: &str) -> Drawn {
    let (width, height) = in_pixels(panel.dim_in_pixel());
    let left = width - BAR_ROOM + WIDTH;
    let mut labels = Labels::round(scale, (height - top - bottom) / 45.0);
    // `plotters` lines these up on the left only if all have as many bytes. SVG shows no trailing space.
    let bytes = labels.texts.iter().map(|label| label.1.len()).max().unwrap_or(0);
    for (_, text) in &mut labels.texts {
        *text += &" ".repeat(bytes - text.len());
    }
    let across = Labels { range: 0.0..1.0, texts: Vec::new() };
    let mut chart = ChartBuilder::on(&panel.margin(px(top), px(bottom), px(left), 0))
        .right_y_label_area_size(px(BAR_ROOM - 2.0 * WIDTH))
        .build_cartesian_2d(across, labels)?;
    // Each band reaches to the top, and the next covers it, so no seam shows.
    chart.draw_series((0..BANDS).map(f64::from).map(|band| {
        let foot = scale.low + scale.span() * band / f64::from(BANDS);
        Rectangle::new([(0.0, foot), (1.0, scale.high)], shade((band + 0.5) / f64::from(BANDS)).filled())
    }))?;
    chart
        .configure_mesh()
        .disable_mesh()
        .axis_style(stroke(INK, 0.8))
        .set_all_tick_mark_size(px(3.0))
        .label_style(font(LABEL_SIZE, HPos::Left))
        .y_label_offset(px(1.0))
        .draw()?;
    mesh::outline(&chart)?;
    panel.draw(&Text::new(name, offset(left + WIDTH / 2.0, top - 11.0), font(12.0, HPos::Center)))
}
