//! The limiter's second step (Section 4.2): scaling a cell towards its average until every node is in the
//! invariant domain; and the check that the average itself is.

use super::bounds::{Layout, Vicinity};
use super::primitives::Scratch;
use super::used;
use crate::Constraint;
use crate::dg::tile::Tile;
use crate::domain::Domain;
use crate::flux::each_component;
use crate::pressure::{Point, Pressure};
use crate::setup::Setup;
use crate::simd::{BLOCK, Kernel, Lanes, Mask, Row};
use crate::thresholds::{NEWTON_STEPS, ROOT_TOLERANCE};

/// An average may be this far outside a bound, relative to the data's scale. Breaches of 1e-14 are
/// routine round-off, and no halving of the step would remove them.
const AVERAGE_TOLERANCE: f64 = 1e-11;

/// The bounds that a pass of the limiter enforces, besides the global ones.
#[derive(Clone, Copy)]
pub(crate) enum Local<'a> {
    None,
    /// Those kept in the tile.
    Stored,
    /// Those of the state at the start of the step, found only for the cells that might break them.
    FromStart(&'a Vicinity<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Limiter {
    pressure: Pressure,
    enforced: [bool; 5],
    tolerance: [f64; 5],
    margin: f64,
}

impl Limiter {
    pub fn new(setup: &Setup, pressure: Pressure) -> Self {
        let mut enforced = Constraint::OF_DOMAIN.map(|bound| setup.settings.enforces(bound));
        if !pressure.labels {
            enforced[3..].fill(false);
        }
        let tolerance = setup.data.relative(AVERAGE_TOLERANCE);
        Self { pressure, enforced, tolerance, margin: setup.settings.margin }
    }

    /// The lanes in which the nodes, whose lowest values are given, are within the bounds.
    #[inline(always)]
    fn holds<V: Lanes>(&self, positive: V::Mask, lowest: &[V; 5], bounds: &[V; 5]) -> V::Mask {
        let mut holds = positive;
        for i in 0..5 {
            if self.enforced[i] {
                holds = holds & bounds[i].le(lowest[i]);
            }
        }
        holds
    }

    /// θ₃ in the lanes `open`, of which those in `too_slow` may break v ≥ v_min; and the lanes whose average
    /// is out of bounds.
    #[inline(never)]
    fn scaling<V: Lanes>(
        &self,
        [open, too_slow]: [V::Mask; 2],
        mean: [V; 3],
        nodes: [&[V]; 3],
        bounds: &[V; 5],
    ) -> (V, V::Mask) {
        mean[0].enter(
            #[inline(always)]
            || {
                let (zero, centre) = (mean[0].splat(0.0), self.pressure.point(mean));
                let (values, mut inside, mut theta) = (centre.bounded(), zero.lt(mean[0]), zero.splat(1.0));
                for i in 0..5 {
                    if self.enforced[i] {
                        inside = inside & (bounds[i] - zero.splat(self.tolerance[i])).le(values[i]);
                    }
                }
                // H₃ to H₆ are linear: ±y or ±z, less the bound times ρ.
                for i in (1..5).filter(|&i| self.enforced[i]) {
                    let (component, sign) = (i.div_ceil(2), if i % 2 == 1 { 1.0 } else { -1.0 });
                    let at_mean = (-bounds[i]).fma(mean[0], mean[component].times(sign));
                    let mut lowest = zero.splat(f64::INFINITY);
                    for (&rho, &u) in nodes[0].iter().zip(nodes[component]) {
                        lowest = (-bounds[i]).fma(rho, u.times(sign)).min(lowest);
                    }
                    let target = self.target(at_mean);
                    let broken = open & lowest.lt(target);
                    if broken.any() {
                        let root =
                            V::select(target.lt(at_mean), (at_mean - target) / (at_mean - lowest), zero);
                        theta = V::select(broken, root.min(theta), theta);
                    }
                }
                if self.enforced[0] && too_slow.any() {
                    for q in 0..nodes[0].len() {
                        let step = [nodes[0][q] - mean[0], nodes[1][q] - mean[1], nodes[2][q] - mean[2]];
                        theta = self.velocity_root(too_slow, &centre, &step, bounds[0], theta);
                    }
                }
                (theta, open & !inside)
            },
        )
    }

    /// ε_r.
    #[inline(always)]
    fn target<V: Lanes>(&self, at_mean: V) -> V {
        at_mean.max(at_mean.splat(0.0)).min(at_mean.splat(self.margin))
    }

