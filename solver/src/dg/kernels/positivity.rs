//! The limiter's first step (Section 4.2): positive ρ and z at the nodes, and ρ below any ceiling of the law. Without a limiter, the check
//! that ends a run.

use super::{node_range, used};
use crate::dg::tile::Tile;
use crate::flux::each_component;
use crate::simd::{Kernel, Lanes, Mask};
use crate::thresholds::{ABSOLUTE_FLOOR, HEADROOM, RELATIVE_FLOOR};
use crate::{Constraint, Positivity, Settings, Site};

#[derive(Clone, Copy)]
pub(crate) struct Floors {
    kind: Positivity,
    /// Whether ρ and z are kept positive.
    enforced: [bool; 2],
    /// Whether a node with no positive density is a fault.
    node_faults: bool,
}

impl Floors {
    pub fn new(settings: &Settings) -> Self {
        let enforced = [Constraint::Rho, Constraint::Z].map(|bound| settings.enforces(bound));
        let node_faults = !settings.variant.limits() && settings.break_at == Site::Node;
        Self { kind: settings.positivity, enforced, node_faults }
    }

    #[inline(always)]
    fn floor<V: Lanes>(&self, mean: V) -> V {
        match self.kind {
            Positivity::Whole => mean.times(RELATIVE_FLOOR),
            Positivity::Apart => mean.min(mean.splat(ABSOLUTE_FLOOR)),
        }
    }
}

pub(crate) struct KeepPositive<'a>(pub &'a Floors, pub &'a mut Tile);

impl Kernel for KeepPositive<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (floors, tile) = (*self.0, self.1);
        let (labels, one) = (tile.now.components == 3, zero.splat(1.0));
        let mut now = tile.now.view_mut::<N>();
        for run in &tile.runs {
            for at in run.clone().step_by(V::WIDTH) {
                let (mut thetas, mut scaled) = ([one; 2], false);
                for which in 0..1 + usize::from(labels) {
                    let modes = now.load(zero, at, 2 * which);
                    let (mean, lowest) = (modes[0], node_range(&modes).0);
                    let floor = floors.floor(mean);
                    if !(!(floor.lt(lowest) & zero.lt(mean))).any() {
                        continue;
                    }
                    if which == 0 || floors.enforced[1] {
                        let judged = if floors.node_faults { lowest } else { mean };
                        tile.found.note_fault(at, (!zero.lt(judged)).bits() & used::<V>(at, tile.end));
                    }
                    if floors.enforced[which] {
                        thetas[which] = V::select(lowest.lt(floor), (mean - floor) / (mean - lowest), one);
                        scaled = true;
                    }
                }
                if !scaled {
                    continue;
                }
                let whole = thetas[0].min(thetas[1]);
                let by_component = match floors.kind {
                    Positivity::Whole => [whole; 3],
                    Positivity::Apart => [thetas[0], one, thetas[1]],
                };
                each_component!(labels, i => {
                    now.scale(at, i, &[by_component[i]; N]);
                });
            }
        }
    }
}

/// The same for the density from which a formula law has no pressure.
pub(crate) struct KeepBelow<'a>(pub f64, pub &'a Floors, pub &'a mut Tile);

impl Kernel for KeepBelow<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let (ceiling, floors, tile) = (zero.splat(self.0), *self.1, self.2);
        let mut now = tile.now.view_mut::<N>();
        for run in &tile.runs {
            for at in run.clone().step_by(V::WIDTH) {
                let modes = now.load(zero, at, 0);
                let (mean, highest) = (modes[0], node_range(&modes).1);
                let room = (ceiling - mean).times(1.0 - HEADROOM);
                let crowded = room.le(highest - mean);
                if !crowded.any() {
                    continue;
                }
                let judged = if floors.node_faults { highest } else { mean };
                tile.found.note_fault(at, ceiling.le(judged).bits() & used::<V>(at, tile.end));
                if floors.enforced[0] {
                    let theta = V::select(crowded, (room / (highest - mean)).max(zero), zero.splat(1.0));
                    now.scale(at, 0, &[theta; N]);
                    now.scale(at, 1, &[theta; N]);
                }
            }
        }
    }
}
