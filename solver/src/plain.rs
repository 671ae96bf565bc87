//! One stage of BP-OEDG on one road, in plain scalar code, to be read beside the paper. Numbers in brackets
//! are its equations.
//!
//! Runs use the vector kernels in `dg/kernels`, which property tests hold to this file. The monitor takes its
//! local bounds from here, so that it does not share a fault with the limiter that it watches.

#![cfg_attr(not(test), allow(dead_code, reason = "runs use the local bounds alone"))]

use crate::basis::{END_DERIVATIVES, Polynomial, evaluate, legendre};
use crate::domain::Domain;
use crate::law::Law;
use crate::physics::Physics;
use crate::setup::Setup;
use crate::thresholds::{
    ABSOLUTE_FLOOR, CONSTANT, HEADROOM, NEWTON_STEPS, RELATIVE_FLOOR, ROOT_TOLERANCE, ROUGHEST, THIN,
    TRUNCATION,
};
use crate::{Conserved, Constraint, Model, Positivity, Road, lobatto_rule};

pub(crate) struct Plain<'a> {
    setup: &'a Setup,
    road: &'a Road,
    model: &'a Model,
    physics: &'a Physics,
    /// The Gauss–Lobatto nodes ξ on [−1, 1], with their weights. There are as many as modes.
    rule: Vec<(f64, f64)>,
}

/// What a stage starts from, besides the solution.
pub(crate) struct StageInput<'a> {
    /// The length of the Euler step, which is also OE's τ.
    pub dt: f64,
    /// α at each face, from the road's left end to its right.
    pub alphas: &'a [f64],
    /// The states beyond the two ends.
    pub outside: [Conserved; 2],
    /// The solution at the start of the step, and its weight in this stage (4.1).
    pub start: (&'a [Polynomial], f64),
    /// The global invariant domain (4.5).
    pub global: Domain,
    /// The same, once it holds the states to which this stage relaxes.
    pub widened: Domain,
    /// The time of the solution that the stage starts from.
    pub time: f64,
    /// The fraction of the way to V that stiff relaxation takes the traffic after this stage.
    pub relaxed: f64,
}

fn mean(cell: &Polynomial) -> Conserved {
    cell.map(|u| u[0])
}

/// θu + (1 − θ)ū, with a θ for each component.
fn scaled(mut cell: Polynomial, theta: [f64; 3]) -> Polynomial {
    (0..3).for_each(|i| cell[i][1..].iter_mut().for_each(|mode| *mode *= theta[i]));
    cell
}

fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
}

impl<'a> Plain<'a> {
    pub fn new(setup: &'a Setup, road: usize) -> Self {
        Self {
            setup,
            road: &setup.problem.roads[road],
            model: setup.model(road),
            physics: setup.physics_of(road),
            rule: lobatto_rule(setup.settings.degree),
        }
    }

    /// One line of (4.1): an Euler step and its blend with the start, OE, and the limiter. `local` holds each
    /// cell's domain from the earlier stages of the step, and `leeway` what it gives way by; both start empty.
    pub fn stage(
        &self,
        cells: &[Polynomial],
        input: &StageInput,
        (local, leeway): &mut (Vec<Domain>, Vec<[f64; 5]>),
    ) -> Vec<Polynomial> {
        self.gather_bounds(cells, input.outside, &input.global, local);
        leeway.resize(cells.len(), [0.0; 5]);
        for (most, cell) in leeway.iter_mut().zip(cells) {
            most.iter_mut()
                .zip(self.leeway(cell, [input.dt; 2]))
                .for_each(|(most, own)| *most = most.max(own));
        }
        let stiff = self.physics.stiff(input.dt);
        let (mut next, (start, weight)) = (self.euler(cells, input), input.start);
        for (cell, start) in next.iter_mut().zip(start) {
            cell.as_flattened_mut()
                .iter_mut()
                .zip(start.as_flattened())
                .for_each(|(u, old)| *u += weight * (old - *u));
        }
        if self.setup.settings.variant.damps() {
            next = self.damp(&next, start, input.dt);
        }
        if self.setup.settings.variant.limits() {
            for (j, cell) in next.iter_mut().enumerate() {
                let own = local[j].widened(leeway[j]).0;
                let is_local = self.setup.settings.bounds == crate::Bounds::Local;
                let domain = std::array::from_fn(|r| {
                    if is_local { own[r].max(input.widened.0[r]) } else { input.widened.0[r] }
                });
                *cell =
                    self.limit(self.level(self.keep_positive(*cell), input.widened.0[0]), &Domain(domain));
            }
        }
        for cell in next.iter_mut().filter(|_| stiff.is_some()) {
            let change = self.interpolate(|xi| self.relaxing(self.at(cell, xi)));
            (0..self.rule.len()).for_each(|m| cell[1][m] += input.relaxed * change[m]);
        }
        next
    }

