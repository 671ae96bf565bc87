//! Any formula in ρ as a law. Its derivatives come from the formula, and its inverses from Newton's method.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::conditions::Soundness;
use super::interface::Law;
use super::root;
use crate::InvalidInput;
use crate::formula::{Binary, Formula, Node, Program, Tape, Unary, Variable};
use crate::simd::Lanes;

/// A shock whose rise in pressure is below this fraction of ρp′ has too few digits in its two densities.
const WEAK: f64 = 1e-5;

pub(crate) struct Written {
    formula: Formula,
    /// p, ρp′ and ρ(ρp)″.
    program: Program,
    /// p alone, and p with ρp′.
    tapes: [Tape; 2],
    soundness: Soundness,
    range: [f64; 2],
    vacuum: f64,
}

/// Every law so far. `Model` is `Copy`, so it cannot own one: each is kept once, for the life of the process.
static KEPT: LazyLock<Mutex<HashMap<Program, &'static Written>>> = LazyLock::new(Mutex::default);

impl PartialEq for Written {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Written {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.formula.fmt(f)
    }
}

impl Written {
    pub fn keep(formula: &Formula) -> Result<&'static Self, InvalidInput> {
        let (key, mut kept) = (Program::of(&[formula]), KEPT.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some(law) = kept.get(&key) {
            return Ok(law);
        }
        for step in key.steps() {
            let complaint = match step {
                Node::Variable(Variable::X | Variable::T) => "may depend on rho alone",
                Node::Unary(Unary::Step | Unary::Floor, _) | Node::Binary(Binary::Modulo, ..) => {
                    "must be continuous, so it cannot use step, floor or mod; join its parts with max"
                }
                _ => continue,
            };
            return Err(InvalidInput::new(format!("pressure {complaint}")));
        }
        let scaled_slope = |of: &Formula| of.derivative(Variable::Rho) * Variable::Rho;
        let stiffness = scaled_slope(formula);
        let program = Program::of(&[formula, &stiffness, &(scaled_slope(&stiffness) + stiffness.clone())]);
        let soundness = Soundness::of(&program)?;
        let range = soundness.range();
        let lowest = [range[0], range[0].next_up(), 1e-100].map(|rho| program.of_density::<1>(rho)[0]);
        let vacuum = lowest.into_iter().find(|p| !p.is_nan()).unwrap_or(f64::NEG_INFINITY);
        let tapes = [1, 2].map(|outputs| Tape::new(&program, outputs));
        let law = Self { formula: formula.clone(), program, tapes, soundness, range, vacuum };
        Ok(kept.entry(key).or_insert(Box::leak(Box::new(law))))
    }

    /// The density at which the pressure is infinite.
    pub fn jam(&self) -> Option<f64> {
        self.soundness.infinite.then_some(self.range[1])
    }

    /// Replaces each ρ by p, and gives ρp′ if `stiffness` has room.
    #[inline(always)]
    pub fn evaluate<V: Lanes>(&self, values: &mut [V], stiffness: &mut [V]) {
        self.tapes[usize::from(!stiffness.is_empty())].run(values, stiffness);
    }

    /// Out of line, so that the other laws' kernels stay as short as they were.
    #[cold]
    #[inline(never)]
    pub(super) fn evaluate_apart<V: Lanes>(&self, values: &mut [V], stiffness: &mut [V]) {
        values[0].enter(
            #[inline(always)]
            || {
                let (ceiling, nan) = (values[0].splat(self.range[1]), values[0].splat(f64::NAN));
                for rho in values.iter_mut() {
                    *rho = V::select(rho.lt(ceiling), *rho, nan);
                }
                self.evaluate(values, stiffness);
            },
        );
    }

    /// The density at which p + `weight` · ρp′ is `level`. The weight is 0 or 1.
    fn density_where(&self, weight: f64, level: f64, near: f64) -> f64 {
        if !(level > self.vacuum) {
            return if level.is_nan() { level } else { self.range[0] };
        }
        let usual =
            if self.range[1] < 2.0 { 0.5 * (self.range[0] + self.range[1]) } else { self.range[0] + 1.0 };
        let guess = if self.range[0] < near && near < self.range[1] { near } else { usual };
        root::rising([self.range[0], self.range[1].min(f64::MAX)], guess, |rho| {
            if weight == 0.0 {
                let [p, stiffness] = self.program.of_density(rho);
                return [p - level, stiffness];
            }
            let [p, stiffness, bend] = self.program.of_density(rho);
            [p + stiffness - level, bend]
        })
    }

