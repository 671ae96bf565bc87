//! A map of where each scheme breaks down.

use plotters::coord::CoordTranslate;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::labels::{LABEL_SIZE, Labels};
use super::panel::Panel;
use super::style::{font, offset, px, text_width};
use super::svg::{Area, Backdrop, Drawn};
use crate::outcome::Outcome;
use crate::text::excerpt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    InBounds,
    Breached,
    BrokeDown,
}

impl Fate {
    pub fn of(outcome: &Outcome) -> Self {
        match (&outcome.failure, outcome.in_bounds()) {
            (Some(_), _) => Self::BrokeDown,
            (None, true) => Self::InBounds,
            (None, false) => Self::Breached,
        }
    }

    pub fn words(self) -> &'static str {
        ["in bounds", "broke a bound", "broke down"][self as usize]
    }

    /// A cell of this width, centred on a point. The sign repeats what the colour says.
    fn draw<C: CoordTranslate>(self, area: &DrawingArea<SVGBackend, C>, at: C::From, width: f64) -> Drawn {
        let (colour, sign) = match self {
            Self::InBounds => (RGBColor(0x9f, 0xd3, 0xf2), "✓"),
            Self::Breached => (RGBColor(0xf0, 0xc6, 0x4f), "!"),
            Self::BrokeDown => (RGBColor(0xe2, 0x74, 0x3a), "✕"),
        };
        // A pixel is left white between cells.
        let (x, y) = offset((width - 1.0) / 2.0, (ROW - 1.0) / 2.0);
        let cell = Rectangle::new([(-x, -y), (x, y)], colour.filled());
        area.draw(
            &(EmptyElement::at(at)
                + cell
                + Text::new(sign, offset(0.0, 1.0), font(LABEL_SIZE, HPos::Center))),
        )
    }
}

/// One column for each scheme, and one row for each setting.
pub struct SurvivalMap {
    pub schemes: Vec<String>,
    pub rows: Vec<(String, Vec<Fate>)>,
}

const ROW: f64 = 18.0;
const TOP: f64 = 56.0;

/// Names at 0, 1, 2, …, or at 0, −1, −2, …, each in the middle of a cell.
fn named<'a>(names: impl ExactSizeIterator<Item = &'a String>, direction: f64) -> Labels {
    let (first, last) = (-0.5 * direction, (names.len().max(1) as f64 - 0.5) * direction);
    let texts = names.enumerate().map(|(index, name)| (direction * index as f64, excerpt(name, 70)));
    Labels { range: first.min(last)..first.max(last), texts: texts.collect() }
}

impl SurvivalMap {
    /// The names of the columns with the width of one, and the names of the rows with the width of theirs.
    fn headings(&self) -> [(Labels, f64); 2] {
        let (columns, rows) =
            (named(self.schemes.iter(), 1.0), named(self.rows.iter().map(|row| &row.0), -1.0));
        let (width, margin) = (columns.width().max(50.0) + 12.0, rows.width() + 20.0);
        [(columns, width), (rows, margin)]
    }
}

impl Panel for SurvivalMap {
    fn draw(&self, area: &Area) -> Drawn<Option<Backdrop>> {
        let mut x = 23.0;
        for fate in [Fate::InBounds, Fate::Breached, Fate::BrokeDown] {
            fate.draw(area, offset(x, 17.0), ROW)?;
            area.draw(&Text::new(fate.words(), offset(x + 14.0, 18.0), font(LABEL_SIZE, HPos::Left)))?;
            x += text_width(fate.words(), LABEL_SIZE) + 50.0;
        }
        let [(columns, width), (rows, margin)] = self.headings();
        let size = offset(margin + width * self.schemes.len() as f64, TOP + ROW * self.rows.len() as f64);
        let mut chart = ChartBuilder::on(&area.clone().shrink((0, 0), size))
            .top_x_label_area_size(px(TOP))
            .y_label_area_size(px(margin))
            .build_cartesian_2d(columns, rows)?;
        // The ticks are not seen, but keep the names off the cells.
        chart
            .configure_mesh()
            .disable_mesh()
            .axis_style(TRANSPARENT)
            .set_tick_mark_size(LabelAreaPosition::Top, px(1.5))
            .set_tick_mark_size(LabelAreaPosition::Left, px(4.0))
            .label_style(font(LABEL_SIZE, HPos::Center))
            .y_label_offset(px(1.0))
            .draw()?;
        for (row, (_, fates)) in self.rows.iter().enumerate() {
            for (column, fate) in fates.iter().enumerate() {
                fate.draw(chart.plotting_area(), (column as f64, -(row as f64)), width)?;
            }
        }
        Ok(None)
    }

    fn size(&self) -> Option<(f64, f64)> {
        let [(_, width), (_, margin)] = self.headings();
        Some((
            (margin + width * self.schemes.len() as f64 + 14.0).max(390.0),
            TOP + ROW * self.rows.len() as f64 + 12.0,
        ))
    }
}
