//! p = (v_ref/γ) c^κ ρ^γ, the law for γ > 0.

use super::interface::Law;
use super::root;
use crate::formula::Formula;
use crate::simd::{Lanes, math};

/// The cases that have a cheap formula over vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Linear,
    Quadratic,
    General,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Power {
    gamma: f64,
    v_ref: f64,
    kappa: f64,
    /// v_ref/γ.
    scale: f64,
    /// Without labels, and with them.
    forms: [Form; 2],
}

impl Power {
    pub fn new(gamma: f64, v_ref: f64, kappa: f64) -> Self {
        let form = |simple: bool| match gamma {
            1.0 if simple => Form::Linear,
            2.0 if simple => Form::Quadratic,
            _ => Form::General,
        };
        Self { gamma, v_ref, kappa, scale: v_ref / gamma, forms: [form(true), form(kappa == gamma + 1.0)] }
    }

    /// Replaces each ρ by c^κ ρ^γ. Out of line, since it would double the kernels' code.
    #[cold]
    #[inline(never)]
    fn powers<V: Lanes, const K: usize>(&self, labels: bool, values: &mut [V; K], c: &[V; K]) {
        c[0].enter(
            #[inline(always)]
            || {
                let mut p = *values;
                for q in 0..K {
                    p[q] = math::ln(p[q]);
                }
                for q in 0..K {
                    let label = if labels { math::ln(c[q]).times(self.kappa) } else { c[q].splat(0.0) };
                    p[q] = math::exp(p[q].times_plus(self.gamma, label));
                }
                *values = p;
            },
        );
    }
}

impl Law for Power {
    fn parameters(&self) -> [f64; 3] {
        [self.gamma, self.v_ref, self.kappa]
    }

    #[inline]
    fn pressure(&self, rho: f64, c: f64) -> f64 {
        self.scale * power(c, self.kappa) * power(rho, self.gamma)
    }

    fn formula(&self, rho: &Formula, c: &Formula) -> Formula {
        c.clone().pow(self.kappa) * self.scale * rho.clone().pow(self.gamma)
    }

    #[inline(always)]
    fn pressures<V: Lanes, const K: usize>(
        &self,
        labels: bool,
        rho: &[V; K],
        z: &[V; K],
        c: &[V; K],
    ) -> (f64, [V; K]) {
        let form = if labels { self.forms[1] } else { self.forms[0] };
        if form == Form::General {
            let mut p = *rho;
            self.powers(labels, &mut p, &{ *c });
            return (self.scale, p);
        }
        // With κ = γ + 1, c^κ ρ^γ is c z^γ.
        let mut p = if labels { *z } else { *rho };
        if form == Form::Quadratic {
            for q in 0..K {
                p[q] = p[q] * p[q];
            }
        }
        if labels {
            for q in 0..K {
                p[q] = p[q] * c[q];
            }
        }
        (self.scale, p)
    }

    fn vacuum_pressure(&self) -> f64 {
        0.0
    }

    #[inline]
    fn density_at(&self, p: f64, c: f64) -> f64 {
        let level = p.max(0.0) * self.gamma / (self.v_ref * power(c, self.kappa));
        if self.gamma == 1.0 { level } else { power(level, 1.0 / self.gamma) }
    }

    #[inline]
    fn stiffness(&self, p: f64) -> f64 {
        self.gamma * p
    }

    #[inline(always)]
    fn stiffnesses<V: Lanes>(&self, _rho: V, p: V) -> V {
        p.times_plus(self.gamma, p.splat(0.0))
    }

    fn straight_stiffness(&self) -> Option<[f64; 2]> {
        Some([self.gamma, 0.0])
    }

    #[inline]
    fn label_exponent(&self) -> f64 {
        self.kappa
    }

    #[inline]
    fn peak_speed(&self, w: f64) -> f64 {
        w * (self.gamma / (self.gamma + 1.0))
    }

    /// The flow is s(γ + 1 − s^γ)/γ.
    #[inline]
    fn flow_root(&self, _sigma: f64, load: f64, congested: bool) -> f64 {
        let gamma = self.gamma;
        root::plain(load, congested).unwrap_or_else(|| {
            if gamma == 1.0 {
                let upper = 1.0 + (1.0 - load).sqrt();
                return if congested { upper } else { load / upper };
            }
            root::newton(
                load,
                congested,
                gamma + 1.0,
                || load * gamma / (gamma + 1.0),
                |s| (1.0 - power(s, gamma)) / gamma,
            )
        })
    }

    fn fan_pressure(&self, w: f64, xi: f64) -> f64 {
        (w - xi) / (self.gamma + 1.0)
    }

    fn compression(&self, p: f64, rise: f64) -> f64 {
        libm::log1p(rise / p) / self.gamma
    }

    /// With C = c^κ: C̄ = W (Σ β (C/w)^(1/γ))^γ.
    #[inline]
    fn mixed_label(&self, parts: impl Iterator<Item = [f64; 3]>, w: f64) -> Option<f64> {
        let room = |[share, w, c]: [f64; 3]| share * power(power(c, self.kappa) / w, 1.0 / self.gamma);
        Some(power(w * power(parts.map(room).sum(), self.gamma), 1.0 / self.kappa))
    }

    /// s = v_ref z^κ ρ^(γ − κ + 1), where the paper prints the exponent γ − κ.
    fn lemma_bound(&self, rho: [f64; 2], z: [f64; 2], corrected: bool) -> f64 {
        self.v_ref * power(z[1], self.kappa) * power(rho[0], self.gamma - self.kappa + f64::from(corrected))
    }

    fn partials(&self, p: f64, c: f64) -> [f64; 2] {
        [(self.gamma - self.kappa) * p, self.kappa * p / c]
    }
}

/// `base^exponent`, with the common cases kept cheap.
#[inline]
fn power(base: f64, exponent: f64) -> f64 {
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
