//! A map of where each scheme breaks down.

use super::canvas::{Anchor, Area, Canvas, text_width};
use super::panel::Panel;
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

    /// The sign repeats what the colour says.
    fn draw(self, canvas: &mut Canvas, area: Area) {
        let (colour, sign) = [("#9fd3f2", "✓"), ("#f0c64f", "!"), ("#e2743a", "✕")][self as usize];
        canvas.rectangle(area, colour, "white");
        canvas.text((area.at(0.5, 0.5).0, area.at(0.5, 0.5).1 + 4.0), sign, 11.0, Anchor::Middle);
    }
}

/// One column for each scheme, and one row for each setting.
pub struct SurvivalMap {
    pub schemes: Vec<String>,
    pub rows: Vec<(String, Vec<Fate>)>,
}

const ROW: f64 = 18.0;
const TOP: f64 = 56.0;

impl SurvivalMap {
    fn widths(&self) -> (f64, f64) {
        let widest = |names: &mut dyn Iterator<Item = &String>| {
            names.map(|name| text_width(&excerpt(name, 70), 11.0)).fold(0.0, f64::max)
        };
        (
            widest(&mut self.rows.iter().map(|row| &row.0)) + 20.0,
            widest(&mut self.schemes.iter()).max(50.0) + 12.0,
        )
    }
}

impl Panel for SurvivalMap {
    fn draw(&self, canvas: &mut Canvas, area: Area) {
        let (margin, width) = self.widths();
        for (index, fate) in [Fate::InBounds, Fate::Breached, Fate::BrokeDown].into_iter().enumerate() {
            let key =
                Area { x: area.x + 14.0 + 125.0 * index as f64, y: area.y + 8.0, width: ROW, height: ROW };
            fate.draw(canvas, key);
            canvas.text((key.right() + 5.0, key.y + 13.0), fate.words(), 11.0, Anchor::Start);
        }
        let cell = |row: usize, column: usize| Area {
            x: area.x + margin + width * column as f64,
            y: area.y + TOP + ROW * row as f64,
            width,
            height: ROW,
        };
        for (column, name) in self.schemes.iter().enumerate() {
            canvas.text(
                (cell(0, column).at(0.5, 0.0).0, area.y + TOP - 6.0),
                &excerpt(name, 70),
                11.0,
                Anchor::Middle,
            );
        }
        for (row, (name, fates)) in self.rows.iter().enumerate() {
            canvas.text(
                (area.x + margin - 8.0, cell(row, 0).y + 13.0),
                &excerpt(name, 70),
                11.0,
                Anchor::End,
            );
            fates.iter().enumerate().for_each(|(column, fate)| fate.draw(canvas, cell(row, column)));
        }
    }

    fn size(&self) -> Option<(f64, f64)> {
        let (margin, width) = self.widths();
        Some((
            (margin + width * self.schemes.len() as f64 + 14.0).max(390.0),
            TOP + ROW * self.rows.len() as f64 + 12.0,
        ))
    }
}
