//! The adapted-pressure ARZ model (the paper's Section 1.1).

use crate::InvalidInput;
use crate::formula::Formula;
use crate::law::{AnyLaw, Law, Written};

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

/// A pressure law: p = (v_ref/γ) c^κ ρ^γ, or v_ref ln ρ for γ = 0, or any formula in ρ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model {
    pub(crate) law: AnyLaw,
    v_max: Option<f64>,
}

impl Model {
    /// The model with κ = γ + 1.
    pub fn new(gamma: f64, v_ref: f64) -> Result<Self, InvalidInput> {
        InvalidInput::unless_at_least("gamma", gamma, 0.0)?;
        InvalidInput::unless_positive("v_ref", v_ref)?;
        Ok(Self { law: AnyLaw::new(gamma, v_ref, gamma + 1.0), v_max: None })
    }

    /// The law p = v_max (ρ/ρ_max)^γ, for γ > 0.
    pub fn with_limits(gamma: f64, v_max: f64, rho_max: f64) -> Result<Self, InvalidInput> {
        InvalidInput::unless_positive("gamma", gamma)?;
        InvalidInput::unless_positive("v_max", v_max)?;
        InvalidInput::unless_positive("rho_max", rho_max)?;
        Self::new(gamma, gamma * v_max / libm::pow(rho_max, gamma))?.with_v_max(v_max)
    }

    /// The law that a formula in ρ gives. It has no label, so c must be 1.
    ///
    /// A problem is refused if its traffic can reach a density at which p′ > 0 or (ρp)″ > 0 fails. Each distinct
    /// formula stays in memory, a few kilobytes, until the process ends.
    pub fn from_formula(pressure: &Formula) -> Result<Self, InvalidInput> {
        Ok(Self { law: AnyLaw::Written(Written::keep(pressure)?), v_max: None })
    }

    /// The same law with a speed limit. Between two roads that have one, drivers keep w/v_max.
    pub fn with_v_max(self, v_max: f64) -> Result<Self, InvalidInput> {
        InvalidInput::unless_positive("v_max", v_max)?;
        Ok(Self { v_max: Some(v_max), ..self })
    }

    /// The speed limit, if it has one.
    pub fn v_max(&self) -> Option<f64> {
        self.v_max
    }

    /// Whether the law is a formula. Its γ, v_ref and κ are then NaN.
    pub fn is_formula(&self) -> bool {
        self.written().is_some()
    }

    pub(crate) fn written(&self) -> Option<&'static Written> {
        self.law.written()
    }

    /// The density at which the pressure is infinite, if there is one.
    pub fn jam_density(&self) -> Option<f64> {
        self.written()?.jam()
    }

    /// A speed that suits an empty road, where the data give none.
    pub fn usual_speed(&self) -> f64 {
        let of_formula = |law: &Written| law.stiffness(law.pressure(1f64.min(0.5 * law.ceiling()), 1.0));
        self.v_max.unwrap_or_else(|| self.written().map_or(self.v_ref(), of_formula))
    }

    /// Checks a state as [`State::check`] does, and that the law holds for it.
    pub fn check(&self, state: State) -> Result<(), InvalidInput> {
        // A state that was given by its w has no velocity where there is no pressure.
        self.law.check([state.rho.abs(); 2])?;
        state.check()?;
        if state.rho > 0.0 { self.check_label(state.c) } else { Ok(()) }
    }

    pub(crate) fn check_label(&self, c: f64) -> Result<(), InvalidInput> {
        if self.is_formula() && c != 1.0 {
            return Err(InvalidInput::new(format!("c is {c}; a formula law has no label, so leave c out")));
        }
        InvalidInput::unless_positive("c", c)
    }

    /// p as a formula of these two.
    pub fn formula(&self, rho: &Formula, c: &Formula) -> Formula {
        self.law.formula(rho, c)
    }

    /// The same model with another κ ≥ γ + 1.
    pub fn with_kappa(self, kappa: f64) -> Result<Self, InvalidInput> {
        if self.is_formula() {
            return Err(InvalidInput::new("kappa has no meaning for a formula law"));
        }
        // γ + 1 typed in decimals may fall a rounding short of the sum.
        let least = self.gamma() + 1.0;
        if kappa >= least * (1.0 - 2.0 * f64::EPSILON) && kappa.is_finite() {
            return Ok(Self { law: AnyLaw::new(self.gamma(), self.v_ref(), kappa), ..self });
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

    /// The same for a state.
    #[inline]
    pub(crate) fn stiffness_of(&self, state: State) -> f64 {
        self.law.stiffness_near(self.pressure(state.rho, state.c), state.rho)
    }

    /// The driver's marker w = v + p.
    pub fn marker(&self, state: State) -> f64 {
        state.v + self.pressure(state.rho, state.c)
    }

    /// The speed of these drivers with nobody ahead, which may be infinite.
    pub(crate) fn free_speed(&self, state: State) -> f64 {
        self.marker(state) - self.law.vacuum_pressure()
    }

    /// The speed λ₁ of the first wave family. The other two travel at v.
    pub fn first_speed(&self, state: State) -> f64 {
        state.v - self.stiffness_of(state)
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
