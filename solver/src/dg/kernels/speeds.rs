//! Wave speeds under a formula law, where ρp′ does not follow from the pressure without its density.

use super::primitives::Scratch;
use super::{end_lanes, used};
use crate::dg::tile::Tile;
use crate::formula::BATCH;
use crate::law::{Law, Written};
use crate::simd::{BLOCK, Kernel, Lanes, Mask, Row};

/// The density behind a shock is found once its pressure is right to this fraction of the speeds there.
const TOLERANCE: f64 = 1e-10;
/// Newton steps over vectors. A face that needs more is solved alone.
const TURNS: usize = 4;

/// Puts the sharp speed at each cell's right face into the first spare row, as `flux::sharp_speed` defines it.
pub(crate) struct FormulaSpeeds<'a> {
    pub law: &'a Written,
    pub tile: &'a Tile,
    pub scratch: &'a mut Scratch,
    /// Whether the scratch rows hold the cells beside each run, so that its outer faces are done too.
    pub margins: bool,
    /// Whether the second spare row gets the larger |v| + ρp′ of each cell's traces.
    pub standard: bool,
}

/// ρ at ξ = ±1.
#[inline(always)]
fn trace<V: Lanes>(zero: V, tile: &Tile, at: usize, xi: f64) -> V {
    let rows = &tile.now.rows[at / BLOCK * tile.now.components * tile.now.modes..][..tile.now.modes];
    let mut rho = zero;
    for row in rows.iter().rev() {
        rho = rho.times_plus(xi, zero.load(row, at));
    }
    rho
}

impl FormulaSpeeds<'_> {
    /// The degree only sets a stride here, so one copy of the code serves all.
    #[inline(never)]
    fn find<V: Lanes>(mut self, zero: V) {
        zero.enter(
            #[inline(always)]
            || {
                for run in &self.tile.runs {
                    let from = run.start - if self.margins { V::WIDTH } else { 0 };
                    let faces = self.tile.end.min(run.end - usize::from(!self.margins));
                    for first in (from..run.end).step_by(BATCH * V::WIDTH) {
                        self.batch(zero.splat(0.0), first, BATCH.min((run.end - first) / V::WIDTH), faces);
                    }
                }
            },
        );
    }

    /// For `count` vectors from the slot `first`. Only the faces of the slots before `faces` count.
    #[inline(always)]
    fn batch<V: Lanes>(&mut self, zero: V, first: usize, count: usize, faces: usize) {
        let (law, tile, modes) = (self.law, self.tile, self.tile.now.modes);
        let (velocities, [sharp, standard, ..]) = self.scratch.split_flat();
        let [mut rho, mut slower, mut faster, mut target, mut stiffness] = [[zero; BATCH]; 5];
        for k in 0..count {
            let (at, ahead) = (first + k * V::WIDTH, first + (k + 1) * V::WIDTH);
            let left = zero.load(&velocities[at / BLOCK * modes + modes - 1], at);
            let right = zero.load(&velocities[at / BLOCK * modes], at);
            let right = right.next(zero.load(&velocities[ahead / BLOCK * modes], ahead));
            let inner = zero.mask(used::<V>(at, faces) & !end_lanes::<V>(&tile.road_ends, at)[1]);
            let right = V::select(inner, right, left);
            (rho[k], slower[k], faster[k]) = (trace(zero, tile, at, 1.0), left.min(right), left.max(right));
            target[k] = left - slower[k];
        }
        let mut p = rho;
        law.evaluate(&mut p[..count], &mut stiffness[..count]);
        for k in 0..count {
            target[k] = target[k] + p[k];
        }
        if self.standard {
            let [mut other, mut stiffer] = [[zero; BATCH]; 2];
            for k in 0..count {
                other[k] = trace(zero, tile, first + k * V::WIDTH, -1.0);
            }
            law.evaluate(&mut other[..count], &mut stiffer[..count]);
            for k in 0..count {
                let (at, rows) =
                    (first + k * V::WIDTH, &velocities[(first + k * V::WIDTH) / BLOCK * modes..]);
                let right = zero.load(&rows[modes - 1], at).abs() + stiffness[k];
                (zero.load(&rows[0], at).abs() + stiffer[k]).max(right).store(&mut standard[at / BLOCK], at);
            }
        }
        let (ceiling, mut open) = (zero.splat(law.ceiling()), [0; BATCH]);
        for turn in 0..=TURNS {
            for k in 0..count {
                let missing = target[k] - p[k];
                let far = (stiffness[k] + faster[k].abs()).times(TOLERANCE).lt(missing.abs());
                open[k] = far.bits();
                if far.any() {
                    let newton = (missing / stiffness[k]).fma(rho[k], rho[k]);
                    rho[k] = V::select(
                        far,
                        newton.max(rho[k].times(0.5)).min((rho[k] + ceiling).times(0.5)),
                        rho[k],
                    );
                }
            }
            if open == [0; BATCH] || turn == TURNS {
                break;
            }
            p = rho;
            law.evaluate(&mut p[..count], &mut stiffness[..count]);
        }
        for k in 0..count {
            if open[k] != 0 {
                let [mut found, mut wanted] = [Row::default(); 2];
                stiffness[k].store(&mut found, 0);
                target[k].store(&mut wanted, 0);
                for lane in (0..V::WIDTH).filter(|lane| open[k] >> lane & 1 == 1) {
                    found.0[lane] = law.stiffness(wanted.0[lane]);
                }
                stiffness[k] = zero.load(&found, 0);
            }
            let at = first + k * V::WIDTH;
            faster[k].max((stiffness[k] - slower[k]).abs()).store(&mut sharp[at / BLOCK], at);
        }
    }
}

impl Kernel for FormulaSpeeds<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        self.find(zero);
    }
}
