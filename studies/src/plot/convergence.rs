//! Log–log plots of errors.

use super::chart::Chart;
use super::series::Series;

/// Errors against Δx, with a guide at each whole slope that a series ends near.
pub fn chart(title: &str, error: &str, series: Vec<Series>) -> Chart {
    let slope = |series: &Series| match series.points[..] {
        [.., coarse, fine] => crate::measure::order(coarse, fine, 0.0),
        _ => None,
    };
    let mut guides: Vec<f64> =
        series.iter().filter_map(slope).map(|slope| slope.round().clamp(1.0, 8.0)).collect();
    guides.sort_by(f64::total_cmp);
    guides.dedup();
    Chart { guides, ..Chart::new(title, "Δx", error, series).log_x().log_y() }
}

/// Errors against the work that they took.
pub fn work_chart(title: &str, error: &str, series: Vec<Series>) -> Chart {
    Chart::new(title, "work (cell-stages)", error, series).log_x().log_y()
}
