//! What a figure asks of its plots.

use super::series::Series;
use super::svg::{Area, Backdrop, Drawn};

/// One plot of a figure.
pub trait Panel: Send {
    /// Draws it, and returns the picture to lay under it, if it has one.
    fn draw(&self, area: &Area) -> Drawn<Option<Backdrop>>;

    /// The series to name in the figure's legend.
    fn series(&self) -> &[Series] {
        &[]
    }

    /// Its width and height, if the usual ones do not suit it.
    fn size(&self) -> Option<(f64, f64)> {
        None
    }
}
