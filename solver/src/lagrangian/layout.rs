//! Where moving cells lie on their road, and what has passed its ends.

use super::train::Train;
use crate::outcome::Shape;
use crate::sum::Sum;
use crate::{Cell, Conserved, Road};

/// A cell or gap is too narrow to be shown below this fraction of the road's coordinates, and of a uniform cell.
const SLIVER: (f64, f64) = (1e-11, 1e-3);

/// A cell as far as it is on the road, or a gap.
struct Span {
    faces: [f64; 2],
    width: f64,
    /// The slot of the cell, or of that behind the gap.
    slot: usize,
    /// The parts of the cell at which it begins and ends; `None` for a gap.
    parts: Option<[f64; 2]>,
}

/// The rows that tile a road. Cells that have been crushed to slivers are counted in the next one.
pub(super) struct Layout {
    rows: Vec<Span>,
    /// The rows that count slivers, in order, with their ρ, y and z.
    slivers: Vec<(usize, Conserved)>,
    /// For each end of the road, a slot and the part of its cell that is behind that end.
    cuts: [(usize, f64); 2],
}

fn amounts(train: &Train, slot: usize, [from, to]: [f64; 2]) -> Conserved {
    let packet = train.packet(slot);
    let [before, after] = [from, to].map(|part| packet.behind(part));
    [0, 1, 2].map(|i| after[i] - before[i])
}

/// The laps that the rear face has completed on a ring, counting one that it has begun; and its place a lap behind.
fn wound_back(train: &Train, road: &Road) -> (f64, Sum) {
    let mut rear = train.rear;
    let laps =
        if road.is_periodic() { ((rear.value() - road.domain[0]) / road.length()).ceil() } else { 0.0 };
    rear.add(-laps * road.length());
    (laps, rear)
}