    /// The modes of the polynomial with these values at the nodes.
    fn interpolate(&self, value: impl Fn(f64) -> f64) -> Vec<f64> {
        let quadrature =
            |f: &dyn Fn(f64) -> f64| self.rule.iter().map(|&(xi, weight)| weight * f(xi)).sum::<f64>();
        let mode = |m: usize| {
            quadrature(&|xi| value(xi) * legendre(xi).0[m]) / quadrature(&|xi| legendre(xi).0[m].powi(2))
        };
        (0..self.rule.len()).map(mode).collect()
    }

    /// ρ(V − v).
    fn relaxing(&self, u: Conserved) -> f64 {
        self.physics
            .relaxation
            .as_ref()
            .map_or(0.0, |relaxation| u[0] * (relaxation.speed(u[0]) - self.velocity(u)))
    }

    /// The sources that go with the fluxes, at ξ in cell j.
    fn source(&self, cell: &Polynomial, (j, xi): (usize, f64), input: &StageInput) -> Conserved {
        let x = self.road.position(j as f64 + 0.5 * (1.0 + xi));
        let mut rates = self.road.forcing.as_ref().map_or([0.0; 3], |forcing| forcing.at(x, input.time));
        if let (Some(relaxation), None) = (&self.physics.relaxation, self.physics.stiff(input.dt)) {
            rates[1] += self.relaxing(self.at(cell, xi)) / relaxation.time();
        }
        rates
    }

    /// How far a cell's local bounds give way to sources, in a step and an Euler step of these lengths.
    /// Relaxation moves v and w alike. Where it is split off or there is a forcing, no local bound is kept.
    pub fn leeway(&self, cell: &Polynomial, [step, euler]: [f64; 2]) -> [f64; 5] {
        match &self.physics.relaxation {
            _ if self.physics.forced || self.physics.stiff(euler).is_some() => [f64::INFINITY; 5],
            None => [0.0; 5],
            Some(relaxation) => {
                let (low, high) =
                    range(self.nodes(cell).iter().map(|&u| self.relaxing(u) / u[0]).chain([0.0]));
                [-low, -low, high, 0.0, 0.0].map(|gap| relaxation.reach(step) * gap)
            }
        }
    }

    fn at(&self, cell: &Polynomial, xi: f64) -> Conserved {
        evaluate(cell, self.rule.len(), xi)
    }

    fn nodes(&self, cell: &Polynomial) -> Vec<Conserved> {
        self.rule.iter().map(|&(xi, _)| self.at(cell, xi)).collect()
    }

    fn velocity(&self, u: Conserved) -> f64 {
        self.model.state(u).v
    }

    /// v, w, −w, c and −c: what a domain bounds from below.
    fn bounded(&self, u: Conserved) -> Domain {
        Domain::point(self.velocity(u), u[1] / u[0], u[2] / u[0])
    }

    /// U⁻ and U⁺ at a face. Face j is the left one of cell j.
    pub fn traces(&self, cells: &[Polynomial], outside: [Conserved; 2], face: usize) -> [Conserved; 2] {
        let left = face.checked_sub(1).map_or(outside[0], |j| self.at(&cells[j], 1.0));
        [left, cells.get(face).map_or(outside[1], |cell| self.at(cell, -1.0))]
    }

    /// The Lax–Friedrichs flux, ½(F⁻ + F⁺ − α(U⁺ − U⁻)), where F = vU.
    fn flux(&self, [left, right]: [Conserved; 2], alpha: f64) -> Conserved {
        let (v_left, v_right) = (self.velocity(left), self.velocity(right));
        [0, 1, 2].map(|i| 0.5 * ((v_left + alpha) * left[i] + (v_right - alpha) * right[i]))
    }

