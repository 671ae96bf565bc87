//! One Runge–Kutta stage on a tile, from its front to its rear.

use super::nodes::{Nodes, first_speed, lane, load, width};
use super::one_speed;
use super::tile::{
    Block, CELL, FREE, KEPT, LOOSE, MASS, START, Staged, Step, TIGHT, Tile, Traffic, fixed_rows, written_by,
};
use crate::basis::Tables;
use crate::law::Law;
use crate::simd::{BLOCK, Kernel, Lanes, Mask, Row};

/// The strength of the damping, and the least that is applied.
const DAMPING: f64 = 0.5;
const LEAST_DAMPING: f64 = 1e-3;
/// A width this little beyond its bound, as a fraction of it, is on it but for round-off.
const ROUND_OFF: f64 = 1e-14;
/// A gap below this fraction of a cell has closed.
const CLOSED: f64 = 1e-16;

pub(super) struct Stage<'a> {
    pub traffic: &'a Traffic,
    pub step: &'a Step,
    pub index: usize,
    /// The speed of the face ahead of the tile.
    pub ahead: f64,
    pub tile: &'a mut Tile,
}

/// What is the same for all cells in a stage.
struct Rules<'a> {
    traffic: &'a Traffic,
    /// The length of the Euler step, and its inverse.
    dt: f64,
    per_time: f64,
    /// The rate beyond which a cell is stiff.
    stiff: f64,
    weights: [f64; 2],
    keeps: bool,
    /// Whether a cell whose Euler step would leave its bounds takes an implicit one, and whether the limiter acts.
    guards: bool,
    limits: bool,
    /// One over the density from which the law has no pressure.
    least_spacing: f64,
}

/// A vector of cells: its rows, and which of a block's states it reads, reads as kept, and writes.
struct Cells<'a> {
    fixed: &'a [Row],
    states: &'a mut [Row],
    slots: [usize; 3],
    at: usize,
    /// Bit i for lane i.
    live: u32,
    mixed: u32,
}

/// What a stage did to the lanes of a block.
#[derive(Default)]
struct Effect {
    stirred: u32,
    failed: u32,
    limited: u32,
}

impl Kernel for Stage<'_> {
    #[inline(always)]
    fn run<V: Lanes, const N: usize>(self, zero: V) {
        let Self { traffic, step, index, tile, .. } = self;
        let (stages, dt) = (step.tableau.stages, step.tableau.euler * step.dt);
        let rules = Rules {
            traffic,
            dt,
            per_time: 1.0 / dt,
            stiff: step.stable / step.dt,
            weights: [stages[index].from_start, stages[index].from_kept],
            keeps: stages[index].keep,
            guards: !step.trial,
            limits: !step.trial || index + 1 == stages.len(),
            least_spacing: 1.0 / traffic.model.law.ceiling(),
        };
        let keeper = stages.iter().position(|stage| stage.keep).unwrap_or(0);
        let (mut ahead, mut limited, mut failed) = (self.ahead, 0, None);
        for (number, block) in tile.blocks.iter_mut().enumerate().rev() {
            let moved = usize::from(block.moved);
            // A stage may be done again, with another speed ahead.
            if moved >= index {
                block.moved = Block::UNMOVED;
                if block.rest[0] == ahead {
                    ahead = block.rest[1];
                    continue;
                }
            }
            let fixed = &tile.fixed[number * fixed_rows(N)..][..fixed_rows(N)];
            let states = &mut tile.states[number * 4 * (N + 1)..][..4 * (N + 1)];
            let input = if moved < index { written_by(index + 1) } else { START };
            let slots = [input, if moved <= keeper { KEPT } else { START }, written_by(index)];
            let first = if number == 0 { tile.first } else { 0 };
            let (mut rear, mut effect) = (zero.splat(ahead), Effect::default());
            for vector in (first / V::WIDTH..BLOCK / V::WIDTH).rev() {
                let at = vector * V::WIDTH;
                let live = (0xFF << first >> at) & ((1 << V::WIDTH) - 1);
                let mixed = u32::from(block.mixed) >> at;
                rear =
                    rules.advance::<V, N>(Cells { fixed, states, slots, at, live, mixed }, rear, &mut effect);
            }
            let behind = lane(rear, first);
            if moved >= index && effect.stirred == 0 {
                block.rest = [ahead, behind];
            } else {
                (block.moved, block.rest[0]) = (moved.min(index) as u8, f64::NAN);
                limited += effect.limited;
                if effect.failed != 0 {
                    failed = Some(number * BLOCK + effect.failed.trailing_zeros() as usize);
                }
            }
            ahead = behind;
        }
        let first = match tile.blocks[0].moved {
            Block::UNMOVED => tile.surveyed.first,
            _ => {
                first_speed(zero, traffic, &tile.fixed, &tile.states[written_by(index) * (N + 1)], tile.first)
            }
        };
        tile.staged = Staged { ahead: self.ahead, rear: ahead, first, limited, failed };
    }
}

