//! Plots. Every one is drawn as SVG; PNG and GIF are that picture rendered with a built-in font.

mod axis;
mod canvas;
mod chart;
mod colour;
pub mod convergence;
mod figure;
mod format;
mod heatmap;
mod layout;
mod network;
mod panel;
pub mod profiles;
mod raster;
mod series;
mod survival;

pub use chart::Chart;
pub use figure::Figure;
pub use format::Format;
pub use heatmap::Heatmap;
pub use network::NetworkMap;
pub use raster::Animation;
pub use series::{Line, Series};
pub use survival::{Fate, SurvivalMap};
