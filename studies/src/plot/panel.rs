//! What a figure asks of its plots.

use super::canvas::{Area, Canvas};
use super::series::Series;

/// One plot of a figure.
pub trait Panel: Send {
    fn draw(&self, canvas: &mut Canvas, area: Area);

    /// The series to name in the figure's legend.
    fn series(&self) -> &[Series] {
        &[]
    }

    /// Its width and height, if the usual ones do not suit it.
    fn size(&self) -> Option<(f64, f64)> {
        None
    }
}
