//! The pressure laws, one to a file, behind the interface [`Law`].

mod conditions;
mod interface;
mod logarithmic;
mod power;
mod root;
mod written;

pub(crate) use self::interface::Law;
use self::logarithmic::Logarithmic;
use self::power::Power;
pub(crate) use self::root::rising;
pub(crate) use self::written::Written;
use crate::InvalidInput;
use crate::formula::Formula;
use crate::simd::Lanes;

/// One of the laws. It is an enum and not a trait object, so that kernels can inline it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AnyLaw {
    Power(Power),
    Logarithmic(Logarithmic),
    Written(&'static Written),
}

impl AnyLaw {
    pub fn new(gamma: f64, v_ref: f64, kappa: f64) -> Self {
        if gamma == 0.0 {
            Self::Logarithmic(Logarithmic { v_ref, kappa })
        } else {
            Self::Power(Power::new(gamma, v_ref, kappa))
        }
    }

    /// p and ρp′ at `K` vectors of densities, without labels.
    #[inline(always)]
    pub fn pressures_and_stiffnesses<V: Lanes, const K: usize>(&self, rho: &[V; K]) -> ([V; K], [V; K]) {
        let (scale, mut p) = match self {
            Self::Power(law) => law.pressures(false, rho, rho, rho),
            Self::Logarithmic(law) => law.pressures(false, rho, rho, rho),
            Self::Written(law) => {
                let (mut p, mut stiffness) = (*rho, *rho);
                law.evaluate_apart(&mut p, &mut stiffness);
                return (p, stiffness);
            }
        };
        let ([slope, level], mut stiffness) = (self.straight_stiffness().unwrap_or_default(), p);
        for q in 0..K {
            p[q] = p[q].times(scale);
            stiffness[q] = p[q].times_plus(slope, p[q].splat(level));
        }
        (p, stiffness)
    }

    #[inline(always)]
    pub fn written(&self) -> Option<&'static Written> {
        if let Self::Written(law) = *self { Some(law) } else { None }
    }
}

/// Hands a call to whichever law it is.
macro_rules! dispatch {
    ($any:ident.$($call:tt)*) => {
        match $any {
            AnyLaw::Power(law) => law.$($call)*,
            AnyLaw::Logarithmic(law) => law.$($call)*,
            AnyLaw::Written(law) => law.$($call)*,
        }
    };
}

macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(always)]
        fn $name(&self, $($argument: $type),*) -> $result {
            dispatch!(self.$name($($argument),*))
        }
    )*};
}

impl Law for AnyLaw {
    forward! {
        parameters() -> [f64; 3];
        pressure(rho: f64, c: f64) -> f64;
        formula(rho: &Formula, c: &Formula) -> Formula;
        vacuum_pressure() -> f64;
        density_at(p: f64, c: f64) -> f64;
        stiffness(p: f64) -> f64;
        stiffness_near(p: f64, near: f64) -> f64;
        straight_stiffness() -> Option<[f64; 2]>;
        label_exponent() -> f64;
        peak_speed(w: f64) -> f64;
        flow_root(sigma: f64, load: f64, congested: bool) -> f64;
        fan_pressure(w: f64, xi: f64) -> f64;
        compression(p: f64, rise: f64) -> f64;
        mixed_label(parts: impl Iterator<Item = [f64; 3]>, w: f64) -> Option<f64>;
        lemma_bound(rho: [f64; 2], z: [f64; 2], corrected: bool) -> f64;
        partials(p: f64, c: f64) -> [f64; 2];
        ceiling() -> f64;
        check(rho: [f64; 2]) -> Result<(), InvalidInput>;
    }

    #[inline(always)]
    fn pressures<V: Lanes, const K: usize>(
        &self,
        labels: bool,
        rho: &[V; K],
        z: &[V; K],
        c: &[V; K],
    ) -> (f64, [V; K]) {
        dispatch!(self.pressures(labels, rho, z, c))
    }

    #[inline(always)]
    fn stiffnesses<V: Lanes>(&self, rho: V, p: V) -> V {
        dispatch!(self.stiffnesses(rho, p))
    }
}

/// Formula laws for tests: a polynomial, one without a vacuum, and two that are infinite at ρ = 1.25.
#[cfg(test)]
pub(crate) fn samples() -> [Formula; 4] {
    use crate::formula::{Unary, Variable};
    let rho = || Formula::from(Variable::Rho);
    let room = || Formula::from(1.25) - rho();
    [
        rho() + rho().pow(2.0),
        Formula::unary(Unary::Ln, rho()) * 0.4 + rho(),
        Formula::unary(Unary::Sqrt, rho() / room()) * 0.4,
        rho().pow(0.2) / room().pow(0.1),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Variable;
    use crate::simd::scalar;

    /// A new law belongs in this list.
    #[test]
    fn the_parts_of_each_law_agree_with_its_pressure() {
        let exponents = [(0.0, 1.0), (0.5, 1.5), (1.0, 2.0), (2.0, 3.0), (2.0, 4.5), (3.7, 4.7)];
        let built_in = exponents.map(|(gamma, kappa)| AnyLaw::new(gamma, 0.9, kappa));
        for law in
            built_in.into_iter().chain(samples().map(|law| AnyLaw::Written(Written::keep(&law).unwrap())))
        {
            let (rho, c, v, h) = (0.6, 1.1, 0.3, 1e-6);
            let (p, near) =
                (law.pressure(rho, c), |a: f64, b: f64| assert!((a - b).abs() < 1e-8, "{law:?}: {a}, {b}"));
            let slope = |f: &dyn Fn(f64) -> f64| (f(1.0 + h) - f(1.0 - h)) / (2.0 * h);
            let (scale, [shape]) = law.pressures(true, &[scalar(rho)], &[scalar(rho * c)], &[scalar(c)]);
            near(scale * shape.0, p);
            near(law.density_at(p, c), rho);
            near(law.density_at(law.vacuum_pressure(), c), 0.0);
            near(law.stiffness(p), slope(&|s| law.pressure(s * rho, c)));
            near(law.stiffnesses(scalar(rho), scalar(p)).0, law.stiffness(p));
            law.straight_stiffness().into_iter().for_each(|[a, b]| near(a * p + b, law.stiffness(p)));
            near(law.formula(&Variable::X.into(), &Variable::T.into()).at(rho, c), p);
            near(law.compression(p, 1e-12) * 1e12 * law.stiffness(p), 1.0);
            near(law.label_exponent() * p, slope(&|s| law.pressure(rho, s * c)));
            near(law.partials(p, c)[0], slope(&|s| law.pressure(s * rho, c / s)));
            near(law.fan_pressure(v + p, v - law.stiffness(p)), p);
            near(rho * libm::exp(law.compression(p, v)), law.density_at(p + v, c));
            let (flow, peak) = (
                |rho: f64| rho * (v + p - law.pressure(rho, c)),
                law.density_at(v + p - law.peak_speed(v + p), c),
            );
            near(slope(&|s| flow(s * peak)), 0.0);
            for congested in [false, true] {
                let root = law.flow_root(peak, 0.4, congested);
                near(flow(root * peak), 0.4 * flow(peak));
                assert_eq!(root > 1.0, congested);
            }
        }
    }
}
