//! A breakdown, in the words of its case.

use arz_solver::{Breakdown, Problem};
use serde::{Deserialize, Serialize};

use crate::text::short;

/// When, where and why a scheme broke down.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The start of the step that failed.
    pub time: f64,
    /// The road's name.
    pub road: String,
    /// The cell, counted from 0.
    pub cell: usize,
    /// The cause, in words.
    pub cause: String,
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "at t = {}, in cell {} of road `{}`, {}",
            short(self.time),
            self.cell,
            self.road,
            self.cause
        )
    }
}

impl Failure {
    pub(crate) fn new(problem: &Problem, Breakdown { time, road, cell, cause, .. }: Breakdown) -> Self {
        Self { time, road: problem.roads[road].name.clone(), cell, cause: cause.to_string() }
    }
}
