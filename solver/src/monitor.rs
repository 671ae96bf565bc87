//! The record of breached bounds.

use crate::basis::{Polynomial, evaluate};
use crate::domain::Domain;
use crate::law::Law;
use crate::setup::Setup;
use crate::{Bounds, Cause, Conserved, Constraint, Model, Site, Violation, lobatto_rule};

/// The round-off in a cell's coefficients, relative to the data's scale.
const ROUND_OFF: f64 = 1e-13;

/// Where and when a cell is looked at.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub time: f64,
    pub road: usize,
    pub cell: usize,
}

/// Watches the invariant domain, whether or not the scheme enforces it.
pub(crate) struct Monitor {
    /// The distinct laws, and each road's place among them.
    models: (Vec<Model>, Vec<u32>),
    nodes: Vec<f64>,
    tolerance: [f64; 5],
    round_off: [f64; 5],
    /// By road and cell, the local domains of the latest stage. It has no roads unless they are watched.
    pub local: Vec<Vec<Domain>>,
    pub violations: Vec<Violation>,
}

impl Monitor {
    pub fn new(Setup { problem, settings, data, physics, kinds, .. }: &Setup) -> Self {
        let rule = if settings.variant.is_baseline() { Vec::new() } else { lobatto_rule(settings.degree) };
        Self {
            models: (physics.iter().map(|physics| physics.model).collect(), kinds.clone()),
            nodes: rule.into_iter().map(|(xi, _)| xi).collect(),
            tolerance: data.relative(settings.tolerance),
            round_off: data.relative(ROUND_OFF),
            local: vec![Vec::new(); if settings.watch == Bounds::Local { problem.roads.len() } else { 0 }],
            violations: Vec::new(),
        }
    }

    fn has_seen(&self, constraint: Constraint, at: Site, bounds: Bounds) -> bool {
        self.violations.iter().any(|seen| (seen.constraint, seen.at, seen.bounds) == (constraint, at, bounds))
    }

    /// The global bounds beyond which there may be something new to record at this kind of site.
    pub fn watched(&self, domain: &Domain, at: Site) -> Domain {
        let seen = |i: usize| self.has_seen(Constraint::OF_DOMAIN[i], at, Bounds::Global);
        domain.widened(std::array::from_fn(|i| if seen(i) { f64::INFINITY } else { self.tolerance[i] }))
    }

    /// Records what is new in one cell, against the global domain.
    pub fn inspect(&mut self, cell: &Polynomial, domain: &Domain, place: Place) {
        self.inspect_cell(cell, (domain, Bounds::Global), place);
    }

    /// The same for every cell against its local domain, if those are watched.
    pub fn inspect_locally(&mut self, time: f64, polynomial: impl Fn(usize, usize) -> Polynomial) {
        let local = std::mem::take(&mut self.local);
        for (road, domains) in local.iter().enumerate() {
            for (cell, domain) in domains.iter().enumerate() {
                self.inspect_cell(
                    &polynomial(road, cell),
                    (domain, Bounds::Local),
                    Place { time, road, cell },
                );
            }
        }
        self.local = local;
    }

    /// Records a node whose speed is beyond a bound by `amount`, if that is new. Its place is found only then.
    pub fn inspect_speed(&mut self, constraint: Constraint, amount: f64, place: impl FnOnce() -> Place) {
        if amount > self.tolerance[0].max(self.round_off[0])
            && !self.has_seen(constraint, Site::Node, Bounds::Global)
        {
            self.record(constraint, (Site::Node, Bounds::Global), amount, place());
        }
    }

    fn inspect_cell(&mut self, cell: &Polynomial, domain: (&Domain, Bounds), place: Place) {
        let mean = cell.map(|u| u[0]);
        for q in 0..self.nodes.len() {
            let node = evaluate(cell, self.nodes.len(), self.nodes[q]);
            self.inspect_state(node, mean[0], Site::Node, domain, place);
        }
        self.inspect_state(mean, mean[0], Site::Average, domain, place);
    }

    fn inspect_state(
        &mut self,
        u: Conserved,
        mean_rho: f64,
        at: Site,
        (domain, bounds): (&Domain, Bounds),
        place: Place,
    ) {
        if u[0] <= 0.0 {
            return self.record(Constraint::Rho, (at, Bounds::Global), -u[0], place);
        }
        if u[2] <= 0.0 {
            self.record(Constraint::Z, (at, Bounds::Global), -u[2], place);
        }
        let state = self.models.0[self.models.1[place.road] as usize].state(u);
        let values = Domain::point(state.v, u[1] / u[0], state.c);
        // A node carries the round-off of its cell's coefficients, which dividing by a small ρ magnifies.
        let magnified = mean_rho / u[0];
        for i in 0..5 {
            let amount = domain.0[i] - values.0[i];
            // Bounds sampled from a projection beside vacuum can be far beyond the data's scale.
            let round_off = self.round_off[i].max(ROUND_OFF * domain.0[i].abs());
            if amount > self.tolerance[i].max(round_off * magnified) {
                self.record(Constraint::OF_DOMAIN[i], (at, bounds), amount, place);
            }
        }
    }

    fn record(&mut self, constraint: Constraint, (at, bounds): (Site, Bounds), amount: f64, place: Place) {
        let Place { time, road, cell } = place;
        if !self.has_seen(constraint, at, bounds) {
            self.violations.push(Violation { constraint, bounds, at, time, road, cell, amount });
        }
    }
}

/// What is wrong with a cell that stopped a step; `otherwise` if it is finite, has a positive average, and
/// is below the law's ceiling.
pub(crate) fn diagnose(model: &Model, cell: &Polynomial, degree: usize, otherwise: Cause) -> Cause {
    if !cell.as_flattened().iter().all(|u| u.is_finite()) {
        Cause::NotFinite
    } else if cell[0][0] <= 0.0 {
        Cause::AverageDensity
    } else if lobatto_rule(degree)
        .iter()
        .any(|node| evaluate(cell, degree + 1, node.0)[0] >= model.law.ceiling())
    {
        Cause::Overfull
    } else {
        otherwise
    }
}
