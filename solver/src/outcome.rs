//! What a run reports.

use crate::basis::{Polynomial, evaluate};
use crate::packet::Packet;
use crate::{Bounds, Conserved, Constraint, Model, Site, State};

/// One cell of the solution. The cells of a road tile it, and need not be equal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// Its centre.
    pub x: f64,
    /// Its width.
    pub dx: f64,
    /// The positions of its left and right faces.
    pub faces: [f64; 2],
    /// The average of (ρ, y, z).
    pub average: Conserved,
    pub(crate) shape: Shape,
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "cells are made one at a time, and are `Copy`")]
pub(crate) enum Shape {
    Fixed {
        polynomial: Polynomial,
        modes: usize,
    },
    /// A moving cell between two parts of its width, and its speed there.
    Moving {
        packet: Packet,
        parts: [f64; 2],
        v: f64,
    },
    Gap,
}

impl Cell {
    /// (ρ, y, z) at ξ, which runs from −1 at the cell's left face to 1 at its right.
    pub fn at(&self, xi: f64) -> Conserved {
        match &self.shape {
            Shape::Fixed { polynomial, modes } => evaluate(polynomial, *modes, xi),
            Shape::Moving { packet, parts: [from, to], .. } => {
                packet.at(from + 0.5 * (to - from) * (1.0 + xi))
            }
            Shape::Gap => [0.0; 3],
        }
    }

    /// Its state as a whole, under its road's law: that of its average. A cell that moves with the traffic does not
    /// mix its drivers, and has the speed at which they fill it. In a gap, v and c are NaN.
    pub fn state(&self, model: &Model) -> State {
        let state = model.state(self.average);
        if let Shape::Moving { v, .. } = self.shape { State { v, ..state } } else { state }
    }
}

/// Why a scheme could not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// ρ ≤ 0 at a node.
    #[error("the density at a node is not positive")]
    NodeDensity,
    /// ρ ≤ 0 in a cell average.
    #[error("the average density is not positive")]
    AverageDensity,
    /// A NaN or an infinity.
    #[error("the state is not finite (NaN or infinity)")]
    NotFinite,
    /// Halving the step did not bring an average back within its bounds.
    #[error("an average left its bounds however short the step")]
    OutOfBounds,
    /// The step is too short for the run ever to end.
    #[error("the time step stalled")]
    Stalled,
    /// ρ at or beyond the density up to which a formula law holds.
    #[error("the density has reached the limit of the pressure law")]
    Overfull,
}

/// The end of a run that could not go on. The simulation keeps its last good state.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("at t = {time:e}, in cell {cell} of road {road}, {cause}")]
#[non_exhaustive]
pub struct Breakdown {
    /// The start of the step that failed.
    pub time: f64,
    /// The road's index.
    pub road: usize,
    /// The cell's index on it, from 0.
    pub cell: usize,
    /// What went wrong.
    pub cause: Cause,
}

/// The bounds of an invariant domain, besides positive ρ and z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InvariantDomain {
    /// The least velocity.
    pub v_min: f64,
    /// The least and the greatest w.
    pub w: [f64; 2],
    /// The least and the greatest c.
    pub c: [f64; 2],
    /// The greatest velocity. It is infinite unless the cells move with the traffic.
    pub v_max: f64,
}

/// The first breach of one bound of an invariant domain, at one kind of site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The bound.
    pub constraint: Constraint,
    /// Whether it is the global bound, or the cell's local one.
    pub bounds: Bounds,
    /// At a node or in an average.
    pub at: Site,
    /// The start of the step in which it happened.
    pub time: f64,
    /// The road's index.
    pub road: usize,
    /// The cell's index on it, from 0.
    pub cell: usize,
    /// How far beyond the bound, in the bounded quantity's own unit.
    pub amount: f64,
}

/// The defect of stock, inflow and outflow, relative to the vehicles involved.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Balance {
    /// Of the vehicles.
    pub rho: f64,
    /// Of y, also divided by the data's speed scale, since y itself may be 0.
    pub y: f64,
}

/// A moment at which fixed priorities let an empty road hold up the others.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Blockage {
    /// When.
    pub time: f64,
    /// The junction's index.
    pub junction: usize,
    /// The empty road's index.
    pub road: usize,
}

/// What has not gone as asked at a road's left end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Entrance {
    /// The vehicles of a demand that are still waiting.
    pub queue: f64,
    /// The vehicles of an imposed flow for which there was no room.
    pub turned_away: f64,
    /// The first time at which a flow was imposed on free traffic, where it does not determine the solution.
    pub uncongested: Option<f64>,
}

/// Counts and extremes of a run so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Completed steps.
    pub steps: u64,
    /// Attempts at a step that were thrown away.
    pub retries: u64,
    /// Cells times stages, over all attempts. Constant stretches count, although they are skipped.
    pub cell_stages: u64,
    /// How often the limiter's second step scaled a cell, over all attempts.
    pub limited_cells: u64,
    /// The largest velocity at any node that the monitor saw.
    pub max_velocity: f64,
    /// The shortest step that the CFL condition asked for, and the index of the road that asked.
    pub shortest_step: Option<(f64, usize)>,
    /// The first blockage at a junction.
    pub blockage: Option<Blockage>,
}
