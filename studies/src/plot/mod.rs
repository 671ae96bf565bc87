//! Plots. `plotters` draws every one as SVG; PNG and GIF are that picture rendered with a built-in font.

mod axis;
mod chart;
mod colour;
mod colour_bar;
pub mod convergence;
mod figure;
mod format;
mod heatmap;
mod labels;
mod layout;
mod legend;
mod mesh;
mod network;
mod panel;
mod polyline;
pub mod profiles;
mod raster;
mod series;
mod style;
mod survival;
mod svg;
#[cfg(test)]
mod tests;

pub use chart::Chart;
pub use figure::Figure;
pub use format::Format;
pub use heatmap::Heatmap;
pub use network::NetworkMap;
pub use raster::Animation;
pub use series::{Line, Series};
pub use survival::{Fate, SurvivalMap};
