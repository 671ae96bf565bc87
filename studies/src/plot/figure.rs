//! Laying out plots under a title and a legend.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::legend::Legend;
use super::panel::Panel;
use super::style::{font, offset, px};
use super::svg;
use crate::error::Result;

/// Panels in a grid, under one legend.
pub struct Figure {
    columns: usize,
    panels: Vec<Box<dyn Panel>>,
    title: Option<String>,
}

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

    pub(super) fn svg(&self) -> Result<String> {
        let usual = [(560.0, 390.0), (440.0, 320.0), (340.0, 255.0), (275.0, 210.0)][self.columns.min(4) - 1];
        let (width, height) = self.panels.first().and_then(|panel| panel.size()).unwrap_or(usual);
        let (total_width, rows) = (width * self.columns as f64, self.panels.len().div_ceil(self.columns));
        let legend = Legend::new(self.panels.iter().flat_map(|panel| panel.series()), total_width);
        let title_height = if self.title.is_some() { 26.0 } else { 4.0 };
        let top = title_height + legend.height();
        svg::document(total_width, top + height * rows as f64, |area| {
            if let Some(title) = &self.title {
                area.draw(&Text::new(
                    title.as_str(),
                    offset(total_width / 2.0, 15.5),
                    font(14.0, HPos::Center),
                ))?;
            }
            let (head, body) = area.split_vertically(px(top));
            legend.draw(&head.margin(px(title_height), 0, 0, 0))?;
            let cells = body.split_evenly((rows, self.columns));
            self.panels.iter().zip(&cells).filter_map(|(panel, cell)| panel.draw(cell).transpose()).collect()
        })
    }
}
