//! The adapted-pressure ARZ model (the paper's Section 1.1).

use crate::InvalidInput;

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
    pub(crate) gamma: f64,
    pub(crate) v_ref: f64,
    pub(crate) kappa: f64,
}

impl Model {
    /// The model with κ = γ + 1.
    pub fn new(gamma: f64, v_ref: f64) -> Result<Self, InvalidInput> {
        InvalidInput::unless_at_least("gamma", gamma, 0.0)?;
        InvalidInput::unless_positive("v_ref", v_ref)?;
        Ok(Self { gamma, v_ref, kappa: gamma + 1.0 })
    }

    /// The same model with another κ ≥ γ + 1.
    pub fn with_kappa(self, kappa: f64) -> Result<Self, InvalidInput> {
        // γ + 1 typed in decimals may fall a rounding short of the sum.
        let least = self.gamma + 1.0;
        if kappa >= least * (1.0 - 2.0 * f64::EPSILON) && kappa.is_finite() {
            return Ok(Self { kappa, ..self });
        }
        Err(InvalidInput::new(format!("kappa is {kappa}; it must be at least gamma + 1 = {least}")))
    }

    /// The exponent γ.
    pub fn gamma(&self) -> f64 {
        self.gamma
    }

    /// The reference velocity.
    pub fn v_ref(&self) -> f64 {
        self.v_ref
    }

    /// The exponent κ.
    pub fn kappa(&self) -> f64 {
        self.kappa
    }

    /// p(ρ, c).
    pub fn pressure(&self, rho: f64, c: f64) -> f64 {
        if self.gamma == 0.0 {
            return self.v_ref * libm::log(rho);
        }
        self.v_ref / self.gamma * power(c, self.kappa) * power(rho, self.gamma)
    }

    /// The density at which the pressure is `p`, or 0 if there is none.
    #[inline]
    pub(crate) fn density_at(&self, p: f64, c: f64) -> f64 {
        if self.gamma == 0.0 {
            return libm::exp(p / self.v_ref);
        }
        let level = p.max(0.0) * self.gamma / (self.v_ref * power(c, self.kappa));
        if self.gamma == 1.0 { level } else { power(level, 1.0 / self.gamma) }
    }

    /// v − λ₁ at the pressure `p`: γp, or v_ref for γ = 0.
    pub(crate) fn stiffness(&self, p: f64) -> f64 {
        if self.gamma == 0.0 { self.v_ref } else { self.gamma * p }
    }

    /// c ∂p/∂c at the pressure `p`.
    pub(crate) fn label_stiffness(&self, p: f64) -> f64 {
        if self.gamma == 0.0 { 0.0 } else { self.kappa * p }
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

/// `base^exponent`, with the common cases kept cheap.
#[inline]
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    if base == 1.0 || exponent == 1.0 {
        base
    } else if exponent == 2.0 {
        base * base
    } else if exponent == 0.5 {
        base.sqrt()
    } else if exponent == 3.0 {
        base * base * base
    } else if exponent == 1.0 / 3.0 && (0.7..1.4).contains(&base) {
        cube_root_near_one(base)
    } else {
        libm::pow(base, exponent)
    }
}

/// For the labels that GHMW makes with γ = 2. Each of Halley's steps triples the correct digits.
fn cube_root_near_one(base: f64) -> f64 {
    (0..3).fold(1.0, |root, _| {
        let cube = root * root * root;
        root + root * (base - cube) / (2.0 * cube + base)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_cube_root_is_as_good_as_the_general_one() {
        for base in (700..1400).map(|thousandths| f64::from(thousandths) / 1000.0) {
            assert!((super::power(base, 1.0 / 3.0) - libm::cbrt(base)).abs() <= f64::EPSILON);
        }
    }
}
