//! The exact solution of the Riemann problem.

use crate::law::Law;
use crate::{Conserved, Model, State};

/// The wave of the first family.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FirstWave {
    /// The velocities agree, or there is vacuum on the left.
    None,
    /// A shock.
    Shock {
        /// Its speed.
        speed: f64,
    },
    /// A fan.
    Rarefaction {
        /// The speed of its left edge.
        from: f64,
        /// The speed of its right edge: infinite for a fan into vacuum with γ = 0.
        to: f64,
    },
}

/// The waves between two constant states, as a function of ξ = x/t.
///
/// A first wave takes the left state to the middle one, which has the left state's w and c and the right
/// state's v. A contact follows. Either side may be vacuum (ρ = 0).
#[derive(Clone, Copy, Debug)]
pub struct RiemannSolution {
    model: Model,
    left: State,
    right: State,
    middle: State,
    first: FirstWave,
    contact: f64,
}

impl RiemannSolution {
    /// Solves the problem.
    pub fn new(model: Model, left: State, right: State) -> Self {
        let mut solution = Self {
            model,
            left,
            right,
            middle: State { v: right.v, ..left },
            first: FirstWave::None,
            contact: right.v,
        };
        if left.rho == 0.0 || (left.v == right.v && right.rho > 0.0) {
            return solution;
        }
        let p = model.pressure(left.rho, left.c);
        let (w, braking) = (left.v + p, left.v - right.v);
        let from = left.v - model.stiffness(p);
        if right.rho == 0.0 || p + braking <= model.law.vacuum_pressure() {
            let to = w - model.law.vacuum_pressure();
            solution.middle = State { rho: 0.0, v: to, c: left.c };
            solution.first = FirstWave::Rarefaction { from, to };
            solution.contact = if right.rho == 0.0 { to } else { right.v };
            return solution;
        }
        solution.middle.rho = model.law.density_at(p + braking, left.c);
        solution.first = if braking > 0.0 {
            FirstWave::Shock { speed: right.v - braking / libm::expm1(model.law.compression(p, braking)) }
        } else {
            FirstWave::Rarefaction { from, to: right.v - model.stiffness(p + braking) }
        };
        solution
    }

    /// The wave of the first family.
    pub fn first_wave(&self) -> FirstWave {
        self.first
    }

    /// The state behind the contact. If a fan ends in vacuum, v is the speed of the fan's edge.
    pub fn middle(&self) -> State {
        self.middle
    }

    /// The speed of the contact, or `None` if ρ and c do not jump across it.
    pub fn contact_speed(&self) -> Option<f64> {
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-13 * a.max(b);
        let same = close(self.middle.rho, self.right.rho)
            && (self.right.rho == 0.0 || close(self.middle.c, self.right.c));
        (!same).then_some(self.contact)
    }

    /// The values of ξ at which the solution jumps or has a kink, in order.
    pub fn edges(&self) -> Vec<f64> {
        let mut edges = match self.first {
            FirstWave::None => vec![],
            FirstWave::Shock { speed } => vec![speed],
            FirstWave::Rarefaction { from, to } => vec![from, to],
        };
        edges.extend(self.contact_speed());
        edges
    }

    /// Where the first wave starts and ends.
    fn first_span(&self) -> (f64, f64) {
        match self.first {
            FirstWave::None => (self.contact, self.contact),
            FirstWave::Shock { speed } => (speed, speed),
            FirstWave::Rarefaction { from, to } => (from, to),
        }
    }

    /// The state at ξ. In the vacuum between a fan and a contact, v is ξ.
    pub fn sample(&self, xi: f64) -> State {
        let (from, to) = self.first_span();
        if xi <= from {
            self.left
        } else if xi < to {
            self.fan(xi)
        } else if xi > self.contact {
            self.right
        } else if self.middle.rho == 0.0 {
            State { v: xi, ..self.middle }
        } else {
            self.middle
        }
    }

    /// The state on the left state's curve with λ₁ = ξ.
    fn fan(&self, xi: f64) -> State {
        let (model, w) = (&self.model, self.model.marker(self.left));
        let p = model.law.fan_pressure(w, xi);
        State { rho: model.law.density_at(p, self.left.c), v: w - p, c: self.left.c }
    }

    /// The exact integral of (ρ, y, z) over ξ from `a` to `b`.
    pub fn integral(&self, a: f64, b: f64) -> Conserved {
        let (from, to) = self.first_span();
        let mut total = [0.0; 3];
        let mut add = |weight: f64, state: State| {
            let u = self.model.conserved(state);
            (0..3).for_each(|i| total[i] += weight * u[i]);
        };
        let overlap = |low: f64, high: f64| (b.min(high) - a.max(low)).max(0.0);
        add(overlap(f64::NEG_INFINITY, from), self.left);
        add(overlap(to, self.contact), self.middle);
        add(overlap(self.contact, f64::INFINITY), self.right);
        if overlap(from, to) > 0.0 {
            // In a fan, U is the derivative of (ξ − v)U.
            for (xi, sign) in [(b.min(to), 1.0), (a.max(from), -1.0)] {
                let state = self.fan(xi);
                add(sign * (xi - state.v), state);
            }
        }
        total
    }
}
