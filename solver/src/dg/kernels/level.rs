//! Levelling: one speed for the nodes of a cell that drives at the least speed allowed. It is not in the paper.
//!
//! Where traffic moves uniformly at v_min, truncation error puts some node of every cell below that bound, and
//! scaling the whole cell would leave first order. Moving y between the nodes instead changes no average and
//! no density, and only by the truncation error.

use super::primitives::Scratch;
use super::{Cells, View, used};
use crate::basis::{MAX_MODES, legendre};
use crate::dg::tile::Tile;
use crate::flux::each_component;
use crate::lobatto_rule;
use crate::pressure::Pressure;
use crate::setup::Setup;
use crate::simd::{BLOCK, Kernel, Lanes, Mask, Row};
use crate::thresholds::{ROUGHEST, TRUNCATION};

#[derive(Clone, Copy)]
pub(crate) struct Leveller {
    pressure: Pressure,
    modes: usize,
    weights: [f64; MAX_MODES],
    /// `[m][q]`: what the value at node q adds to mode m.
    to_modes: [[f64; MAX_MODES]; MAX_MODES],
    /// Twice ε₀: v_min lies that far, and no farther, below speeds that are on it.
    margin: f64,
    /// What turns a range of c into one of speed.
    label_scale: f64,
}

impl Leveller {
    /// `None` if the settings do not level.
    pub fn new(setup: &Setup, pressure: Pressure) -> Option<Self> {
        let (settings, rule) = (&setup.settings, lobatto_rule(setup.settings.degree));
        let (mut weights, mut to_modes) = ([0.0; MAX_MODES], [[0.0; MAX_MODES]; MAX_MODES]);
        for m in 0..rule.len() {
            let norm: f64 = rule.iter().map(|&(xi, weight)| weight * legendre(xi).0[m].powi(2)).sum();
            for (q, &(xi, weight)) in rule.iter().enumerate() {
                (weights[q], to_modes[m][q]) = (weight, weight * legendre(xi).0[m] / norm);
            }
        }
        let (modes, margin) = (rule.len(), 2.0 * setup.slack[0]);
        settings.levels().then_some(Self {
            pressure,
            modes,
            weights,
            to_modes,
            margin,
            label_scale: setup.data.speed_scale / setup.data.c[1],
        })
    }

    /// At degree 2 every stage is levelled, which keeps the third order. Above it, that would cost order: only
    /// a cell that is about to be limited is levelled, and that includes the projected data.
    pub fn acts_at_every_stage(&self) -> bool {
        self.modes == 3
    }

    /// The lanes whose speeds differ by no more than truncation error, and reach down to v_min. `range` is that
    /// of w and c, as a speed.
    #[inline(always)]
    fn suits<V: Lanes>(&self, (slowest, fastest): (V, V), range: V, curvature: V, v_min: f64) -> V::Mask {
        let noise = curvature.times(TRUNCATION).min(range.splat(ROUGHEST)) * range;
        let reach =
            if self.acts_at_every_stage() { noise + range.splat(self.margin) } else { range.splat(0.0) };
        (fastest - slowest).lt(noise) & slowest.lt(reach + range.splat(v_min))
    }

