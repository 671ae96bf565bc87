//! Placing a network's junctions and open ends in the plane.

use std::collections::{BinaryHeap, HashSet};

use super::polyline::Point;

/// Nodes from which distances are measured; with more nodes than this, only these hold the drawing in shape.
const PIVOTS: usize = 60;
/// Roads are drawn at least this long, relative to the mean.
const SHORTEST: f64 = 0.4;

/// A road between two nodes.
#[derive(Clone, Copy)]
pub struct Link {
    pub ends: [usize; 2],
    pub length: f64,
}

/// A position for every node, keeping those that are given.
pub fn place(given: &[Option<Point>], links: &[Link]) -> Vec<Point> {
    let mean = links.iter().map(|link| link.length).sum::<f64>() / links.len() as f64;
    let known = links.iter().filter_map(|link| Some(distance(given[link.ends[0]]?, given[link.ends[1]]?)));
    let (drawn, count) = known
        .filter(|&length| length > 0.0)
        .fold((0.0, 0.0), |(sum, count), length| (sum + length, count + 1.0));
    let unit = if count > 0.0 { drawn / count } else { 1.0 };
    let mut neighbours = vec![Vec::new(); given.len()];
    for link in links {
        let length = unit * (link.length / mean).max(SHORTEST);
        neighbours[link.ends[0]].push((link.ends[1], length));
        neighbours[link.ends[1]].push((link.ends[0], length));
    }
    let loose = |node: &usize| given[*node].is_none();
    if (0..given.len())
        .filter(loose)
        .all(|node| matches!(neighbours[node][..], [(other, _)] if !loose(&other)))
    {
        return with_open_ends(given, &neighbours, unit);
    }
    by_stress(given, &neighbours, unit)
}

pub fn distance(a: Point, b: Point) -> f64 {
    libm::hypot(a.0 - b.0, a.1 - b.1)
}

/// With every junction given, each open end goes in the direction that is least crowded.
fn with_open_ends(given: &[Option<Point>], neighbours: &[Vec<(usize, f64)>], unit: f64) -> Vec<Point> {
    let mut placed = given.to_vec();
    for node in (0..given.len()).filter(|&node| given[node].is_none()) {
        let hub = neighbours[node][0].0;
        let centre = given[hub].unwrap_or_default();
        let nearby: HashSet<usize> = neighbours[hub].iter().map(|neighbour| neighbour.0).collect();
        let turn = |step: u32| libm::sincos(std::f64::consts::TAU * f64::from(step) / 24.0);
        let spots =
            (0..24).map(turn).map(|(sin, cos)| (centre.0 + 0.7 * unit * cos, centre.1 + 0.7 * unit * sin));
        let room = |spot: &Point| {
            nearby
                .iter()
                .filter_map(|&other| placed[other])
                .map(|at| distance(*spot, at))
                .fold(f64::MAX, f64::min)
        };
        placed[node] = spots.max_by(|a, b| room(a).total_cmp(&room(b)));
    }
    placed.into_iter().flatten().collect()
}

/// Distances along roads from one node; `None` where it cannot reach.
fn distances(from: usize, neighbours: &[Vec<(usize, f64)>]) -> Vec<Option<f64>> {
    let mut found = vec![None; neighbours.len()];
    // The bits of non-negative doubles sort as the doubles do.
    let mut queue = BinaryHeap::from([(std::cmp::Reverse(0u64), from)]);
    while let Some((std::cmp::Reverse(bits), node)) = queue.pop() {
        if found[node].is_none() {
            found[node] = Some(f64::from_bits(bits));
            queue.extend(
                neighbours[node].iter().map(|&(next, length)| {
                    (std::cmp::Reverse((f64::from_bits(bits) + length).to_bits()), next)
                }),
            );
        }
    }
    found
}

/// Stress majorisation: distances in the plane are made as like those along the roads as they can be.
fn by_stress(given: &[Option<Point>], neighbours: &[Vec<(usize, f64)>], unit: f64) -> Vec<Point> {
    let nodes = given.len();
    // Each pivot is the node farthest from the earlier ones.
    let (mut pivots, mut nearest, mut next) = (Vec::new(), vec![f64::INFINITY; nodes], nodes - 1);
    for _ in 0..PIVOTS.min(nodes) {
        let found = distances(next, neighbours);
        let apart = found.iter().flatten().fold(0.0, |a: f64, &b| a.max(b)) + unit;
        let row: Vec<f64> = found.into_iter().map(|length| length.unwrap_or(apart)).collect();
        nearest.iter_mut().zip(&row).for_each(|(nearest, length)| *nearest = nearest.min(*length));
        pivots.push((next, row));
        next = (0..nodes).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
    }
    let from = |pivot: usize, node: usize| pivots[pivot.min(pivots.len() - 1)].1[node];
    // A little disorder separates nodes that the first pivots cannot tell apart.
    let start = |node: usize| {
        (
            from(1, node) - from(0, node),
            from(3, node) - from(2, node) + 0.3 * unit * libm::sin(2.4 * node as f64),
        )
    };
    let mut places: Vec<Point> = (0..nodes).map(|node| given[node].unwrap_or_else(|| start(node))).collect();
    for _ in 0..(300_000 / nodes).clamp(20, 300) {
        for node in (0..nodes).filter(|&node| given[node].is_none()) {
            let (mut sum, mut weights) = ((0.0, 0.0), 0.0);
            let targets =
                pivots.iter().map(|(pivot, row)| (*pivot, row[node])).chain(neighbours[node].iter().copied());
            for (other, length) in targets.filter(|&(other, _)| other != node) {
                let (own, at) = (places[node], places[other]);
                let apart = ((own.0 - at.0).powi(2) + (own.1 - at.1).powi(2)).sqrt();
                let (stretch, weight) = (length / apart.max(1e-9 * unit), 1.0 / (length * length));
                sum = (
                    sum.0 + weight * (at.0 + stretch * (own.0 - at.0)),
                    sum.1 + weight * (at.1 + stretch * (own.1 - at.1)),
                );
                weights += weight;
            }
            if weights > 0.0 {
                places[node] = (sum.0 / weights, sum.1 / weights);
            }
        }
    }
    places
}