impl Rules<'_> {
    /// Takes a vector of cells through the stage. The first lane of `beyond` is the speed of the face ahead of them.
    /// Returns the speeds of their rear faces.
    #[inline(always)]
    fn advance<V: Lanes, const N: usize>(&self, cells: Cells, beyond: V, effect: &mut Effect) -> V {
        let Cells { fixed, at, live, .. } = cells;
        let (traffic, zero) = (self.traffic, beyond.splat(0.0));
        let [input, kept, output] = cells.slots.map(|slot| slot * (N + 1));
        let before: [V; N] = load(zero, &cells.states[input..], 0, at);
        let (gap, wide) = (zero.load(&cells.states[input + N], at), width(&before));
        let [free, tight, loose] = [
            zero.load(&fixed[CELL * N + FREE], at),
            zero.load(&fixed[CELL * N + TIGHT], at),
            zero.load(&fixed[CELL * N + LOOSE], at),
        ];
        let nodes = Nodes::new(traffic, fixed, N, at, &before);

        let boldest = V::select(zero.lt(gap), free.min(nodes.thinning()), free);

        // An implicit step changes the speed of a cell's rear, and so what the cell behind it needs.
        let (mut rear, mut undecided, mut implicit) = (nodes.v[0], live, 0);
        let (ahead, front, stirred, rate) = loop {
            let ahead = rear.next(beyond);
            let front = boldest.min(gap.times_plus(self.per_time, ahead));
            let (stirred, rate) = (nodes.stir(traffic, front), nodes.rate(traffic, front, None));
            let mut stiff = zero.splat(self.stiff).lt(rate);
            if self.guards {
                let after = (front - nodes.v[0]).times_plus(self.dt, wide);
                stiff = stiff | after.lt(tight) | loose.lt(after);
            }
            let open = (stiff & stirred).bits() & undecided;
            if open == 0 {
                break (ahead, front, stirred & zero.mask(live), rate);
            }
            let own = open.ilog2() as usize;
            let rows = &mut cells.states[output..][..N];
            let v = level(traffic, (fixed, at + own), lane(wide, own), [self.dt, lane(front, own)], rows);
            rear = V::select(zero.mask(1 << own), zero.splat(v), rear);
            (undecided, implicit) = ((1 << own) - 1, implicit | 1 << own);
        };
        let is_still = !stirred & ((gap.le(zero) & ahead.le(free)) | (ahead.le(free) & free.le(ahead)));
        effect.stirred |= (!is_still).bits() & live;

        // The Euler step. Differences of speed keep a cell at one speed exactly as it is.
        let (mut stretch, mut rises, dt) = (before, nodes.v, V::select(stirred, zero.splat(self.dt), zero));
        let jump = front - nodes.v[N - 1];
        for i in 1..N {
            rises[i] = (nodes.v[i] - nodes.v[0]) * dt;
        }
        for i in 0..N {
            let mut change = if i + 1 == N { (jump * dt).times(1.0 / Tables::<N>::SHARES[i]) } else { zero };
            for j in 1..N {
                change = rises[j].times_plus(Tables::<N>::DIFFERENCES[i][j], change);
            }
            stretch[i] = before[i] + change;
        }
        if implicit != 0 {
            for i in 0..N {
                stretch[i] =
                    V::select(zero.mask(implicit), zero.load(&cells.states[output + i], at), stretch[i]);
            }
        }
        let opened = (ahead - front).times_plus(self.dt, gap);
        let opened = V::select(opened.lt(zero.splat(CLOSED * traffic.dx)), zero, opened);

        for i in 0..=N {
            let euler = if i < N { stretch[i] } else { opened };
            if self.keeps {
                euler.store(&mut cells.states[KEPT * (N + 1) + i], at);
            }
            let mut mixed = (zero.load(&cells.states[i], at) - euler).times_plus(self.weights[0], euler);
            if self.weights[1] != 0.0 {
                mixed = (zero.load(&cells.states[kept + i], at) - euler).times_plus(self.weights[1], mixed);
            }
            if i < N { stretch[i] = mixed } else { mixed.store(&mut cells.states[output + N], at) }
        }

        // The damping is (jump/whole)² times the CFL number, and is left out where that is small.
        let (whole, strength) =
            (jump.abs() + (nodes.fastest - nodes.slowest), rate.times(DAMPING * self.dt) * jump * jump);
        let damped = stirred & (whole * whole).times(LEAST_DAMPING).lt(strength);
        let (mut outside, mut sound) = (zero.mask(0), zero.mask(live));
        if self.limits {
            for i in 0..N {
                outside = outside
                    | stretch[i].lt(zero.load(&fixed[TIGHT * N + i], at))
                    | zero.load(&fixed[LOOSE * N + i], at).lt(stretch[i]);
            }
        }
        let scaled = ((damped | outside).bits() | implicit) & live;
        if scaled != 0 {
            let wide = width(&stretch);
            let kept = V::select(damped, whole * whole / whole.fma(whole, strength), zero.splat(1.0));
            let mut theta = V::select(zero.mask(implicit), zero, kept);
            let rows = &mut cells.states[output..][..N];
            let even = even(traffic, (fixed, at), (&nodes, &before), wide, scaled & cells.mixed, rows);
            if outside.any() {
                theta = theta.min(V::select(outside, room(fixed, at, &stretch, &even), theta));
                if !self.guards {
                    sound = !outside
                        | (tight.times(1.0 - ROUND_OFF).le(wide) & wide.le(loose.times(1.0 + ROUND_OFF)));
                }
                effect.limited += (outside.bits() & live).count_ones();
            }
            for i in 0..N {
                stretch[i] =
                    V::select(zero.mask(scaled), (stretch[i] - even[i]).fma(theta, even[i]), stretch[i]);
                if self.limits {
                    // Scaling rounds at the size of the other end, which may dwarf a crushed node.
                    let least = zero.load(&fixed[TIGHT * N + i], at);
                    stretch[i] = V::select(zero.mask(scaled), least.max(stretch[i]), stretch[i]);
                }
            }
        }
        for i in 0..N {
            sound = sound & zero.load(&fixed[MASS * N + i], at).times(self.least_spacing).lt(stretch[i]);
            stretch[i].store(&mut cells.states[output + i], at);
        }
        effect.failed |= ((!sound).bits() & live) << at;
        rear
    }
}

