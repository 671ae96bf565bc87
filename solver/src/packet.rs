//! The traffic within one moving cell, between its nodes.

use crate::basis::{MAX_MODES, RULES, legendre, modes_through};
use crate::{Conserved, GAUSS_RULE, Model, State};

/// Polynomials through values within this ratio of each other stay positive.
const SMOOTH: f64 = 2.5;

type Values = [f64; MAX_MODES];

/// A place in it is given as the *part* of its width that lies behind. If the mass and the stretch vary little, the
/// nodes are joined by polynomials. Otherwise each node stands alone for its share of the cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Packet {
    pub model: Model,
    pub nodes: usize,
    pub mass: Values,
    pub stretch: Values,
    pub v: Values,
    pub w: Values,
    pub c: Values,
    /// v_min and v_max.
    pub bounds: [f64; 2],
}

impl Packet {
    fn is_smooth(&self) -> bool {
        let varies = |values: &[f64]| values.iter().any(|a| values.iter().any(|b| *a > SMOOTH * b));
        !varies(&self.mass[..self.nodes]) && !varies(&self.stretch[..self.nodes])
    }

    /// Each node's share of the cell, times a value.
    fn weighted(&self, values: Values) -> impl Iterator<Item = f64> {
        RULES[self.nodes][..self.nodes].iter().zip(values).map(|((_, weight), value)| 0.5 * weight * value)
    }

    /// The polynomial through the values, and half its integral from −1, as functions of ξ.
    fn curve(&self, values: Values) -> impl Fn(f64) -> [f64; 2] {
        let (nodes, modes) = (self.nodes, modes_through(&values[..self.nodes]));
        move |xi| {
            let basis = legendre(xi).0;
            (1..nodes).fold([modes[0], 0.5 * modes[0] * (xi + 1.0)], |[value, integral], m| {
                let rise = (basis[m + 1] - basis[m - 1]) / (4 * m + 2) as f64;
                [value + modes[m] * basis[m], integral + modes[m] * rise]
            })
        }
    }

    /// ξ at a part, if it is smooth.
    fn locate(&self, part: f64) -> f64 {
        let (stretch, mut xi) = (self.curve(self.stretch), 2.0 * part - 1.0);
        let wanted = part * self.weighted(self.stretch).sum::<f64>();
        for _ in 0..30 {
            let [slope, reached] = stretch(xi);
            let change = 2.0 * (wanted - reached) / slope;
            xi = (xi + change).clamp(-1.0, 1.0);
            if change.abs() < 1e-9 {
                break;
            }
        }
        xi
    }

    /// For each node, how much of its share lies behind a part, if it is not smooth.
    fn passed(&self, part: f64) -> impl Iterator<Item = f64> {
        let left = part * self.weighted(self.stretch).sum::<f64>();
        self.weighted(self.stretch).scan(left, |left, width| {
            *left -= width;
            Some((1.0 + *left / width).clamp(0.0, 1.0))
        })
    }

    pub fn state(&self, part: f64) -> State {
        if !self.is_smooth() {
            let i = self.passed(part).position(|share| share < 1.0).unwrap_or(self.nodes - 1);
            return State { rho: self.mass[i] / self.stretch[i], v: self.v[i], c: self.c[i] };
        }
        let xi = self.locate(part);
        let [mass, stretch, v, c] =
            [self.mass, self.stretch, self.v, self.c].map(|own| self.curve(own)(xi)[0]);
        // Where the nodes are in bounds, so is what lies between them; and so it is below a law's ceiling.
        let [low, high] =
            self.v[..self.nodes].iter().fold(self.bounds, |[low, high], &v| [low.min(v), high.max(v)]);
        let densest = (0..self.nodes).map(|i| self.mass[i] / self.stretch[i]).fold(0.0, f64::max);
        let rho = (mass / stretch).min(0.5 * (densest + self.model.jam_density().unwrap_or(f64::INFINITY)));
        State { rho, v: v.clamp(low, high), c }
    }

    pub fn at(&self, part: f64) -> Conserved {
        self.model.conserved(self.state(part))
    }

    /// The amounts of ρ, y and z behind a part.
    pub fn behind(&self, part: f64) -> Conserved {
        let amounts =
            [[1.0; MAX_MODES], self.w, self.c].map(|own| std::array::from_fn(|i| self.mass[i] * own[i]));
        if part <= 0.0 {
            [0.0; 3]
        } else if part >= 1.0 {
            amounts.map(|amounts| self.weighted(amounts).sum())
        } else if self.is_smooth() {
            let xi = self.locate(part);
            amounts.map(|amounts| self.curve(amounts)(xi)[1])
        } else {
            amounts.map(|amounts| {
                self.weighted(amounts).zip(self.passed(part)).map(|(all, share)| all * share).sum()
            })
        }
    }

    /// The mean speed between two parts.
    pub fn speed(&self, [from, to]: [f64; 2]) -> f64 {
        let at = |xi: f64| self.state(from + 0.5 * (to - from) * (1.0 + xi)).v;
        at(0.0) + GAUSS_RULE.iter().map(|&(xi, weight)| 0.5 * weight * (at(xi) - at(0.0))).sum::<f64>()
    }
}
