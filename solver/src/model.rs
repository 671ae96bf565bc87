//! The adapted-pressure ARZ model (the paper's Section 1.1).

use crate::InvalidInput;
use crate::law::{AnyLaw, Law};

/// The conserved variables (ρ, y, z) = ρ·(1, w, c).
pub type Conserved = [f64; 3];

/// A traffic state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    /// Density.
    pub rho: f64,
    /// Velocity.
    pub v: f64,
    /// The label that scales the pressure; 1 in the original ARZ model.
    pub c: f64,
}

impl State {
    /// A state of the original model, with c = 1.
    pub fn new(rho: f64, v: f64) -> Self {
        Self { rho, v, c: 1.0 }
    }

    /// Checks that ρ ≥ 0, v ≥ 0 and c > 0, all finite.
    pub fn check(&self) -> Result<(), InvalidInput> {
        InvalidInput::unless_at_least("rho", self.rho, 0.0)?;
        InvalidInput::unless_positive("c", self.c)?;
        InvalidInput::unless_at_least("v", self.v, 0.0)
    }
}

/// The pressure law p = (v_ref/γ) c^κ ρ^γ, or v_ref ln ρ for γ = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model {
    pub(crate) law: AnyLaw,
}

impl Model {
    /// The model with κ = γ + 1.
    pub fn new(gamma: f64, v_ref: f64) -> Result<Self, InvalidInput> {
        InvalidInput::unless_at_least("gamma", gamma, 0.0)?;
        InvalidInput::unless_positive("v_ref", v_ref)?;
        Ok(Self { law: AnyLaw::new(gamma, v_ref, gamma + 1.0) })
    }

    /// The same model with another κ ≥ γ + 1.
    pub fn with_kappa(self, kappa: f64) -> Result<Self, InvalidInput> {
        // γ + 1 typed in decimals may fall a rounding short of the sum.
        let least = self.gamma() + 1.0;
        if kappa >= least * (1.0 - 2.0 * f64::EPSILON) && kappa.is_finite() {
            return Ok(Self { law: AnyLaw::new(self.gamma(), self.v_ref(), kappa) });
        }
        Err(InvalidInput::new(format!("kappa is {kappa}; it must be at least gamma + 1 = {least}")))
    }

    /// The exponent γ.
    pub fn gamma(&self) -> f64 {
        self.law.parameters()[0]
    }

    /// The reference velocity.
    pub fn v_ref(&self) -> f64 {
        self.law.parameters()[1]
    }

    /// The exponent κ.
    pub fn kappa(&self) -> f64 {
        self.law.parameters()[2]
    }

    /// p(ρ, c).
    pub fn pressure(&self, rho: f64, c: f64) -> f64 {
        self.law.pressure(rho, c)
    }

    /// ρp′ = v − λ₁ at the pressure `p`: how fast the first wave runs back through the traffic.
    #[inline]
    pub fn stiffness(&self, p: f64) -> f64 {
        self.law.stiffness(p)
    }

    /// The driver's marker w = v + p.
    pub fn marker(&self, state: State) -> f64 {
        state.v + self.pressure(state.rho, state.c)
    }

    /// The speed λ₁ of the first wave family. The other two travel at v.
    pub fn first_speed(&self, state: State) -> f64 {
        state.v - self.stiffness(self.pressure(state.rho, state.c))
    }

    /// (ρ, y, z), which vanish in vacuum.
    pub fn conserved(&self, state: State) -> Conserved {
        if state.rho == 0.0 {
            return [0.0; 3];
        }
        [state.rho, state.rho * self.marker(state), state.rho * state.c]
    }

    /// The state with these conserved variables. Its v and c are NaN in vacuum.
    pub fn state(&self, [rho, y, z]: Conserved) -> State {
        let c = z / rho;
        State { rho, v: y / rho - self.pressure(rho, c), c }
    }

    /// F(U) = vU.
    pub fn flux(&self, state: State) -> Conserved {
        if state.rho == 0.0 { [0.0; 3] } else { self.conserved(state).map(|u| u * state.v) }
    }
}