    /// U + Δt L(U), where (3.1) gives mode m the rate (2m + 1)/Δx · (∫ F Pₘ′ dξ + (−1)^m F̂_left − F̂_right).
    /// Sources are interpolated at the nodes.
    fn euler(&self, cells: &[Polynomial], input: &StageInput) -> Vec<Polynomial> {
        let flux = |face: usize| self.flux(self.traces(cells, input.outside, face), input.alphas[face]);
        let mut next = cells.to_vec();
        for (j, cell) in cells.iter().enumerate() {
            for (i, m) in (0..3).flat_map(|i| (0..self.rule.len()).map(move |m| (i, m))) {
                let mut change = legendre(-1.0).0[m] * flux(j)[i] - flux(j + 1)[i];
                for &(xi, weight) in &self.rule {
                    let u = self.at(cell, xi);
                    change += weight * self.velocity(u) * u[i] * legendre(xi).1[m];
                }
                next[j][i][m] += input.dt * (2 * m + 1) as f64 / self.road.dx() * change;
                next[j][i][m] += input.dt * self.interpolate(|xi| self.source(cell, (j, xi), input)[i])[m];
            }
        }
        next
    }

    /// OE, the exact solution of (3.5): mode m decays by exp(−τ θ_j/Δx · (σ⁰ + … + σ^m)). The spectral radius
    /// θ_j is that of the cell's average at the start of the step.
    fn damp(&self, cells: &[Polynomial], start: &[Polynomial], tau: f64) -> Vec<Polynomial> {
        let (model, mut next) = (self.model, cells.to_vec());
        for (j, cell) in next.iter_mut().enumerate() {
            let old = model.state(mean(&start[j]));
            let (radius, mut total) = (old.v.abs().max(model.first_speed(old).abs()), 0.0);
            for m in 0..self.rule.len() {
                total += range((0..3).map(|i| self.sigma(cells, j, i, m))).1;
                if m > 0 {
                    (0..3).for_each(|i| cell[i][m] *= libm::exp(-tau * radius / self.road.dx() * total));
                }
            }
        }
        next
    }

    /// σ_j^m of component i: (2m + 1) Δx^m/((2k − 1) m!) times the mean size of the jumps of ∂ₓ^m u at the
    /// cell's two faces, over the largest |u − ū| on the road.
    fn sigma(&self, cells: &[Polynomial], j: usize, i: usize, m: usize) -> f64 {
        let (count, degree) = (cells.len(), self.rule.len() - 1);
        let spread = |i: usize| {
            let level = cells.iter().map(|cell| cell[i][0]).sum::<f64>() / count as f64;
            (level, range(cells.iter().flat_map(|cell| self.nodes(cell)).map(|u| (u[i] - level).abs())).1)
        };
        let (density, data) = (spread(0), &self.setup.data);
        let norm = spread(i)
            .1
            .max(self.setup.least_norm() * [spread(2).1 / data.c[1], 0.0, density.1 * data.c[1]][i]);
        if norm <= CONSTANT * (density.0.abs() + density.1) * [1.0, data.speed_scale, data.c[1]][i] {
            return 0.0;
        }
        // Δx^m ∂ₓ^m u at ξ = ±1.
        let derivative = |cell: &Polynomial, xi: f64| -> f64 {
            let term = |n: usize| cell[i][n] * END_DERIVATIVES[m][n] * xi.powi((n + m) as i32);
            2f64.powi(m as i32) * (0..=degree).map(term).sum::<f64>()
        };
        let jump = |face: usize| match face % count {
            0 if !self.road.is_periodic() => 0.0,
            face => {
                (derivative(&cells[face], -1.0) - derivative(&cells[(face + count - 1) % count], 1.0)).abs()
            }
        };
        let factorial = (1..=m).product::<usize>();
        (2 * m + 1) as f64 / ((2 * degree - 1) * factorial) as f64 * (jump(j) + jump(j + 1)) / (2.0 * norm)
    }

