//! The pressure law over lanes: from conserved variables to v, w and c.

use crate::Model;
use crate::simd::{Lanes, math};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Law {
    Logarithmic,
    Linear,
    Quadratic,
    General,
}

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

/// A [`Model`], sorted into the cases that have a cheap formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pressure {
    pub model: Model,
    /// Whether c can differ from 1. If not, z is ρ, and is neither stored nor computed.
    pub labels: bool,
    law: Law,
    /// v_ref/γ, or v_ref for γ = 0.
    scale: f64,
    /// v − λ₁ at zero pressure.
    rest_stiffness: f64,
}

impl Pressure {
    pub fn new(model: Model, labels: bool) -> Self {
        let simple = !labels || model.kappa == model.gamma + 1.0;
        let law = match model.gamma {
            0.0 => Law::Logarithmic,
            1.0 if simple => Law::Linear,
            2.0 if simple => Law::Quadratic,
            _ => Law::General,
        };
        let scale = if law == Law::Logarithmic { model.v_ref } else { model.v_ref / model.gamma };
        Self { model, labels, law, scale, rest_stiffness: model.stiffness(0.0) }
    }

    /// How many of ρ, y and z are stored.
    #[inline(always)]
    pub fn components(&self) -> usize {
        2 + usize::from(self.labels)
    }

    /// v − λ₁ at the pressure `p`.
    #[inline(always)]
    pub fn stiffness<V: Lanes>(&self, p: V) -> V {
        p.times_plus(self.model.gamma, p.splat(self.rest_stiffness))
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
        // p divided by its constant factor.
        let mut p = *rho;
        match self.law {
            Law::Linear | Law::Quadratic => {
                if self.labels {
                    p = *z;
                }
                if self.law == Law::Quadratic {
                    for q in 0..K {
                        p[q] = p[q] * p[q];
                    }
                }
                if self.labels {
                    for q in 0..K {
                        p[q] = p[q] * c[q];
                    }
                }
            }
            Law::Logarithmic | Law::General => {
                for q in 0..K {
                    p[q] = math::ln(p[q]);
                }
                if self.law == Law::General {
                    let mut logarithms = p;
                    self.powers(&mut logarithms, &{ c });
                    p = logarithms;
                }
            }
        }
        let mut points = [Point { u: [rho[0]; 3], v: w[0], w: w[0], c: c[0] }; K];
        for q in 0..K {
            let v = p[q].times_plus(-self.scale, w[q]);
            points[q] = Point { u: [rho[q], y[q], z[q]], v, w: w[q], c: c[q] };
        }
        points
    }

    /// Replaces each ln ρ by c^κ ρ^γ. Out of line, since it would double the kernels' code.
    #[cold]
    #[inline(never)]
    fn powers<V: Lanes>(&self, logarithms: &mut [V], c: &[V]) {
        c[0].enter(
            #[inline(always)]
            || {
                for (value, &c) in logarithms.iter_mut().zip(c) {
                    let label = if self.labels { math::ln(c).times(self.model.kappa) } else { c.splat(0.0) };
                    *value = math::exp(value.times_plus(self.model.gamma, label));
                }
            },
        );
    }

    #[inline(always)]
    pub fn point<V: Lanes>(&self, [rho, y, z]: [V; 3]) -> Point<V> {
        self.points(&[[rho], [y], [z]])[0]
    }

    /// The derivative of ρp at `point` along `step`.
    #[inline(always)]
    pub fn load_slope<V: Lanes>(&self, point: &Point<V>, step: &[V; 3]) -> V {
        let p = point.w - point.v;
        let along_density = (p + self.stiffness(p)) * step[0];
        if self.labels && self.law != Law::Logarithmic {
            (step[2] / point.c - step[0]).fma(p.times(self.model.kappa), along_density)
        } else {
            along_density
        }
    }
}
