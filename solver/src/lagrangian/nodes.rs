//! The speeds at a vector of cells' nodes, which both kernels need.

use super::tile::{MARKER, MASS, Traffic};
use crate::basis::Tables;
use crate::simd::{Lanes, Row};

/// A stretch is linear in the speed up to this relative change.
const NEAR: f64 = 0.05;

#[inline(always)]
pub(super) fn load<V: Lanes, const N: usize>(zero: V, rows: &[Row], group: usize, slot: usize) -> [V; N] {
    let mut values = [zero; N];
    for i in 0..N {
        values[i] = zero.load(&rows[group * N + i], slot);
    }
    values
}

/// The number in one lane.
#[inline(always)]
pub(super) fn lane<V: Lanes>(vector: V, slot: usize) -> f64 {
    let mut row = Row::default();
    vector.store(&mut row, 0);
    row.0[slot % V::WIDTH]
}

/// The width of cells whose nodes have these stretches.
#[inline(always)]
pub(super) fn width<V: Lanes, const N: usize>(stretch: &[V; N]) -> V {
    let mut width = stretch[0].times(Tables::<N>::SHARES[0]);
    for i in 1..N {
        width = stretch[i].times_plus(Tables::<N>::SHARES[i], width);
    }
    width
}

pub(super) struct Nodes<V, const N: usize> {
    pub v: [V; N],
    /// ρp′, and one over the stretch.
    stiffness: [V; N],
    inverse: [V; N],
    pub slowest: V,
    pub fastest: V,
}

impl<V: Lanes, const N: usize> Nodes<V, N> {
    /// Of the first `N` nodes, where each group of `fixed` has `stride` rows.
    #[inline(always)]
    pub fn new(traffic: &Traffic, fixed: &[Row], stride: usize, slot: usize, stretch: &[V; N]) -> Self {
        let (zero, mut inverse, mut v) = (stretch[0], *stretch, *stretch);
        for i in 0..N {
            inverse[i] = zero.splat(1.0) / stretch[i];
            v[i] = inverse[i] * zero.load(&fixed[MASS * stride + i], slot);
        }
        let (p, stiffness) = traffic.model.law.pressures_and_stiffnesses(&v);
        for i in 0..N {
            v[i] = zero.load(&fixed[MARKER * stride + i], slot) - p[i];
        }
        let (mut slowest, mut fastest) = (v[0], v[0]);
        for i in 1..N {
            (slowest, fastest) = (slowest.min(v[i]), fastest.max(v[i]));
        }
        Self { v, stiffness, inverse, slowest, fastest }
    }

    /// The stretches with which the cells would have one speed at this width, to first order from `stretch`, which is
    /// their own. And whether that is near enough to trust.
    #[inline(always)]
    pub fn nearly_even(&self, stretch: &[V; N], wide: V) -> ([V; N], V::Mask) {
        let (mut give, mut even) = (*stretch, *stretch);
        for i in 0..N {
            give[i] = stretch[i] / self.stiffness[i];
            even[i] = (self.v[0] - self.v[i]).fma(give[i], stretch[i]);
        }
        let (rise, mut near) = ((wide - width(&even)) / width(&give), wide.mask(!0));
        for i in 0..N {
            even[i] = rise.fma(give[i], even[i]);
            // The first test keeps the steps above from cancelling.
            near = near
                & (self.fastest - self.slowest).lt(self.stiffness[i])
                & (even[i] - stretch[i]).abs().lt(stretch[i].times(NEAR));
        }
        (even, near)
    }

    /// The fastest that a front should run into a gap. For γ < 1 its very first drivers are far faster, but too few to
    /// stretch the cell for.
    #[inline(always)]
    pub fn thinning(&self) -> V {
        self.v[N - 1] + self.stiffness[N - 1]
    }

    /// Whether the cells change, when their fronts move at this speed.
    #[inline(always)]
    pub fn stir(&self, traffic: &Traffic, front: V) -> V::Mask {
        !(self.fastest.max(front) - self.slowest.min(front)).le(front.splat(traffic.same))
    }

    /// How often the fastest wave crosses a cell in unit time. With `most`, one over a stretch counts as no more.
    #[inline(always)]
    pub fn rate(&self, traffic: &Traffic, front: V, most: Option<V>) -> V {
        let (slowest, mut rate) = (self.slowest.min(front), front.splat(0.0));
        for i in 0..N {
            let speed = (self.v[i] - slowest).times_plus(traffic.steepening, self.stiffness[i]);
            rate = rate
                .max(speed * if let Some(most) = most { self.inverse[i].min(most) } else { self.inverse[i] });
        }
        rate
    }
}

/// The speed of the first node of the cell in a slot.
#[inline(always)]
pub(super) fn first_speed<V: Lanes>(
    zero: V,
    traffic: &Traffic,
    fixed: &[Row],
    stretch: &Row,
    slot: usize,
) -> f64 {
    lane(Nodes::new(traffic, fixed, traffic.nodes, slot, &[zero.load(stretch, slot)]).v[0], slot)
}
