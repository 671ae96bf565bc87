//! Sources: relaxation at the nodes, and adding any source to a stage.

use super::primitives::Scratch;
use super::{node_range, nodes, used};
use crate::Relaxation;
use crate::basis::Tables;
use crate::dg::ledger::sum_slots;
use crate::dg::tile::Tile;
use crate::domain::Domain;
use crate::runge_kutta::Stage;
use crate::simd::{BLOCK, Kernel, Lanes, Mask};

/// Puts the modes of `weight` · ρ(V − v) into the scratch rows of y's source. It needs the velocities.
pub(crate) struct Relax<'a> {
    pub tile: &'a mut Tile,
    pub scratch: &'a mut Scratch,
    pub relaxation: &'a Relaxation,
    pub weight: f64,
    /// The global bounds, and the fraction of the way to V that they and the local ones must hold; if the
    /// cells are a solution in their own right. The tile then also notes its drift.
    pub widen: Option<(&'a Domain, f64)>,
}

impl Kernel for Relax<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self { tile, scratch, relaxation, weight, widen } = self;
        let (now, tape) = (tile.now.view::<N>(), relaxation.tape());
        let (velocities, sources) = scratch.with_sources::<N>(1);
        let (mut drift, mut beyond) = (zero, [zero.splat(f64::INFINITY); 3]);
        for at in (BLOCK..tile.end.next_multiple_of(BLOCK)).step_by(V::WIDTH) {
            let (block, used) = (at / BLOCK, zero.mask(used::<V>(at, tile.end)));
            let rho = nodes(&now.load(zero, at, 0));
            let (mut gaps, mut v, mut rates) = (rho, rho, rho);
            tape.run(&mut gaps, &mut []);
            for q in 0..N {
                v[q] = zero.load(&velocities[block][q], at);
                gaps[q] = V::select(used, gaps[q].max(zero) - v[q], zero);
                rates[q] = gaps[q] * rho[q].times(weight);
            }
            // Differences from the first node leave uniform traffic exactly flat.
            for m in 0..N {
                let mut mode = if m == 0 { rates[0] } else { zero };
                for q in 1..N {
                    mode = (rates[q] - rates[0]).times_plus(Tables::<N>::TO_MODES[m][q], mode);
                }
                mode.store(&mut sources[block][m], at);
            }
            let Some((domain, reach)) = widen else { continue };
            let (y, mut low, mut high) = (nodes(&now.load(zero, at, 1)), zero, zero);
            for q in 0..N {
                (low, high) = (gaps[q].min(low), gaps[q].max(high));
                let moved = (gaps[q] * rho[q]).times_plus(reach, y[q]);
                let leaves = gaps[q].times_plus(reach, v[q]).lt(zero.splat(domain.0[0]))
                    | moved.lt(rho[q].times(domain.0[1]))
                    | rho[q].times(-domain.0[2]).lt(moved);
                let leaves = leaves & used & zero.lt(rho[q]);
                if leaves.any() {
                    let w = y[q] / rho[q];
                    for (i, (own, gap)) in
                        [(v[q], gaps[q]), (w, gaps[q]), (-w, -gaps[q])].into_iter().enumerate()
                    {
                        // A node that has broken a bound does not take the bound with it.
                        let from = own.max(zero.splat(domain.0[i]));
                        beyond[i] = V::select(
                            leaves,
                            (own + gap - from).times_plus(reach, from).min(beyond[i]),
                            beyond[i],
                        );
                    }
                }
            }
            drift = (high.max(-low) * zero.load(&tile.inverse_dx[block], at)).max(drift);
            for (row, shift) in tile.leeway[block].iter_mut().zip([-low, high]) {
                shift.times(reach).max(zero.load(row, at)).store(row, at);
            }
        }
        if widen.is_some() {
            tile.found.drift = drift.largest();
            for i in 0..3 {
                tile.found.relaxed.0[i] = -(-beyond[i]).largest();
            }
        }
    }
}

/// Adds the source of one component, whose modes are in the scratch rows.
pub(crate) struct AddSource<'a> {
    pub tile: &'a mut Tile,
    pub scratch: &'a mut Scratch,
    pub component: usize,
    /// The stage that has just been taken, and the length of its Euler step; `None` to add the source whole.
    pub within: Option<(Stage, f64)>,
    /// Whether this stage has none, so that only the component's account and range move on.
    pub idle: bool,
}

impl Kernel for AddSource<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self { tile, scratch, component: i, within, idle } = self;
        let (sources, [lows, highs, ..]) = scratch.sources_and_spare::<N>(i);
        let (mut now, mut kept) = (tile.now.view_mut::<N>(), tile.kept.view_mut::<N>());
        let factor = within.map_or(1.0, |(stage, dt)| stage.own() * dt);
        for at in (BLOCK..tile.end.next_multiple_of(BLOCK)).step_by(V::WIDTH) {
            let (source, mut modes) = (&sources[at / BLOCK], now.load(zero, at, i));
            if !idle {
                for m in 0..N {
                    modes[m] = zero.load(&source[m], at).times_plus(factor, modes[m]);
                }
                now.store(at, i, &modes);
            }
            if within.is_some() {
                let (low, high) = node_range(&modes);
                (-low).store(&mut lows[at / BLOCK], at);
                high.store(&mut highs[at / BLOCK], at);
            }
            if let (Some((Stage { keep: true, .. }, dt)), false) = (within, idle) {
                modes = kept.load(zero, at, i);
                for m in 0..N {
                    modes[m] = zero.load(&source[m], at).times_plus(dt, modes[m]);
                }
                kept.store(at, i, &modes);
            }
        }
        for (piece, ledgers) in tile.pieces.iter().zip(&mut tile.ledgers) {
            let gain = if idle { 0.0 } else { sum_slots(sources.as_flattened(), N, piece.from, piece.to) };
            let Some((stage, dt)) = within else {
                ledgers[i].add(gain);
                continue;
            };
            ledgers[i].step(&stage, dt * gain);
            let mut farthest = [zero.splat(f64::NEG_INFINITY); 2];
            for at in (piece.from / V::WIDTH * V::WIDTH..piece.to).step_by(V::WIDTH) {
                let own = zero.mask(used::<V>(at, piece.to) & !used::<V>(at, piece.from));
                for (far, rows) in farthest.iter_mut().zip([&lows, &highs]) {
                    *far = V::select(own, zero.load(&rows[at / BLOCK], at).max(*far), *far);
                }
            }
            ledgers[i].range = [-farthest[0].largest(), farthest[1].largest()];
        }
    }
}