    /// Adds to the modes `y` what levels those of the lanes `open` that need it, and returns these lanes.
    #[inline(never)]
    fn level<V: Lanes, const N: usize>(
        &self,
        open: V::Mask,
        v_min: f64,
        curvature: V,
        nodes: &Cells<V, N>,
        y: &mut [V; N],
    ) -> V::Mask {
        curvature.enter(
            #[inline(always)]
            || {
                let (zero, far) = (curvature.splat(0.0), curvature.splat(f64::INFINITY));
                let (points, mut mass, mut flow) = (self.pressure.points(nodes), zero, zero);
                let [mut speeds, mut markers, mut labels] = [(far, -far); 3];
                for q in 0..N {
                    let point = points[q];
                    let share = nodes[0][q].times(self.weights[q]);
                    (mass, flow) = (mass + share, share.fma(point.v, flow));
                    speeds = (speeds.0.min(point.v), speeds.1.max(point.v));
                    markers = (markers.0.min(point.w), markers.1.max(point.w));
                    labels = (labels.0.min(point.c), labels.1.max(point.c));
                }
                let range = (labels.1 - labels.0).times_plus(self.label_scale, markers.1 - markers.0);
                let common = flow / mass;
                let chosen = open & self.suits(speeds, range, curvature, v_min) & common.lt(far);
                for m in 1..N {
                    let mut mode = y[m];
                    for q in 0..N {
                        mode = (nodes[0][q] * (common - points[q].v)).times_plus(self.to_modes[m][q], mode);
                    }
                    y[m] = V::select(chosen, mode, y[m]);
                }
                chosen
            },
        )
    }
}

/// How far ρ and z are from constant in each cell, to second order.
#[inline(always)]
fn curvature<V: Lanes, const N: usize>(zero: V, cells: &View<&[[Row; N]]>, at: usize, labels: bool) -> V {
    let mut curvature = zero;
    each_component!(labels, i => {
        if i != 1 {
            let u = cells.load(zero, at, i);
            curvature = ((u[2.min(N - 1)].abs() + u[1] * u[1] / u[0]) / u[0]).max(curvature);
        }
    });
    curvature
}

pub(crate) struct Level<'a> {
    pub tile: &'a mut Tile,
    /// Before the limiter, the extremes of the tile's cells, which are kept up to date. Without them, only
    /// the cells that were levelled then are looked at.
    pub scratch: Option<&'a mut Scratch>,
    pub leveller: &'a Leveller,
    pub v_min: f64,
}

impl Kernel for Level<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self { tile, mut scratch, leveller, v_min } = self;
        let labels = leveller.pressure.labels;
        let mut now = tile.now.view_mut::<N>();
        if let Some(scratch) = &scratch {
            tile.levelled.clear();
            for run in &tile.runs {
                for at in run.clone().step_by(V::WIDTH) {
                    let (lowest, positive) = scratch.extremes(zero, at, labels);
                    let range =
                        -(lowest[3] + lowest[4]).times_plus(leveller.label_scale, lowest[1] + lowest[2]);
                    let noise = range.times(ROUGHEST);
                    let near = positive
                        & zero.lt(noise)
                        & lowest[0].lt(noise + zero.splat(leveller.margin) + zero.splat(v_min));
                    if !near.any() {
                        continue;
                    }
                    let mut speeds = (lowest[0], lowest[0]);
                    for row in &scratch.velocities::<N>()[at / BLOCK] {
                        speeds.1 = speeds.1.max(zero.load(row, at));
                    }
                    if !(near & (speeds.1 - speeds.0).lt(noise)).any() {
                        continue;
                    }
                    let suited =
                        leveller.suits(speeds, range, curvature(zero, &now.shared(), at, labels), v_min);
                    let bits = (near & suited).bits() & used::<V>(at, tile.end);
                    if bits != 0 {
                        tile.levelled.push((at, bits));
                    }
                }
            }
        }
        for (at, bits) in tile.levelled.iter_mut().filter(|(_, bits)| *bits != 0) {
            let curvature = curvature(zero, &now.shared(), *at, labels);
            let (nodes, mut y): (Cells<V, N>, _) = (now.nodes(zero, *at), now.load(zero, *at, 1));
            let chosen = leveller.level(zero.mask(*bits), v_min, curvature, &nodes, &mut y);
            now.store(*at, 1, &y);
            if let Some(scratch) = &mut scratch {
                *bits = chosen.bits();
                if chosen.any() {
                    scratch.refresh(zero, &leveller.pressure, &now.shared(), *at..*at + V::WIDTH, true);
                }
            }
        }
    }
}
