//! A named curve, and how it is drawn.

use plotters::prelude::*;

use super::colour::PALETTE;
use super::polyline::Point;
use super::style::{Dashes, offset, px, stroke};
use super::svg::{Area, Drawn};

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
    /// A thin line, for one of many.
    Fine,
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
}

impl Line {
    /// The style of the line between the points, if there is one.
    pub(super) fn stroke(self) -> Option<ShapeStyle> {
        match self {
            // Past the end of the palette, dashes tell series apart.
            Self::Solid(index) | Self::Marked(index) => Some(match index / PALETTE.len() % 3 {
                0 => stroke(colour(index), 1.6),
                1 => Dashes::LONG.stroke(colour(index), 1.6),
                _ => Dashes::SHORT.stroke(colour(index), 1.6),
            }),
            Self::Printed(index) => Some(Dashes::SPARSE.stroke(colour(index), 1.2)),
            Self::Reference => Some(Dashes::MEDIUM.stroke(BLACK, 1.1)),
            Self::Fine => Some(stroke(colour(0), 0.8)),
            Self::Dots(_) => None,
        }
    }

    /// Draws a point's marker, if it has one, whole even at the area's edge.
    pub(super) fn mark(self, area: &Area, at: (i32, i32)) -> Drawn {
        let circle = |radius: f64, style: ShapeStyle| area.draw(&Circle::new(at, px(radius), style));
        let polygon = |corners: &[Point], index: usize| {
            let corners: Vec<_> = corners.iter().map(|&(x, y)| offset(x, y)).collect();
            area.draw(&(EmptyElement::at(at) + Polygon::new(corners, colour(index))))
        };
        match self {
            Self::Marked(index) => match index % 5 {
                0 => circle(3.2, colour(index).filled()),
                1 => polygon(&[(-2.9, -2.9), (2.9, -2.9), (2.9, 2.9), (-2.9, 2.9)], index),
                2 => polygon(&[(0.0, -4.2), (3.8, 2.8), (-3.8, 2.8)], index),
                3 => polygon(&[(0.0, -4.2), (3.6, 0.0), (0.0, 4.2), (-3.6, 0.0)], index),
                _ => polygon(&[(0.0, 4.2), (3.8, -2.8), (-3.8, -2.8)], index),
            },
            Self::Dots(index) => circle(1.8, colour(index).filled()),
            Self::Printed(index) => circle(4.5, stroke(colour(index), 1.0)),
            Self::Solid(_) | Self::Reference | Self::Fine => Ok(()),
        }
    }
}

fn colour(index: usize) -> RGBColor {
    PALETTE[index % PALETTE.len()]
}