    fn stiffness_at(&self, rho: f64) -> f64 {
        match rho {
            0.0 if self.vacuum.is_finite() => 0.0,
            _ => self.program.of_density::<2>(if rho == 0.0 { 1e-100 } else { rho })[1],
        }
    }
}

impl Law for Written {
    fn parameters(&self) -> [f64; 3] {
        [f64::NAN; 3]
    }

    #[inline(never)]
    fn pressure(&self, rho: f64, _c: f64) -> f64 {
        match rho {
            0.0 => self.vacuum,
            _ if rho < self.range[1] => self.program.of_density::<1>(rho)[0],
            _ => f64::NAN,
        }
    }

    fn formula(&self, rho: &Formula, _c: &Formula) -> Formula {
        self.formula.with(Variable::Rho, rho)
    }

    #[inline(always)]
    fn pressures<V: Lanes, const K: usize>(
        &self,
        _labels: bool,
        rho: &[V; K],
        _z: &[V; K],
        _c: &[V; K],
    ) -> (f64, [V; K]) {
        let mut p = *rho;
        self.evaluate_apart(&mut p, &mut []);
        (1.0, p)
    }

    fn vacuum_pressure(&self) -> f64 {
        self.vacuum
    }

    fn density_at(&self, p: f64, _c: f64) -> f64 {
        self.density_where(0.0, p, f64::NAN)
    }

    fn stiffness(&self, p: f64) -> f64 {
        self.stiffness_near(p, f64::NAN)
    }

    #[inline(never)]
    fn stiffness_near(&self, p: f64, near: f64) -> f64 {
        self.stiffness_at(self.density_where(0.0, p, near))
    }

    #[inline(always)]
    fn stiffnesses<V: Lanes>(&self, rho: V, _p: V) -> V {
        let mut stiffness = [rho];
        self.evaluate_apart(&mut [rho], &mut stiffness);
        stiffness[0]
    }

    fn straight_stiffness(&self) -> Option<[f64; 2]> {
        None
    }

    fn label_exponent(&self) -> f64 {
        0.0
    }

    fn peak_speed(&self, w: f64) -> f64 {
        w - self.fan_pressure(w, 0.0)
    }

    fn flow_root(&self, sigma: f64, load: f64, congested: bool) -> f64 {
        root::plain(load, congested).unwrap_or_else(|| {
            let [p, speed] = self.program.of_density(sigma);
            let (w, flow, sign) = (p + speed, load * sigma * speed, if congested { -1.0 } else { 1.0 });
            let (bracket, guess) = match congested {
                true => {
                    ([sigma, self.range[1].min(f64::MAX)], (1.5 * sigma).min(0.5 * (sigma + self.range[1])))
                }
                false => ([0.0, sigma], 0.5 * load * sigma),
            };
            let excess = |rho: f64| {
                let [p, stiffness] = self.program.of_density(rho);
                [sign * (rho * (w - p) - flow), sign * rho * (w - p - stiffness)]
            };
            root::rising(bracket, guess, excess) / sigma
        })
    }

    fn fan_pressure(&self, w: f64, xi: f64) -> f64 {
        self.pressure(self.density_where(1.0, w - xi, f64::NAN), 1.0)
    }

    fn compression(&self, p: f64, rise: f64) -> f64 {
        let rho = self.density_at(p, 1.0);
        if rise < WEAK * self.stiffness_at(rho) {
            return rise / self.stiffness_near(p + 0.5 * rise, rho);
        }
        libm::log(self.density_where(0.0, p + rise, rho) / rho)
    }

    fn mixed_label(&self, _parts: impl Iterator<Item = [f64; 3]>, _w: f64) -> Option<f64> {
        None
    }

    /// s rises with ρ, since s′ = ρ(ρp)″.
    fn lemma_bound(&self, rho: [f64; 2], _z: [f64; 2], _corrected: bool) -> f64 {
        if rho[1] < self.range[1] { rho[1] * self.stiffness_at(rho[1]) } else { f64::INFINITY }
    }

    fn partials(&self, p: f64, _c: f64) -> [f64; 2] {
        [self.stiffness(p), 0.0]
    }

    fn ceiling(&self) -> f64 {
        self.range[1]
    }

    fn check(&self, rho: [f64; 2]) -> Result<(), InvalidInput> {
        self.soundness.check(&self.program, rho)
    }
}
