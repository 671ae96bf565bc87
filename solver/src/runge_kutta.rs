//! Strong-stability-preserving Runge–Kutta methods, as convex combinations of Euler steps.

use crate::TimeScheme;

/// More would underflow, and this leaves nothing even after a sixth of a step.
const MOST_DECAYS: f64 = 600.0;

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

    /// The weight of its own Euler step in its result.
    pub fn own(&self) -> f64 {
        1.0 - self.from_start - self.from_kept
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

    /// How far the state that a stage starts from is from the solution at its time, in units of Δt² ∂ₜ²U. It is
    /// the method's error for U = t²/2.
    pub fn lag(&self, index: usize) -> f64 {
        let (mut value, mut kept) = (0.0, 0.0);
        for stage in &self.stages[..index] {
            let euler = value + self.euler * stage.time;
            kept = if stage.keep { euler } else { kept };
            value = stage.own() * euler + stage.from_kept * kept;
        }
        value - 0.5 * self.stages[index].time.powi(2)
    }

    /// The fraction of the way to V that split relaxation goes after a stage, in a step of `decays` times τ.
    ///
    /// It leaves uniform traffic with exactly exp(−t/τ) of its V − v at each stage's time t. As τ shrinks,
    /// every stage ends in equilibrium, and the scheme becomes one for the LWR model, of the same order.
    pub fn relaxed_fraction(&self, index: usize, decays: f64) -> f64 {
        let left = |time: f64| libm::exp(-decays.min(MOST_DECAYS) * time);
        let (stage, after) = (self.stages[index], self.stages.get(index + 1).map_or(1.0, |next| next.time));
        let kept = self.stages.iter().find(|stage| stage.keep).map_or(0.0, |stage| left(stage.time));
        1.0 - left(after) / (stage.own() * left(stage.time) + stage.from_start + stage.from_kept * kept)
    }
}

/// When to try a step whose inner stages are not limited. Beside vacuum such trials fail in long spells, so each
/// failure in a row doubles the rest.
#[derive(Default)]
pub(crate) struct Trials {
    /// Steps still to take without a trial, and how many the next failed trial costs.
    rest: u32,
    next_rest: u32,
}

impl Trials {
    const MAX_REST: u32 = 15;

    /// To be asked once for each step.
    pub fn is_due(&mut self) -> bool {
        let rest = self.rest;
        self.rest = rest.saturating_sub(1);
        rest == 0
    }

    pub fn note(&mut self, passed: bool) {
        self.rest = if passed { 0 } else { self.next_rest };
        self.next_rest = if passed { 0 } else { (2 * self.next_rest + 1).min(Self::MAX_REST) };
    }
}