    /// (4.8): Ω_j becomes Ω ∩ (Ω_j ∪ Ω*_j), or Ω ∩ Ω*_j if `local` is empty. A union is the bounding box.
    pub fn gather_bounds(
        &self,
        cells: &[Polynomial],
        outside: [Conserved; 2],
        global: &Domain,
        local: &mut Vec<Domain>,
    ) {
        local.resize(cells.len(), Domain::EMPTY);
        for (j, domain) in local.iter_mut().enumerate() {
            let neighbours = [self.traces(cells, outside, j)[0], self.traces(cells, outside, j + 1)[1]];
            domain.include(&self.vicinity(&cells[j], neighbours));
            (0..5).for_each(|r| domain.0[r] = domain.0[r].max(global.0[r]));
        }
    }

    /// Ω*_j of (4.9) and (4.10): the range at the nodes, at the neighbours' traces, and of the cubic through
    /// four points of the cell; relaxed.
    fn vicinity(&self, cell: &Polynomial, neighbours: [Conserved; 2]) -> Domain {
        let (nodes, points) =
            (self.nodes(cell), [-1.0, -1.0 / 3.0, 1.0 / 3.0, 1.0].map(|xi| self.at(cell, xi)));
        let sound = |u: &&Conserved| u[0] > 0.0 && u[2] > 0.0;
        let dense = |u: &&Conserved| sound(u) && u[0] > THIN * cell[0][0];
        let guarded = self.setup.settings.thin_guard && !nodes.iter().chain(&points).all(|u| dense(&u));
        let (fraction, least_sizes) = (self.setup.local_slack(self.road), self.setup.least_sizes(self.model));
        Domain(std::array::from_fn(|r| {
            let value = |u: &Conserved| self.bounded(*u).0[r];
            let relaxed = |bound: f64| bound - fraction * bound.abs().max(least_sizes[r]);
            let held = range(nodes.iter().chain(&neighbours).filter(sound).map(value)).0;
            let bound = if guarded && r >= 2 {
                // Ours: in a cell with a thin point, w_max and c are relaxed only where the vehicles are.
                held.min(relaxed(range(nodes.iter().filter(dense).chain([&mean(cell)]).map(value)).0))
            } else if points.iter().all(|u| sound(&u)) {
                relaxed(held.min(least_of_cubic(points.each_ref().map(value))))
            } else {
                relaxed(held.min(range(points.iter().filter(sound).map(value)).0))
            };
            bound - self.setup.slack[r]
        }))
    }

    /// The limiter's first step (4.11): ρ and z stay above a floor at the nodes, and ρ below the law's ceiling.
    pub fn keep_positive(&self, cell: Polynomial) -> Polynomial {
        let whole = self.setup.settings.positivity == Positivity::Whole;
        let theta = |i: usize, bound: Constraint| {
            let (mean, lowest) = (cell[i][0], range(self.nodes(&cell).iter().map(|u| u[i])).0);
            let floor = if whole { RELATIVE_FLOOR * mean } else { ABSOLUTE_FLOOR.min(mean) };
            if self.setup.settings.enforces(bound) && lowest < floor {
                (mean - floor) / (mean - lowest)
            } else {
                1.0
            }
        };
        let (rho, z) = (theta(0, Constraint::Rho), theta(2, Constraint::Z));
        let cell = scaled(cell, if whole { [rho.min(z); 3] } else { [rho, 1.0, z] });
        let rise = range(self.nodes(&cell).iter().map(|u| u[0])).1 - cell[0][0];
        let room = (1.0 - HEADROOM) * (self.model.law.ceiling() - cell[0][0]);
        if self.setup.settings.enforces(Constraint::Rho) && rise >= room {
            scaled(cell, [room / rise; 3])
        } else {
            cell
        }
    }