    /// Lowers `theta` until H₇ = ρ(v − v_min) holds at centre + θ · step.
    ///
    /// H₇ is concave, so Newton's iterates stay beyond the root, and the chord from the centre to the last
    /// of them ends short of it: the answer is in bounds however early the iteration stops.
    #[inline(always)]
    fn velocity_root<V: Lanes>(
        &self,
        open: V::Mask,
        centre: &Point<V>,
        step: &[V; 3],
        v_min: V,
        mut theta: V,
    ) -> V {
        let zero = theta.splat(0.0);
        let at_mean = centre.u[0] * (centre.v - v_min);
        let target = self.target(at_mean);
        let room = at_mean - target;
        let (mut active, mut shortfall) = (open, zero);
        for iteration in 0..=NEWTON_STEPS {
            let u = &centre.u;
            let point = self.pressure.point([
                theta.fma(step[0], u[0]),
                theta.fma(step[1], u[1]),
                theta.fma(step[2], u[2]),
            ]);
            shortfall = V::select(active, target - point.u[0] * (point.v - v_min), shortfall);
            active = active & room.times(ROOT_TOLERANCE).lt(shortfall) & zero.lt(room);
            if iteration == NEWTON_STEPS || !active.any() {
                break;
            }
            let slope = step[1] - v_min * step[0] - self.pressure.load_slope(&point, step);
            theta = V::select(active, (theta + shortfall / slope).max(zero).min(theta), theta);
        }
        let broken = !shortfall.le(zero);
        if !broken.any() {
            return theta;
        }
        // An average that is not strictly inside leaves no room, and the cell becomes flat.
        let chord = V::select(zero.lt(room), theta * room / (room + shortfall), zero);
        V::select(broken, chord.max(zero), theta)
    }
}

pub(crate) struct Enforce<'a> {
    pub tile: &'a mut Tile,
    /// Holds the extremes of the tile's cells, which are kept up to date.
    pub scratch: &'a mut Scratch,
    pub limiter: &'a Limiter,
    pub global: &'a Domain,
    pub local: Local<'a>,
}

impl Kernel for Enforce<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (tile, limiter, global) = (self.tile, *self.limiter, self.global.0);
        let (mut now, start) = (tile.now.view_mut::<N>(), tile.start.view::<N>());
        let layout = Layout { pieces: &tile.pieces, road_ends: &tile.road_ends, slack: &tile.slack };
        let (pressure, one) = (&limiter.pressure, zero.splat(1.0));
        for run in &tile.runs {
            for at in run.clone().step_by(V::WIDTH) {
                let (lowest, positive) = self.scratch.extremes(zero, at, pressure.labels);
                // A margin asks for more than being in bounds, so it has no quick test.
                let positive = if limiter.margin > 0.0 { zero.lt(zero) } else { positive };
                let mut bounds = [zero.splat(f64::NEG_INFINITY); 5];
                match self.local {
                    Local::None => {}
                    Local::Stored => {
                        for i in 0..5 {
                            bounds[i] = zero.load(&tile.local[at / BLOCK][i], at);
                        }
                        give_way(&mut bounds, &tile.leeway, at);
                    }
                    // The box about the old average lies inside the local domain, and is far cheaper.
                    Local::FromStart(vicinity) => {
                        let (block, [v, w, c]) = (at / BLOCK, &tile.old_means);
                        let (slack, v, w) = (
                            zero.load(&tile.slack[block], at),
                            zero.load(&v[block], at),
                            zero.load(&w[block], at),
                        );
                        let c = if pressure.labels { zero.load(&c[block], at) } else { one };
                        let old = [v, w, -w, c, -c];
                        for i in 0..5 {
                            bounds[i] = vicinity.relax(i, old[i], slack);
                        }
                    }
                }
                let locally_sound = limiter.holds(positive, &lowest, &bounds);
                intersect(&mut bounds, &global);
                let mut open =
                    !limiter.holds(positive, &lowest, &bounds) & zero.mask(used::<V>(at, tile.end));
                if !open.any() {
                    continue;
                }
                if let Local::FromStart(vicinity) = self.local {
                    // A cell inside the box can only have broken a global bound.
                    bounds = [zero.splat(f64::NEG_INFINITY); 5];
                    if (open & !locally_sound).any() {
                        let mut local = vicinity.bounds(zero, &start, &layout, at);
                        give_way(&mut local, &tile.leeway, at);
                        for i in 0..5 {
                            bounds[i] = V::select(locally_sound, bounds[i], local[i]);
                        }
                    }
                    intersect(&mut bounds, &global);
                    open = open & !limiter.holds(positive, &lowest, &bounds);
                    if !open.any() {
                        continue;
                    }
                }
                let (nodes, bounds) = (now.nodes(zero, at), bounds);
                let too_slow = open & !(positive & bounds[0].le(lowest[0]));
                let (theta, outside) = limiter.scaling(
                    [open, too_slow],
                    now.means(zero, at),
                    [&nodes[0], &nodes[1], &nodes[2]],
                    &bounds,
                );
                tile.found.note_fault(at, outside.bits());
                tile.found.limited += u64::from(theta.lt(one).bits().count_ones());
                each_component!(pressure.labels, i => {
                    now.scale(at, i, &[theta; N]);
                });
                self.scratch.refresh(zero, pressure, &now.shared(), at..at + V::WIDTH, true);
            }
        }
    }
}

#[inline(always)]
fn intersect<V: Lanes>(bounds: &mut [V; 5], global: &[f64; 5]) {
    for i in 0..5 {
        bounds[i] = bounds[i].max(bounds[i].splat(global[i]));
    }
}

/// Widens local bounds by what relaxation may do to v and w, on a road that has it.
#[inline(always)]
fn give_way<V: Lanes>(bounds: &mut [V; 5], leeway: &[[Row; 2]], at: usize) {
    if let Some([down, up]) = leeway.get(at / BLOCK) {
        for (i, row) in [down, down, up].into_iter().enumerate() {
            bounds[i] = bounds[i] - bounds[i].load(row, at);
        }
    }
}