/// Writes the stretches of one cell at one speed into `rows`, and returns that speed.
#[inline(never)]
fn level(traffic: &Traffic, cell: (&[Row], usize), width: f64, step: [f64; 2], rows: &mut [Row]) -> f64 {
    let (v, stretch) = one_speed::solve(traffic, cell, width, step);
    rows.iter_mut().zip(stretch).for_each(|(row, stretch)| row.0[cell.1 % BLOCK] = stretch);
    v
}

/// The stretches with which cells fill their widths at one speed. Drivers with one w then have one density; only
/// the `mixed` lanes are solved for.
#[inline(always)]
fn even<V: Lanes, const N: usize>(
    traffic: &Traffic,
    (fixed, at): (&[Row], usize),
    (nodes, before): (&Nodes<V, N>, &[V; N]),
    wide: V,
    mixed: u32,
    scratch: &mut [Row],
) -> [V; N] {
    let (spacing, mut even) = (wide * wide.load(&fixed[CELL * N + MASS], at), [wide; N]);
    for i in 0..N {
        even[i] = spacing * wide.load(&fixed[MASS * N + i], at);
    }
    if mixed != 0 {
        let (nearly, mut near) = nodes.nearly_even(before, wide);
        for i in 0..N {
            near = near
                & wide.load(&fixed[TIGHT * N + i], at).le(nearly[i])
                & nearly[i].le(wide.load(&fixed[LOOSE * N + i], at));
        }
        // A cell without a width fails, whatever its drivers.
        let far = wide.mask(mixed) & !near & wide.splat(0.0).lt(wide);
        for own in (0..V::WIDTH).filter(|own| far.bits() >> own & 1 == 1) {
            level(traffic, (fixed, at + own), lane(wide, own), [0.0; 2], scratch);
        }
        for i in 0..N {
            even[i] = V::select(
                far,
                wide.load(&scratch[i], at),
                V::select(wide.mask(mixed) & near, nearly[i], even[i]),
            );
        }
    }
    even
}

/// The largest fraction of the way from `even` to `stretch` that keeps every node in its bounds.
#[inline(always)]
fn room<V: Lanes, const N: usize>(fixed: &[Row], at: usize, stretch: &[V; N], even: &[V; N]) -> V {
    let (zero, mut theta) = (even[0].splat(0.0), even[0].splat(1.0));
    for i in 0..N {
        let within =
            stretch[i].max(zero.load(&fixed[TIGHT * N + i], at)).min(zero.load(&fixed[LOOSE * N + i], at));
        let is_outside = within.lt(stretch[i]) | stretch[i].lt(within);
        theta = V::select(is_outside, ((within - even[i]) / (stretch[i] - even[i])).min(theta), theta);
    }
    theta.max(zero)
}
