//! Space–time diagrams.

use resvg::tiny_skia::Pixmap;

use super::axis::{Axis, Frame};
use super::canvas::{Area, Canvas, INK};
use super::colour::{BAR_ROOM, draw_bar, shade};
use super::panel::Panel;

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

impl Panel for Heatmap {
    fn draw(&self, canvas: &mut Canvas, area: Area) {
        let end = self.rows.last().map_or(0.0, |row| row.0);
        let [x, t] = [self.domain, [0.0, end]].map(|range| Axis::default().fit(range.into_iter(), 0.0));
        let frame = Frame::draw(
            canvas,
            area.inset(0.0, if self.title.is_empty() { 14.0 } else { 0.0 }, BAR_ROOM - 18.0, 0.0),
            &self.title,
            (x, "x"),
            (t, "t"),
        );
        let scale = Axis::default().fit(self.range.into_iter(), 0.0);
        let columns = self.rows.first().map_or(1, |row| row.1.len());
        let width = columns * PIXELS.div_ceil(columns);
        let Some(mut picture) = Pixmap::new(width as u32, PIXELS as u32).filter(|_| self.rows.len() > 1)
        else {
            return;
        };
        for (line, pixels) in picture.data_mut().chunks_exact_mut(4 * width).enumerate() {
            let time = end * (1.0 - (line as f64 + 0.5) / PIXELS as f64);
            let after = self.rows.partition_point(|row| row.0 < time).clamp(1, self.rows.len() - 1);
            let (earlier, later) = (&self.rows[after - 1], &self.rows[after]);
            let weight = (time - earlier.0) / (later.0 - earlier.0);
            for (column, cell) in pixels.chunks_exact_mut(4 * width / columns).enumerate() {
                let [red, green, blue] =
                    shade(scale.fraction(earlier.1[column] + weight * (later.1[column] - earlier.1[column])));
                cell.as_chunks_mut().0.fill([red, green, blue, 255]);
            }
        }
        canvas.image(frame.area, &picture.encode_png().unwrap_or_default());
        canvas.rectangle(frame.area, "none", INK);
        draw_bar(canvas, frame.area, scale, self.quantity);
    }
}
