//! A state from its density and any one of v, w and y.

use arz_solver::{Model, State};

use crate::input::column::Column;

/// The state with this density and label, and this value of v, w or y.
pub fn state_from(model: &Model, rho: f64, (column, value): (Column, f64), c: f64) -> State {
    let w = match column {
        Column::W | Column::Y if rho == 0.0 && value.is_finite() => return State { rho, v: 0.0, c },
        Column::W => value,
        Column::Y => value / rho,
        _ => return State { rho, v: value, c },
    };
    // Standing traffic given by w must not turn negative by round-off.
    let v = w - model.pressure(rho, c);
    State { rho, v: if v < 0.0 && -v <= 1e-14 * w.abs() { 0.0 } else { v }, c }
}
