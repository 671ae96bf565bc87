//! The record of breached bounds.

use crate::basis::{Polynomial, evaluate};
use crate::domain::Domain;
use crate::{Cause, Conserved, Constraint, DataRange, Model, Settings, Site, Violation, lobatto_rule};

/// The round-off in a cell's coefficients, relative to the data's scale.
const ROUND_OFF: f64 = 1e-13;

/// Where and when a cell is looked at.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub time: f64,
    pub road: usize,
    pub cell: usize,
}

/// Watches the global invariant domain, whether or not the scheme enforces it.
pub(crate) struct Monitor {
    model: Model,
    nodes: Vec<f64>,
    tolerance: [f64; 5],
    round_off: [f64; 5],
    pub violations: Vec<Violation>,
}

impl Monitor {
    pub fn new(model: Model, settings: &Settings, data: &DataRange) -> Self {
        let rule = if settings.variant.is_baseline() { Vec::new() } else { lobatto_rule(settings.degree) };
        let nodes = rule.into_iter().map(|(xi, _)| xi).collect();
        Self {
            model,
            nodes,
            tolerance: data.relative(settings.tolerance),
            round_off: data.relative(ROUND_OFF),
            violations: Vec::new(),
        }
    }

    fn has_seen(&self, constraint: Constraint, at: Site) -> bool {
        self.violations.iter().any(|seen| seen.constraint == constraint && seen.at == at)
    }

    /// The bounds beyond which there may be something new to record at this kind of site.
    pub fn watched(&self, domain: &Domain, at: Site) -> Domain {
        let slack = |i: usize| {
            if self.has_seen(Constraint::OF_DOMAIN[i], at) { f64::INFINITY } else { self.tolerance[i] }
        };
        domain.widened(std::array::from_fn(slack))
    }

    /// Records what is new in one cell.
    pub fn inspect(&mut self, cell: &Polynomial, domain: &Domain, place: Place) {
        let mean = cell.map(|u| u[0]);
        for q in 0..self.nodes.len() {
            self.inspect_state(
                evaluate(cell, self.nodes.len(), self.nodes[q]),
                mean[0],
                Site::Node,
                domain,
                place,
            );
        }
        self.inspect_state(mean, mean[0], Site::Average, domain, place);
    }

    fn inspect_state(&mut self, u: Conserved, mean_rho: f64, at: Site, domain: &Domain, place: Place) {
        if u[0] <= 0.0 {
            return self.record(Constraint::Rho, at, -u[0], place);
        }
        if u[2] <= 0.0 {
            self.record(Constraint::Z, at, -u[2], place);
        }
        let state = self.model.state(u);
        let values = Domain::point(state.v, u[1] / u[0], state.c);
        // A node carries the round-off of its cell's coefficients, which dividing by a small ρ magnifies.
        let magnified = mean_rho / u[0];
        for i in 0..5 {
            let amount = domain.0[i] - values.0[i];
            // Bounds sampled from a projection beside vacuum can be far beyond the data's scale.
            let round_off = self.round_off[i].max(ROUND_OFF * domain.0[i].abs());
            if amount > self.tolerance[i].max(round_off * magnified) {
                self.record(Constraint::OF_DOMAIN[i], at, amount, place);
            }
        }
    }

    fn record(&mut self, constraint: Constraint, at: Site, amount: f64, Place { time, road, cell }: Place) {
        if !self.has_seen(constraint, at) {
            self.violations.push(Violation { constraint, at, time, road, cell, amount });
        }
    }
}

/// What is wrong with a cell that stopped a step; `otherwise` if it is finite and has a positive average.
pub(crate) fn diagnose(cell: &Polynomial, otherwise: Cause) -> Cause {
    if !cell.as_flattened().iter().all(|u| u.is_finite()) {
        Cause::NotFinite
    } else if cell[0][0] <= 0.0 {
        Cause::AverageDensity
    } else {
        otherwise
    }
}
