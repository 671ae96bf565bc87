//! The state in which all the nodes of a cell drive at one speed.

use super::tile::{MARKER, MASS, Traffic, column};
use crate::basis::{MAX_MODES, RULES};
use crate::law::{Law, rising};
use crate::simd::Row;

/// The speed v, and the nodes' stretches at it, at which the cell in a slot has the width
/// `width` + `dt` · (`front` − v). That is a backward Euler step; with a `dt` of 0 the cell keeps its width.
#[inline(never)]
pub(super) fn solve(
    traffic: &Traffic,
    (fixed, slot): (&[Row], usize),
    width: f64,
    [dt, front]: [f64; 2],
) -> (f64, [f64; MAX_MODES]) {
    let (law, nodes) = (&traffic.model.law, traffic.nodes);
    let [mass, marker] = [MASS, MARKER].map(|group| column(fixed, nodes, group, slot));
    let shares = &RULES[nodes][..nodes];
    // Beside vacuum w − v is lost in v's round-off, so the unknown is the density of the drivers with the least w.
    let least = marker[..nodes].iter().copied().fold(f64::INFINITY, f64::min);
    let density = |i: usize, rho: f64, p: f64| match marker[i] - least {
        0.0 => rho,
        lead => law.density_at(p + lead, 1.0).max(rho),
    };
    let room = |rho: f64| {
        let p = law.pressure(rho, 1.0);
        let stiffness = law.stiffness_near(p, rho);
        let (mut room, mut slope) = (width + dt * (front - least + p), dt * stiffness);
        for (i, (_, weight)) in shares.iter().enumerate() {
            let own = density(i, rho, p);
            let taken = 0.5 * weight * mass[i] / own;
            room -= taken;
            slope += if own == rho {
                taken
            } else {
                taken * stiffness / law.stiffness_near(p + (marker[i] - least), own)
            };
        }
        [room, slope]
    };
    let mean = shares.iter().zip(mass).map(|((_, weight), mass)| 0.5 * weight * mass).sum::<f64>() / width;
    // A cell that is being crushed ends near the speed ahead of it.
    let guess = if dt > 0.0 && front < least {
        law.density_at(least - front, 1.0).min(mean * width / (width - dt * (least - front)).max(0.0))
    } else {
        mean
    };
    let rho = rising([0.0, law.ceiling().min(f64::MAX)], guess, room);
    let p = law.pressure(rho, 1.0);
    (least - p, std::array::from_fn(|i| if i < nodes { mass[i] / density(i, rho, p) } else { 0.0 }))
}
