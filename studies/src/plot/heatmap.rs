//! Space–time diagrams.

use plotters::prelude::*;
use resvg::tiny_skia::Pixmap;

use super::axis::{Axis, Scale};
use super::colour::shade;
use super::colour_bar::{self, BAR_ROOM};
use super::mesh::{self, RIGHT_ROOM, TITLE_ROOM, UNTITLED_ROOM, X_AXIS_ROOM};
use super::panel::Panel;
use super::style::px;
use super::svg::{Area, Backdrop, Drawn};

/// The picture is at least this many pixels each way, so that a viewer's smoothing does not blur cells.
const PIXELS: usize = 360;

pub struct Heatmap {
    pub title: String,
    /// What the colours show.
    pub quantity: &'static str,
    /// The values at the two ends of the colour scale.
    pub range: [f64; 2],
    pub domain: [f64; 2],
    /// Values at equally spaced positions, at increasing times.
    pub rows: Vec<(f64, Vec<f64>)>,
}

impl Heatmap {
    fn end_time(&self) -> f64 {
        self.rows.last().map_or(0.0, |row| row.0)
    }

    /// The values as colours, if there are any between two times. A rectangle for each would take megabytes.
    fn png(&self, scale: Scale) -> Option<Vec<u8>> {
        let columns = self.rows.get(1).map(|row| row.1.len()).filter(|&columns| columns > 0)?;
        let width = columns * PIXELS.div_ceil(columns);
        let mut picture = Pixmap::new(width as u32, PIXELS as u32)?;
        for (line, pixels) in picture.data_mut().chunks_exact_mut(4 * width).enumerate() {
            let time = self.end_time() * (1.0 - (line as f64 + 0.5) / PIXELS as f64);
            let after = self.rows.partition_point(|row| row.0 < time).clamp(1, self.rows.len() - 1);
            let (earlier, later) = (&self.rows[after - 1], &self.rows[after]);
            let weight = (time - earlier.0) / (later.0 - earlier.0);
            for (column, cell) in pixels.chunks_exact_mut(4 * width / columns).enumerate() {
                let RGBColor(red, green, blue) =
                    shade(scale.fraction(earlier.1[column] + weight * (later.1[column] - earlier.1[column])));
                cell.as_chunks_mut().0.fill([red, green, blue, 255]);
            }
        }
        picture.encode_png().ok()
    }
}

impl Panel for Heatmap {
    fn draw(&self, area: &Area) -> Drawn<Option<Backdrop>> {
        let [x, t, colours] = [self.domain, [0.0, self.end_time()], self.range]
            .map(|range| Axis::default().fit(range.into_iter(), 0.0));
        // The bar's name needs the room of a title, even where there is none.
        let top = if self.title.is_empty() { TITLE_ROOM - UNTITLED_ROOM } else { 0.0 };
        let beside_bar = area.margin(px(top), 0, 0, px(BAR_ROOM - RIGHT_ROOM));
        let chart = mesh::draw(&beside_bar, &self.title, (x, "x"), (t, "t"), TRANSPARENT)?;
        colour_bar::draw(area, [TITLE_ROOM, X_AXIS_ROOM], colours, self.quantity)?;
        Ok(self.png(colours).map(|png| Backdrop {
            place: chart.plotting_area().get_pixel_range(),
            description: format!("{} against x and t {}", self.quantity, self.title).trim_end().to_owned(),
            png,
        }))
    }
}
