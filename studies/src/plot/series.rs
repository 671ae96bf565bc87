//! A named curve, and how it is drawn.

use super::canvas::{Canvas, Point};
use super::colour::PALETTE;

/// How a series is drawn. The number picks a colour, and with it a marker.
#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    Solid(usize),
    /// A line with a marker at each point.
    Marked(usize),
    /// Markers alone.
    Dots(usize),
    /// Dots and rings, for printed values beside computed ones.
    Printed(usize),
    /// Black dashes.
    Reference,
}

#[derive(Clone)]
pub struct Series {
    /// Empty to stay out of the legend.
    pub label: String,
    pub line: Line,
    pub points: Vec<Point>,
}

impl Series {
    pub fn new(label: &str, line: Line, points: impl IntoIterator<Item = Point>) -> Self {
        Self { label: crate::text::excerpt(label, 60), line, points: points.into_iter().collect() }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, points: &[Point], markers: &[Point]) {
        let colour = |index: usize| PALETTE[index % PALETTE.len()];
        // Past the end of the palette, dashes tell series apart.
        let dashes = |index: usize| ["", "7 2", "2 2"][index / PALETTE.len() % 3];
        for stretch in
            points.split(|point| point.0.is_nan() || point.1.is_nan()).filter(|stretch| stretch.len() > 1)
        {
            match self.line {
                Line::Solid(index) | Line::Marked(index) => {
                    canvas.line(&thin(stretch), colour(index), 1.6, dashes(index))
                }
                Line::Printed(index) => canvas.line(stretch, colour(index), 1.2, "2 3"),
                Line::Reference => canvas.line(&thin(stretch), "black", 1.1, "5 3"),
                Line::Dots(_) => {}
            }
        }
        for &point in markers.iter().filter(|point| !point.0.is_nan() && !point.1.is_nan()) {
            match self.line {
                Line::Marked(index) => marker(canvas, point, index, colour(index)),
                Line::Dots(index) => canvas.circle(point, 1.8, colour(index), "none"),
                Line::Printed(index) => canvas.circle(point, 4.5, "none", colour(index)),
                _ => {}
            }
        }
    }

    pub(super) fn draw_sample(&self, canvas: &mut Canvas, (x, y): Point) {
        self.draw(canvas, &[(x, y), (x + 26.0, y)], &[(x + 13.0, y)]);
    }
}

fn marker(canvas: &mut Canvas, (x, y): Point, index: usize, colour: &str) {
    let corners: &[Point] = match index % 5 {
        0 => return canvas.circle((x, y), 3.2, colour, "none"),
        1 => &[(-2.9, -2.9), (2.9, -2.9), (2.9, 2.9), (-2.9, 2.9)],
        2 => &[(0.0, -4.2), (3.8, 2.8), (-3.8, 2.8)],
        3 => &[(0.0, -4.2), (3.6, 0.0), (0.0, 4.2), (-3.6, 0.0)],
        _ => &[(0.0, 4.2), (3.8, -2.8), (-3.8, -2.8)],
    };
    canvas.polygon(&corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect::<Vec<_>>(), colour);
}

/// Drops points that lie within a twentieth of a pixel of the straight line that the curve is following.
fn thin(points: &[Point]) -> Vec<Point> {
    let mut kept = vec![points[0]];
    let mut slopes = (f64::NEG_INFINITY, f64::INFINITY);
    for pair in points.windows(2) {
        let (anchor, (x, y)) = (kept[kept.len() - 1], pair[1]);
        if !(x > pair[0].0 && (slopes.0..=slopes.1).contains(&((y - anchor.1) / (x - anchor.0)))) {
            kept.push(pair[0]);
            slopes = (f64::NEG_INFINITY, f64::INFINITY);
        }
        let (from_x, from_y) = kept[kept.len() - 1];
        slopes = match x - from_x {
            run if run > 0.0 => {
                (slopes.0.max((y - from_y - 0.05) / run), slopes.1.min((y - from_y + 0.05) / run))
            }
            _ => (1.0, -1.0),
        };
    }
    kept.push(points[points.len() - 1]);
    kept
}
