//! The chart context that curves and diagrams share: a title, two labelled axes and a grid.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Scale;
use super::labels::{LABEL_SIZE, Labels};
use super::style::{INK, font, in_pixels, offset, px, stroke};
use super::svg::{Area, Drawn};
use crate::text::excerpt;

pub type Context<'a> = ChartContext<'a, SVGBackend<'a>, Cartesian2d<Labels, Labels>>;

pub const GRID: RGBAColor = RGBAColor(0xeb, 0xeb, 0xeb, 1.0);
/// Pixels above the plotting area, with a title and without.
pub const TITLE_ROOM: f64 = 26.0;
pub const UNTITLED_ROOM: f64 = 12.0;
/// Pixels below it for the x axis, and on its right for half a label.
pub const X_AXIS_ROOM: f64 = 42.0;
pub const RIGHT_ROOM: f64 = 18.0;
/// Pixels between an axis's name and the panel's edge.
const MARGIN: f64 = 5.0;
/// Asking for fewer can leave a low panel with one round number, and so with no scale.
const FEWEST_LABELS: f64 = 4.0;

pub fn draw<'a>(
    area: &Area<'a>,
    title: &str,
    (x, x_name): (Scale, &str),
    (y, y_name): (Scale, &str),
    grid: RGBAColor,
) -> Drawn<Context<'a>> {
    let (width, height) = in_pixels(area.dim_in_pixel());
    let y = Labels::round(y, ((height - TITLE_ROOM - X_AXIS_ROOM) / 38.0).max(FEWEST_LABELS));
    let left = y.width().max(30.0) + 30.0;
    let inner_width = width - left - RIGHT_ROOM;
    let x = Labels::round(x, inner_width / (Labels::round(x, 5.0).width().max(28.0) + 26.0));
    let mut chart = ChartBuilder::on(area)
        .margin(px(MARGIN))
        .margin_top(px(if title.is_empty() { UNTITLED_ROOM } else { TITLE_ROOM }))
        .margin_right(px(RIGHT_ROOM))
        .x_label_area_size(px(X_AXIS_ROOM - MARGIN))
        .y_label_area_size(px(left - MARGIN))
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .bold_line_style(stroke(grid, 0.8))
        .axis_style(stroke(INK, 0.8))
        .set_all_tick_mark_size(px(4.0))
        .label_style(font(LABEL_SIZE, HPos::Center))
        .y_label_offset(px(1.0))
        .axis_desc_style(font(12.0, HPos::Center))
        .x_desc(x_name)
        .y_desc(y_name)
        .draw()?;
    outline(&chart)?;
    if !title.is_empty() {
        // A caption would be centred on the panel, not on the plotting area.
        let title = excerpt(title, (inner_width / 6.4) as usize);
        area.draw(&Text::new(title, offset(left + inner_width / 2.0, 15.0), font(12.0, HPos::Center)))?;
    }
    Ok(chart)
}

/// A box round the plotting area.
pub fn outline(chart: &Context) -> Drawn {
    let (x, y) = (chart.x_range(), chart.y_range());
    chart.plotting_area().draw(&Rectangle::new([(x.start, y.start), (x.end, y.end)], INK))
}
