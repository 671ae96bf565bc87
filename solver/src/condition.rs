//! What can be imposed at the end of a road.

use crate::law::Law;
use crate::{InvalidInput, Model, State};

/// What holds at an end, at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// Waves leave. At a junction, the road has no limit.
    Free,
    /// A whole state, which acts through the Riemann problem at the end.
    State(State),
    /// At a left end, this flow enters at the speed that it finds there. Its density is capped at that in which
    /// the data's fastest drivers stand, and what that leaves over is turned away.
    Inflow(f64),
    /// At a left end, drivers arrive. Those whom the road cannot take wait in a queue, which enters as fast
    /// as the road allows whenever there is a demand, with that demand's w and c.
    Demand {
        /// Vehicles per unit time.
        flow: f64,
        /// Their marker.
        w: f64,
        /// Their label.
        c: f64,
    },
    /// At a right end, free or at a junction, at most this flow leaves.
    Outflow(f64),
    /// The velocity beyond a right end.
    Velocity(f64),
    /// The density beyond a right end, of the drivers who leave.
    Density(f64),
}

impl Condition {
    /// Its ρ, v or w, flow and c, with 0 for what it does not give.
    pub(crate) fn values(&self) -> [f64; 4] {
        match *self {
            Self::Free | Self::State(State { rho: 0.0, .. }) => [0.0; 4],
            Self::State(State { rho, v, c }) => [rho, v, rho * v, c],
            Self::Inflow(flow) | Self::Outflow(flow) => [0.0, 0.0, flow, 0.0],
            Self::Demand { flow, w, c } => [0.0, w, flow, c],
            Self::Velocity(v) => [0.0, v, 0.0, 0.0],
            Self::Density(rho) => [rho, 0.0, 0.0, 0.0],
        }
    }

    /// Checks its numbers, and that it suits this side, 0 for left, of a road with this law.
    pub fn check(&self, model: &Model, side: usize) -> Result<(), InvalidInput> {
        match (*self, side) {
            (Self::Free, _) => Ok(()),
            (Self::State(state), _) => model.check(state),
            (Self::Inflow(flow), 0) | (Self::Outflow(flow), 1) => {
                InvalidInput::unless_at_least("q", flow, 0.0)
            }
            (Self::Demand { flow, w, c }, 0) => {
                InvalidInput::unless_at_least("q", flow, 0.0)?;
                let least = model.law.vacuum_pressure();
                if !(w > least && w.is_finite()) {
                    return Err(InvalidInput::new(format!(
                        "w is {w:?}; it must be finite, and above {least} for these drivers to move"
                    )));
                }
                model.check_label(c)
            }
            (Self::Velocity(v), 1) => InvalidInput::unless_at_least("v", v, 0.0),
            (Self::Density(rho), 1) => model.check(State::new(rho, 0.0)),
            _ => Err(InvalidInput::new(format!("{self:?} belongs at the other end of a road"))),
        }
    }
}
