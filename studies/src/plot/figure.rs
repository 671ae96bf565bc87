//! Laying out plots under a title and a legend.

use super::canvas::{self, Anchor, Area, Canvas};
use super::panel::Panel;
use super::series::Series;

/// Panels in a grid, under one legend.
pub struct Figure {
    columns: usize,
    panels: Vec<Box<dyn Panel>>,
    title: Option<String>,
}

const LEGEND_ROW: f64 = 20.0;

impl Figure {
    pub fn new(columns: usize, panels: impl IntoIterator<Item = impl Panel + 'static>) -> Self {
        let panels: Vec<_> = panels.into_iter().map(|panel| Box::new(panel) as Box<dyn Panel>).collect();
        Self { columns: columns.clamp(1, panels.len().max(1)), panels, title: None }
    }

    pub fn titled(self, title: String) -> Self {
        Self { title: Some(title), ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.panels.is_empty()
    }

    pub(super) fn svg(&self) -> String {
        let usual = [(560.0, 390.0), (440.0, 320.0), (340.0, 255.0), (275.0, 210.0)][self.columns.min(4) - 1];
        let (width, height) = self.panels.first().and_then(|panel| panel.size()).unwrap_or(usual);
        let total_width = width * self.columns as f64;
        let legend = self.legend(total_width);
        let title_height = if self.title.is_some() { 26.0 } else { 4.0 };
        let top = title_height + LEGEND_ROW * legend.len() as f64;
        let mut canvas =
            Canvas::new(total_width, top + height * self.panels.len().div_ceil(self.columns) as f64);
        if let Some(title) = &self.title {
            canvas.text((total_width / 2.0, 19.0), title, 14.0, Anchor::Middle);
        }
        for (row, entries) in legend.iter().enumerate() {
            let mut x = (total_width - entries.iter().map(|entry| entry.1).sum::<f64>()) / 2.0 + 10.0;
            let y = title_height + LEGEND_ROW * (row as f64 + 0.6);
            for (series, width) in entries {
                series.draw_sample(&mut canvas, (x, y));
                canvas.text((x + 32.0, y + 4.0), &series.label, 12.0, Anchor::Start);
                x += width;
            }
        }
        for (index, panel) in self.panels.iter().enumerate() {
            let (x, y) =
                (width * (index % self.columns) as f64, top + height * (index / self.columns) as f64);
            panel.draw(&mut canvas, Area { x, y, width, height });
        }
        canvas.finish()
    }

    /// Each label once, with its width, wrapped into rows.
    fn legend(&self, room: f64) -> Vec<Vec<(&Series, f64)>> {
        let mut rows: Vec<Vec<(&Series, f64)>> = Vec::new();
        for series in
            self.panels.iter().flat_map(|panel| panel.series()).filter(|series| !series.label.is_empty())
        {
            if rows.iter().flatten().all(|(shown, _)| shown.label != series.label) {
                let width = 50.0 + canvas::text_width(&series.label, 12.0);
                match rows
                    .last_mut()
                    .filter(|row| row.iter().map(|entry| entry.1).sum::<f64>() + width <= room)
                {
                    Some(row) => row.push((series, width)),
                    None => rows.push(vec![(series, width)]),
                }
            }
        }
        rows
    }
}
