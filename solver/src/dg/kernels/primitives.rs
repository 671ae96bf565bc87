//! v, w and c at the nodes, for the kernels that follow.
//!
//! Divisions and logarithms have long latencies. In a short loop of their own, those of several vectors
//! overlap; inside a long kernel each would be waited for.

use std::cell::RefCell;
use std::ops::Range;

use super::View;
use crate::basis::MAX_MODES;
use crate::dg::tile::{TILE, Tile};
use crate::pressure::Pressure;
use crate::simd::{BLOCK, Kernel, Lanes, Row};

const BLOCKS: usize = TILE / BLOCK + 2;

type Rows = Box<[Row]>;

/// A thread's working rows, by block of the tile in hand. Nothing in them lasts beyond one sweep.
pub(crate) struct Scratch {
    /// v at the nodes, as many rows to a block as there are nodes.
    velocities: Rows,
    /// w at the left trace, and at the right.
    pub markers: [Rows; 2],
    /// The lowest v, w, −w, c and −c over the nodes, and the lowest ρ.
    lowest: [Rows; 6],
    /// The modes of each component's source, as many rows to a block as there are modes.
    pub sources: [Rows; 3],
    /// For a kernel's own use.
    pub spare: [Rows; 5],
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = {
        let rows = |count: usize| vec![Row::default(); count * BLOCKS].into_boxed_slice();
        RefCell::new(Scratch {
            velocities: rows(MAX_MODES),
            markers: std::array::from_fn(|_| rows(1)),
            lowest: std::array::from_fn(|_| rows(1)),
            sources: std::array::from_fn(|_| rows(MAX_MODES)),
            spare: std::array::from_fn(|_| rows(1)),
        })
    };
}

impl Scratch {
    pub fn with(work: impl FnOnce(&mut Self)) {
        SCRATCH.with_borrow_mut(work);
    }

    #[inline(always)]
    pub fn velocities<const N: usize>(&self) -> &[[Row; N]] {
        self.velocities.as_chunks().0
    }

    /// The velocities, with the spare rows free to be written.
    #[inline(always)]
    pub fn split<const N: usize>(&mut self) -> (&[[Row; N]], &[Row], &mut [Rows; 5]) {
        (self.velocities.as_chunks().0, &self.markers[1], &mut self.spare)
    }

    /// The same for a kernel that does not know the degree.
    #[inline(always)]
    pub fn split_flat(&mut self) -> (&[Row], &mut [Rows; 5]) {
        (&self.velocities, &mut self.spare)
    }

    /// The velocities, and one component's source.
    #[inline(always)]
    pub fn with_sources<const N: usize>(&mut self, component: usize) -> (&[[Row; N]], &mut [[Row; N]]) {
        (self.velocities.as_chunks().0, self.sources[component].as_chunks_mut().0)
    }

    #[inline(always)]
    pub fn sources_and_spare<const N: usize>(&mut self, component: usize) -> (&[[Row; N]], &mut [Rows; 5]) {
        (self.sources[component].as_chunks().0, &mut self.spare)
    }

    /// The lowest of each bounded quantity over the nodes, and the lanes in which every density is positive.
    /// A NaN in a cell's coefficients reaches all its nodes, and so this.
    #[inline(always)]
    pub fn extremes<V: Lanes>(&self, zero: V, at: usize, labels: bool) -> ([V; 5], V::Mask) {
        let mut lowest = [zero; 5];
        for i in 0..5 {
            if i < 3 || labels {
                lowest[i] = zero.load(&self.lowest[i][at / BLOCK], at);
            }
        }
        (lowest, zero.lt(zero.load(&self.lowest[5][at / BLOCK], at)))
    }

    /// Recomputes these slots: the velocities and the right markers, and with `extremes` the rest too.
    #[inline(never)]
    pub(super) fn refresh<V: Lanes, const N: usize>(
        &mut self,
        zero: V,
        pressure: &Pressure,
        cells: &View<&[[Row; N]]>,
        slots: Range<usize>,
        extremes: bool,
    ) {
        zero.enter(
            #[inline(always)]
            || {
                let (zero, pressure, cells) = (zero.splat(0.0), *pressure, View { ..*cells });
                let velocities = self.velocities.as_chunks_mut::<N>().0;
                for at in slots.step_by(V::WIDTH) {
                    let (block, points) = (at / BLOCK, pressure.points(&cells.nodes(zero, at)));
                    for q in 0..N {
                        points[q].v.store(&mut velocities[block][q], at);
                    }
                    points[N - 1].w.store(&mut self.markers[1][block], at);
                    if !extremes {
                        continue;
                    }
                    points[0].w.store(&mut self.markers[0][block], at);
                    let (mut low, mut high) = (points[0], points[0]);
                    for point in &points[1..] {
                        (low.u[0], low.v) = (low.u[0].min(point.u[0]), low.v.min(point.v));
                        (low.w, high.w) = (low.w.min(point.w), high.w.max(point.w));
                        (low.c, high.c) = (low.c.min(point.c), high.c.max(point.c));
                    }
                    let lowest = [low.v, low.w, -high.w, low.c, -high.c, low.u[0]];
                    for i in 0..6 {
                        if !(3..5).contains(&i) || pressure.labels {
                            lowest[i].store(&mut self.lowest[i][block], at);
                        }
                    }
                }
            },
        );
    }
}

/// Fills the scratch rows for a tile's runs. Without `extremes` it is for the fluxes, which also need
/// the cells on either side.
pub(crate) struct Primitives<'a> {
    pub tile: &'a Tile,
    pub scratch: &'a mut Scratch,
    pub pressure: &'a Pressure,
    pub extremes: bool,
}

impl Kernel for Primitives<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let margin = if self.extremes { 0 } else { V::WIDTH };
        for run in &self.tile.runs {
            self.scratch.refresh(
                zero,
                self.pressure,
                &self.tile.now.view::<N>(),
                run.start - margin..run.end + margin,
                self.extremes,
            );
        }
    }
}

/// At the start of a step: v, w and c of the averages, and OE's spectral radius.
pub(crate) struct Means<'a>(pub &'a Pressure, pub &'a mut Tile);

impl Means<'_> {
    /// The degree only sets a stride here, so one copy of the code serves all.
    #[inline(never)]
    fn find<V: Lanes>(self, zero: V) {
        zero.enter(
            #[inline(always)]
            || {
                let (pressure, tile) = (*self.0, self.1);
                let (rows, modes, components) = (&tile.now.rows[..], tile.now.modes, tile.now.components);
                for run in &tile.runs {
                    for at in run.clone().step_by(V::WIDTH) {
                        let (block, first) = (at / BLOCK, at / BLOCK * components * modes);
                        let (rho, y) = (zero.load(&rows[first], at), zero.load(&rows[first + modes], at));
                        let mean =
                            pressure.point([rho, y, zero.load(&rows[first + (components - 1) * modes], at)]);
                        let first_speed = mean.v - pressure.stiffness_at(&mean);
                        let radius = mean.v.abs().max(first_speed.abs());
                        (radius * zero.load(&tile.inverse_dx[block], at)).store(&mut tile.radius[block], at);
                        mean.v.store(&mut tile.old_means[0][block], at);
                        mean.w.store(&mut tile.old_means[1][block], at);
                        if pressure.labels {
                            mean.c.store(&mut tile.old_means[2][block], at);
                        }
                    }
                }
            },
        );
    }
}

impl Kernel for Means<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        self.find(zero);
    }
}
