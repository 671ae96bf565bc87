//! From conserved variables to v, w and c, over lanes.

use crate::Model;
use crate::law::{AnyLaw, Law, Written};
use crate::simd::Lanes;

/// A state with everything that kernels derive from it.
#[derive(Clone, Copy)]
pub(crate) struct Point<V> {
    pub u: [V; 3],
    pub v: V,
    pub w: V,
    pub c: V,
}

impl<V: Lanes> Point<V> {
    /// The quantities that a [`Domain`](crate::domain::Domain) bounds from below.
    #[inline(always)]
    pub fn bounded(&self) -> [V; 5] {
        [self.v, self.w, -self.w, self.c, -self.c]
    }
}

/// A model's law, as the kernels use it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pressure {
    law: AnyLaw,
    /// Whether c can differ from 1. If not, z is ρ, and is neither stored nor computed.
    pub labels: bool,
    /// The a and b of ρp′ = ap + b. A formula law has none, and finds its wave speeds in a kernel of its own.
    straight: [f64; 2],
}

impl Pressure {
    pub fn new(model: Model, labels: bool) -> Self {
        Self { law: model.law, labels, straight: model.law.straight_stiffness().unwrap_or([f64::NAN; 2]) }
    }

    /// How many of ρ, y and z are stored.
    #[inline(always)]
    pub fn components(&self) -> usize {
        2 + usize::from(self.labels)
    }

    /// v − λ₁ at the pressure `p`, unless the law is a formula.
    #[inline(always)]
    pub fn stiffness<V: Lanes>(&self, p: V) -> V {
        p.times_plus(self.straight[0], p.splat(self.straight[1]))
    }

    /// v − λ₁ at a point, for any law.
    #[inline(always)]
    pub fn stiffness_at<V: Lanes>(&self, point: &Point<V>) -> V {
        self.law.stiffnesses(point.u[0], point.w - point.v)
    }

    /// The law, if it is a formula.
    #[inline(always)]
    pub fn written(&self) -> Option<&'static Written> {
        self.law.written()
    }

    /// `K` states at once, so that the law is chosen once for all of them. `u[2]` is read only with labels.
    #[inline(always)]
    pub fn points<V: Lanes, const K: usize>(&self, u: &[[V; K]; 3]) -> [Point<V>; K] {
        let [rho, y, z] = u;
        let (mut w, mut c) = (*y, [rho[0].splat(1.0); K]);
        if self.labels {
            for q in 0..K {
                let inverse = c[q] / rho[q];
                (w[q], c[q]) = (y[q] * inverse, z[q] * inverse);
            }
        } else {
            for q in 0..K {
                w[q] = y[q] / rho[q];
            }
        }
        let (scale, p) = self.law.pressures(self.labels, rho, z, &c);
        let mut points = [Point { u: [rho[0]; 3], v: w[0], w: w[0], c: c[0] }; K];
        for q in 0..K {
            let v = p[q].times_plus(-scale, w[q]);
            points[q] = Point { u: [rho[q], y[q], z[q]], v, w: w[q], c: c[q] };
        }
        points
    }

    #[inline(always)]
    pub fn point<V: Lanes>(&self, [rho, y, z]: [V; 3]) -> Point<V> {
        self.points(&[[rho], [y], [z]])[0]
    }

    /// The derivative of ρp at `point` along `step`.
    #[inline(always)]
    pub fn load_slope<V: Lanes>(&self, point: &Point<V>, step: &[V; 3]) -> V {
        let p = point.w - point.v;
        let along_density = (p + self.stiffness_at(point)) * step[0];
        if self.labels && self.law.label_exponent() != 0.0 {
            (step[2] / point.c - step[0]).fma(p.times(self.law.label_exponent()), along_density)
        } else {
            along_density
        }
    }
}
