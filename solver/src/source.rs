//! The right-hand sides: relaxation, and a forcing that is given in x and t.

use std::sync::Arc;

use crate::formula::{Formula, Node, Program, Tape, Variable};
use crate::{Conserved, InvalidInput};

/// Bounds hold the states that this many steps' relaxation would lead to. A stage is then a convex combination
/// in which the source has the weight 1/32, which the safe CFL numbers have to spare.
const FORESIGHT: f64 = 32.0;

/// Drivers adapt their speed to V(ρ) over a time τ: ∂ₜy + ∂ₓ(vy) = ρ(V − v)/τ.
#[derive(Clone, Debug)]
pub struct Relaxation {
    time: f64,
    speed: Arc<(Formula, Program, Tape)>,
}

impl Relaxation {
    /// An Euler step up to this fraction of τ takes relaxation in with its fluxes. A longer one would leave the
    /// transport too little of its CFL number, so the two are split.
    pub const MILD: f64 = 0.25;

    /// With τ, and V as a formula in ρ. Wherever that is negative or has no value, V is 0.
    pub fn new(time: f64, speed: &Formula) -> Result<Self, InvalidInput> {
        InvalidInput::unless_positive("time", time)?;
        let program = Program::of(&[speed]);
        if program.steps().iter().any(|step| matches!(step, Node::Variable(Variable::X | Variable::T))) {
            return Err(InvalidInput::new("speed may depend on rho alone"));
        }
        let tape = Tape::new(&program, 1);
        Ok(Self { time, speed: Arc::new((speed.clone(), program, tape)) })
    }

    /// τ.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// V(ρ).
    pub fn speed(&self, rho: f64) -> f64 {
        self.program().of_density::<1>(rho)[0].max(0.0)
    }

    /// The formula that it was given.
    pub fn formula(&self) -> &Formula {
        &self.speed.0
    }

    /// Refuses a density of the data at which the formula has no value.
    pub(crate) fn check(&self, rho: f64) -> Result<(), InvalidInput> {
        match self.program().of_density(rho) {
            [speed] if speed.is_finite() => Ok(()),
            [speed] => Err(InvalidInput::new(format!("the relaxation's speed is {speed} at rho = {rho}"))),
        }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.speed.1
    }

    pub(crate) fn tape(&self) -> &Tape {
        &self.speed.2
    }

    /// The fraction of the way from v to V by which a step of length `dt` widens the bounds.
    pub(crate) fn reach(&self, dt: f64) -> f64 {
        (FORESIGHT * dt / self.time).min(1.0)
    }
}

/// Rates at which ρ, y and z are added at each x and t, as a manufactured solution needs.
///
/// A forced problem has no invariant domain, so the limiter and the monitor hold it to ρ > 0 and v ≥ 0 alone.
#[derive(Clone)]
pub struct Forcing {
    rates: Arc<dyn Fn(f64, f64) -> Conserved + Send + Sync>,
    pub(crate) labels: bool,
}

impl Forcing {
    /// The rates as a function of x and t. Without `labels` c stays 1, and the rate of z must be that of ρ.
    pub fn new(rates: impl Fn(f64, f64) -> Conserved + Send + Sync + 'static, labels: bool) -> Self {
        Self { rates: Arc::new(rates), labels }
    }

    /// The rates at a position and a time.
    pub fn at(&self, x: f64, t: f64) -> Conserved {
        (self.rates)(x, t)
    }
}