    /// Levelling, which is ours: if the nodes' speeds differ by truncation error alone and lie on v_min, each
    /// node gets the mean speed of the cell's vehicles.
    pub fn level(&self, mut cell: Polynomial, v_min: f64) -> Polynomial {
        let (settings, nodes) = (&self.setup.settings, self.nodes(&cell));
        let (slowest, fastest) = range(nodes.iter().map(|&u| self.velocity(u)));
        let (w_min, w_max) = range(nodes.iter().map(|u| u[1] / u[0]));
        let (c_min, c_max) = range(nodes.iter().map(|u| u[2] / u[0]));
        let variation = w_max - w_min + (c_max - c_min) * self.setup.data.speed_scale / self.setup.data.c[1];
        let curvature = range([cell[0], cell[2]].map(|u| (u[2].abs() + u[1] * u[1] / u[0]) / u[0])).1;
        let noise = (TRUNCATION * curvature).min(ROUGHEST) * variation;
        let reach = if settings.degree == 2 { noise + 2.0 * self.setup.slack[0] } else { 0.0 };
        if settings.levels() && fastest - slowest < noise && slowest < v_min + reach {
            let quadrature = |f: &dyn Fn(f64, Conserved) -> f64| -> f64 {
                self.rule.iter().zip(&nodes).map(|(&(xi, weight), &u)| weight * f(xi, u)).sum()
            };
            let common = quadrature(&|_, u| u[0] * self.velocity(u)) / quadrature(&|_, u| u[0]);
            for m in 1..self.rule.len() {
                let basis = |xi: f64| legendre(xi).0[m];
                cell[1][m] += quadrature(&|xi, u| u[0] * (common - self.velocity(u)) * basis(xi))
                    / quadrature(&|xi, _| basis(xi) * basis(xi));
            }
        }
        cell
    }

    /// The limiter's second step (4.12): the largest θ₃ that brings every node into the domain. H₃ to H₆, for
    /// w and c, are linear, and H₇ = ρ(v − v_min) is concave.
    pub fn limit(&self, cell: Polynomial, domain: &Domain) -> Polynomial {
        let (settings, mean, mut theta) = (&self.setup.settings, mean(&cell), 1f64);
        for r in [1, 2, 3, 4, 0].into_iter().filter(|&r| settings.enforces(Constraint::OF_DOMAIN[r])) {
            let h = |u: Conserved| u[0] * (self.bounded(u).0[r] - domain.0[r]);
            let target = h(mean).clamp(0.0, settings.margin);
            let room = h(mean) - target;
            for node in self.nodes(&cell) {
                let step = [0, 1, 2].map(|i| node[i] - mean[i]);
                let along = |theta: f64| [0, 1, 2].map(|i| mean[i] + theta * step[i]);
                let shortfall = |theta: f64| target - h(along(theta));
                // Newton's iterates stay beyond the root, and the chord to the last of them ends short of it.
                for _ in 0..if r == 0 { NEWTON_STEPS } else { 0 } {
                    if room > 0.0 && shortfall(theta) > ROOT_TOLERANCE * room {
                        let slope = step[1] - domain.0[0] * step[0] - self.load_slope(along(theta), step);
                        theta = (theta + shortfall(theta) / slope).max(0.0).min(theta);
                    }
                }
                if shortfall(theta) > 0.0 {
                    theta *= if room > 0.0 { room / (room + shortfall(theta)) } else { 0.0 };
                }
            }
        }
        scaled(cell, [theta; 3])
    }

    /// The derivative of ρp at `u` along `step`.
    fn load_slope(&self, u: Conserved, step: Conserved) -> f64 {
        let (model, c) = (self.model, u[2] / u[0]);
        let p = model.pressure(u[0], c);
        (p + model.stiffness(p)) * step[0] + model.law.label_exponent() * p * (step[2] / c - step[0])
    }
}

/// The least value on [−1, 1] of the cubic through `f` at −1, −⅓, ⅓ and 1.
fn least_of_cubic(f: [f64; 4]) -> f64 {
    let (even, odd) = (0.5 * (f[3] + f[0]), 0.5 * (f[3] - f[0]));
    let (a2, a3) = (9.0 / 8.0 * (even - 0.5 * (f[2] + f[1])), 9.0 / 8.0 * (odd - 1.5 * (f[2] - f[1])));
    let (a0, a1) = (even - a2, odd - a3);
    // The roots of a₁ + 2a₂ξ + 3a₃ξ², in the form that does not cancel.
    let q = -a2 - (a2 * a2 - 3.0 * a1 * a3).sqrt().copysign(a2);
    let inside = [q / (3.0 * a3), a1 / q].into_iter().filter(|xi| xi.abs() < 1.0);
    range(inside.map(|xi| a0 + xi * (a1 + xi * (a2 + xi * a3))).chain(f)).0
}