impl Layout {
    pub fn new(train: &Train, road: &Road) -> Self {
        let ([a, b], is_ring) = (road.domain, road.is_periodic());
        let mut layout = Self { rows: Vec::new(), slivers: Vec::new(), cuts: [(train.slots.start, 0.0); 2] };
        let least = (SLIVER.0 * road.length().max(a.abs()).max(b.abs())).min(SLIVER.1 * road.dx());
        let (mut place, mut hidden) = (wound_back(train, road).1, (0.0, [0.0; 3]));
        let mut add = |Span { faces, width, slot, parts }| {
            if width < least {
                let own = parts.map_or([0.0; 3], |parts| amounts(train, slot, parts));
                hidden = (hidden.0 + width, [0, 1, 2].map(|i| hidden.1[i] + own[i]));
                return;
            }
            if parts.is_some() && hidden.1[0] > 0.0 {
                layout.slivers.push((layout.rows.len(), std::mem::take(&mut hidden.1)));
            }
            let faces = [layout.rows.last().map_or(a, |row| row.faces[1]), faces[1].min(b)];
            layout.rows.push(Span { faces, width: width + std::mem::take(&mut hidden.0), slot, parts });
        };
        let empty = |from: f64, to: f64| Span {
            faces: [from, to],
            width: (to - from).max(0.0),
            slot: 0,
            parts: None,
        };
        let mut reached = if train.slots.is_empty() { b } else { place.value() };
        add(empty(a, reached.min(b)));
        // A ring ends where it began, so that round-off in a place cannot count a vehicle twice.
        let (mut first, lap) = (None, 2 * train.slots.len());
        let slots = (0..if is_ring { 3 } else { 1 }).flat_map(|_| train.slots.clone());
        let stretches = slots.flat_map(|slot| train.extent(slot).map(|width| (slot, width)));
        for (index, (slot, width)) in stretches.enumerate().filter(|(_, (_, width))| *width > 0.0) {
            let (from, is_cell) = (reached, index % 2 == 0);
            place.add(width);
            reached = place.value();
            let cut = |part: f64| (slot, if is_cell { part } else { 1.0 });
            if first.is_none() {
                layout.cuts = [cut(((a - from) / width).clamp(0.0, 1.0)); 2];
                if reached <= a {
                    layout.cuts = [cut(1.0); 2];
                    continue;
                }
            }
            let (began, behind) = *first.get_or_insert((index, ((a - from) / width).clamp(0.0, 1.0)));
            let end = match is_ring {
                true => (index == began + lap).then_some(behind),
                false => (reached >= b).then(|| ((b - from) / width).clamp(0.0, 1.0)),
            };
            let parts = [if index == began { behind } else { 0.0 }, end.unwrap_or(1.0)];
            let width = if parts == [0.0, 1.0] { width } else { (parts[1] - parts[0]) * width };
            add(Span { faces: [from, reached], width, slot, parts: is_cell.then_some(parts) });
            layout.cuts[1] = cut(parts[1]);
            if end.is_some() {
                break;
            }
        }
        add(empty(if is_ring { b } else { reached.max(a) }, b));
        if let Some(last) = layout.rows.last_mut() {
            (last.faces[1], last.width) = (b, last.width + hidden.0);
        }
        let last = layout.rows.iter().rposition(|row| row.parts.is_some());
        layout.slivers.extend(last.filter(|_| hidden.1[0] > 0.0).map(|row| (row, hidden.1)));
        layout
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn locate(&self, x: f64) -> usize {
        self.rows.partition_point(|row| row.faces[1] <= x).min(self.rows.len() - 1)
    }

    /// The row that is nearest to a slot.
    pub fn row_of(&self, slot: usize) -> usize {
        (0..self.rows.len()).min_by_key(|&row| self.rows[row].slot.abs_diff(slot)).unwrap_or(0)
    }

    pub fn cell(&self, train: &Train, row: usize) -> Cell {
        let Span { faces, width, slot, parts } = self.rows[row];
        let mut cell =
            Cell { x: 0.5 * (faces[0] + faces[1]), dx: width, faces, average: [0.0; 3], shape: Shape::Gap };
        if let Some(parts) = parts {
            let (mut own, packet) = (amounts(train, slot, parts), train.packet(slot));
            let slivers = &self.slivers[self.slivers.partition_point(|sliver| sliver.0 < row)..];
            for (_, more) in slivers.iter().take_while(|sliver| sliver.0 == row) {
                (0..3).for_each(|i| own[i] += more[i]);
            }
            let v = if parts == [0.0, 1.0] { train.speed(slot) } else { packet.speed(parts) };
            (cell.average, cell.shape) =
                (own.map(|amount| amount / width), Shape::Moving { packet, parts, v });
        }
        cell
    }

    /// The amounts of ρ and y that have passed each end.
    pub fn passed(&self, train: &Train, road: &Road) -> [[f64; 2]; 2] {
        let laps = wound_back(train, road).0;
        let passed = |side: usize| {
            let ((cut, part), mut sums) = (self.cuts[side], [Sum::default(); 2]);
            for slot in train.slots.clone() {
                let behind = if slot == cut { part } else { f64::from(slot < cut) };
                let began_behind = laps + f64::from(side == 1 || slot < train.entrance);
                for (parts, times) in [([behind, 1.0], began_behind), ([0.0, behind], began_behind - 1.0)] {
                    if parts[0] < parts[1] && times != 0.0 {
                        sums.iter_mut()
                            .zip(amounts(train, slot, parts))
                            .for_each(|(sum, own)| sum.add(times * own));
                    }
                }
            }
            sums.map(|sum| sum.value())
        };
        if road.is_periodic() { [passed(0); 2] } else { [0, 1].map(passed) }
    }
}

/// The length that the cells and gaps have gained or lost, as a fraction of the way that they span.
pub(super) fn drift(train: &Train, road: &Road) -> f64 {
    let mut total = Sum::default();
    train.slots.clone().flat_map(|slot| train.extent(slot)).for_each(|length| total.add(length));
    let due =
        train.lead.map_or(road.length(), |lead| road.domain[1] - train.rear.value() + lead * train.time);
    if train.slots.is_empty() { 0.0 } else { (total.value() - due).abs() / due.max(road.length()) }
}
