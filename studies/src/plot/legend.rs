//! One legend for all the panels of a figure. That of `plotters` is a column inside a single chart.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::series::Series;
use super::style::{font, in_pixels, offset, text_width};
use super::svg::{Area, Drawn};

/// A row's height, and the size of its lettering, in pixels.
const ROW: f64 = 20.0;
const SIZE: f64 = 12.0;

pub struct Legend<'a> {
    rows: Vec<Vec<&'a Series>>,
}

/// The pixels that these entries take side by side.
fn width(entries: &[&Series]) -> f64 {
    entries.iter().map(|series| 50.0 + text_width(&series.label, SIZE)).sum()
}

impl<'a> Legend<'a> {
    /// Each label once, wrapped into rows of at most this width.
    pub fn new(series: impl Iterator<Item = &'a Series>, room: f64) -> Self {
        let mut rows: Vec<Vec<&Series>> = Vec::new();
        for series in series.filter(|series| !series.label.is_empty()) {
            if rows.iter().flatten().all(|shown| shown.label != series.label) {
                match rows.last_mut().filter(|row| width(row) + width(&[series]) <= room) {
                    Some(row) => row.push(series),
                    None => rows.push(vec![series]),
                }
            }
        }
        Self { rows }
    }

    pub fn height(&self) -> f64 {
        ROW * self.rows.len() as f64
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let (room, _) = in_pixels(area.dim_in_pixel());
        for (index, row) in self.rows.iter().enumerate() {
            let (mut x, y) = (((room - width(row)) / 2.0).max(0.0) + 10.0, ROW * (index as f64 + 0.6));
            for series in row {
                if let Some(style) = series.line.stroke() {
                    area.draw(&PathElement::new([offset(x, y), offset(x + 26.0, y)], style))?;
                }
                series.line.mark(area, offset(x + 13.0, y))?;
                area.draw(&Text::new(
                    series.label.as_str(),
                    offset(x + 32.0, y + 1.0),
                    font(SIZE, HPos::Left),
                ))?;
                x += width(&[series]);
            }
        }
        Ok(())
    }
}
