//! Strong-stability-preserving Runge–Kutta methods, as convex combinations of Euler steps.

use crate::TimeScheme;

/// One stage: an Euler step E from the latest state, then E + a(start − E) + b(kept − E).
///
/// In this form the weights sum to 1 exactly; the textbook ⅓ and ⅔ would lose mass at every step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// The time of the state that it starts from, as a fraction of the step.
    pub time: f64,
    /// The weight of its fluxes in the whole step.
    pub weight: f64,
    pub from_start: f64,
    pub from_kept: f64,
    /// Whether E is kept for a later stage.
    pub keep: bool,
}

impl Stage {
    const fn new(time: f64, weight: f64, from_start: f64) -> Self {
        Self { time, weight, from_start, from_kept: 0.0, keep: false }
    }
}

pub(crate) struct Tableau {
    /// The Euler step, and OE's τ, as a fraction of the step.
    pub euler: f64,
    pub stages: &'static [Stage],
}

const SSPRK3: Tableau = Tableau {
    euler: 1.0,
    stages: &[
        Stage::new(0.0, 1.0 / 6.0, 0.0),
        Stage::new(1.0, 1.0 / 6.0, 0.75),
        Stage::new(0.5, 2.0 / 3.0, 1.0 / 3.0),
    ],
};

/// Ketcheson's method of ten stages and fourth order.
const SSPRK104: Tableau = Tableau {
    euler: 1.0 / 6.0,
    stages: &[
        Stage::new(0.0, 0.1, 0.0),
        Stage::new(1.0 / 6.0, 0.1, 0.0),
        Stage::new(1.0 / 3.0, 0.1, 0.0),
        Stage::new(0.5, 0.1, 0.0),
        Stage { keep: true, ..Stage::new(2.0 / 3.0, 0.1, 0.6) },
        Stage::new(1.0 / 3.0, 0.1, 0.0),
        Stage::new(0.5, 0.1, 0.0),
        Stage::new(2.0 / 3.0, 0.1, 0.0),
        Stage::new(5.0 / 6.0, 0.1, 0.0),
        Stage { from_kept: 0.36, ..Stage::new(1.0, 0.1, 0.04) },
    ],
};

impl Tableau {
    pub fn of(scheme: TimeScheme) -> &'static Self {
        match scheme {
            TimeScheme::Ssprk3 => &SSPRK3,
            TimeScheme::Ssprk104 => &SSPRK104,
        }
    }
}
