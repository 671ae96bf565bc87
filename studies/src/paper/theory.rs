//! The paper's lemmas, tried on seeded random states, and its theorems on bounds, tried on runs.

use arz_solver::theory::{alpha_max, generalised_splitting, gql_form, splitting};
use arz_solver::{Conserved, Model, RiemannSolution, State};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rayon::prelude::*;

use super::claims::Claim;
use super::lab::{Batch, Lab, Section, variations};
use super::printed::{RIEMANN_TESTS, RiemannTest};
use super::rules;
use crate::error::{Error, Result};
use crate::plot::{Chart, Figure, Line, Series};
use crate::table::{Table, row};
use crate::text::{scientific, significant};

const SEED: u64 = 2409;
const SAMPLES: usize = 20_000;
const GAMMAS: [f64; 5] = [0.0, 0.5, 1.0, 2.0, 3.7];
/// A smaller breach is round-off.
const TOLERANCE: f64 = 1e-11;

fn model(gamma: f64) -> Result<Model> {
    Model::new(gamma, 0.9).map_err(|error| Error::System(error.to_string()))
}

fn state(random: &mut Pcg64) -> State {
    State {
        rho: libm::exp10(random.random_range(-4.0..0.0)),
        v: random.random_range(0.0..1.0),
        c: random.random_range(0.8..1.25),
    }
}

/// Whether `u` lies outside the smallest domain Ω that holds both states.
fn leaves_domain(model: &Model, u: Conserved, pair: [State; 2]) -> bool {
    let (state, [a, b]) = (model.state(u), pair);
    let outside =
        |value: f64, x: f64, y: f64| !(x.min(y) - TOLERANCE..=x.max(y) + TOLERANCE).contains(&value);
    !(state.rho > 0.0 && state.v >= a.v.min(b.v) - TOLERANCE)
        || outside(u[1] / u[0], model.marker(a), model.marker(b))
        || outside(state.c, a.c, b.c)
}

/// The fastest wave of the pair's Riemann problem, or of either state.
fn true_speed(model: Model, [a, b]: [State; 2]) -> f64 {
    let own = [a.v, b.v, model.first_speed(a), model.first_speed(b)];
    RiemannSolution::new(model, a, b).edges().into_iter().chain(own).map(f64::abs).fold(0.0, f64::max)
}

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let mut random = Pcg64::seed_from_u64(SEED);
    let (mut rows, mut totals) = (Vec::new(), [0; 5]);
    for gamma in GAMMAS {
        let (model, mut failures) = (model(gamma)?, [0usize; 5]);
        for _ in 0..SAMPLES {
            let (pair, theta) = ([state(&mut random), state(&mut random)], random.random_range(0.0..1.0));
            let ([a, b], [u, other]) = (pair, pair.map(|state| model.conserved(state)));
            let (v_min, alpha) = (random.random_range(0.0..1.0), alpha_max(&model, a, b));
            let (margin, form) = (a.rho * (a.v - v_min), |star| gql_form(&model, u, star, v_min));
            let broken = [
                leaves_domain(&model, [0, 1, 2].map(|i| theta * u[i] + (1.0 - theta) * other[i]), pair),
                form(b) < margin - TOLERANCE || (form(a) - margin).abs() > TOLERANCE,
                leaves_domain(&model, generalised_splitting(&model, a, b, alpha), pair),
                leaves_domain(&model, generalised_splitting(&model, a, b, true_speed(model, pair)), pair),
                leaves_domain(&model, splitting(&model, a, alpha), pair),
            ];
            failures.iter_mut().zip(broken).for_each(|(count, broken)| *count += usize::from(broken));
        }
        (0..5).for_each(|i| totals[i] += failures[i]);
        rows.push([row![gamma], failures.map(Into::into).to_vec()].concat());
    }
    section.page.say(format!(
        "For each γ, {SAMPLES} pairs of states with ρ from 1e-4 to 1, v from 0 to 1 and c from 0.8 to 1.25; v_ref = 0.9, seed {SEED}. \
         Ω is the smallest invariant domain that holds the pair. The table counts the pairs for which a property fails."
    ));
    let headings = [
        "γ",
        "Ω is convex",
        "The GQL form",
        "Theorem 2.6 with α_max",
        "The same with the true wave speed",
        "Plain splitting with α_max",
    ];
    section.page.table(&Table::new(headings, rows));
    section.page.say(
        "The GQL form is tested as: U·n* + s* is at least ρ(v − v_min) for a random auxiliary state, and equals it at the state \
         itself. The paper proves the first three properties, and says that the last does not hold.",
    );
    for (column, item, paper, always) in [
        (0, "the invariant domain", "is convex", true),
        (1, "the GQL form", "is equivalent to v ≥ v_min", true),
        (2, "the generalised splitting, Theorem 2.6", "stays in the domain", true),
        (4, "the plain splitting", "may leave the domain", false),
    ] {
        section.claim(Claim::new(
            item,
            paper,
            rules::property(totals[column], GAMMAS.len() * SAMPLES, always),
        ));
    }
    counterexample(section)?;
    pessimism(section, &mut random)?;
    bound_preservation(lab, section)
}

fn bound_preservation(lab: &Lab, section: &mut Section) -> Result<()> {
    /// Watching local bounds is slow.
    const CELLS: usize = 40;
    let solve = |test: &RiemannTest| {
        let common = format!("scheme.preset=paper model.gamma={} cells={CELLS}", test.gamma);
        lab.batch(
            &test.case(),
            &common,
            variations([("global", "scheme.bounds=global"), ("local", "scheme.watch=local")]),
        )
    };
    let batches: Vec<Batch> = RIEMANN_TESTS.par_iter().with_max_len(1).map(solve).collect::<Result<_>>()?;
    section.page.heading("The global and local bound-preserving properties");
    section.page.say(format!(
        "The twelve Riemann tests of Example 5.3, on {CELLS} cells with the paper preset. After every stage the monitor holds each \
         node and average to the global domain, or to local domains that it finds apart from the limiter. The theorems of Section 4.3 \
         assume α_max, where the paper's runs and ours use a smaller speed; so a step may have to be halved, and the notes count those."
    ));
    for (index, run) in batches[0].runs.iter().enumerate() {
        let outcomes: Vec<_> = batches.iter().map(|batch| batch.runs[index].outcome()).collect();
        let (retries, steps) =
            outcomes.iter().fold((0, 0), |sum, run| (sum.0 + run.retries, sum.1 + run.steps));
        let claim = Claim::new(
            &format!("BP-OEDG with {} bounds", run.label),
            "keeps them",
            rules::keeps_bounds(&outcomes),
        );
        section.claim(claim.noting(&format!("{retries} halvings in {steps} steps")));
    }
    Ok(())
}

fn counterexample(section: &mut Section) -> Result<()> {
    let (model, state) = (model(2.0)?, State::new(0.5, 0.2));
    section.page.heading("A counterexample to plain Lax–Friedrichs splitting");
    section.page.say(
        "Take γ = 2, ρ = 0.5, c = 1 and v = v_min = 0.2. U + F(U)/α has the same w but more density, so more pressure, and its \
         velocity is below v_min however large α is.",
    );
    let rows = [1.0, 10.0, 1e3, 1e6]
        .map(|alpha| row![alpha, scientific(model.state(splitting(&model, state, alpha)).v - state.v)]);
    section.page.table(&Table::new(["α", "v − v_min"], rows));
    Ok(())
}

fn pessimism(section: &mut Section, random: &mut Pcg64) -> Result<()> {
    const DECADES: [i32; 7] = [0, 1, 2, 4, 6, 9, 12];
    let (mut rows, mut series) = (Vec::new(), Vec::new());
    for (colour, gamma) in [0.0, 1.0, 2.0].into_iter().enumerate() {
        let model = model(gamma)?;
        let mut median = |decades: i32| {
            let mut ratio = |_| {
                let dense = State { rho: random.random_range(0.1..1.0), ..state(random) };
                let thin = State { rho: dense.rho * libm::exp10(-f64::from(decades)), ..state(random) };
                alpha_max(&model, dense, thin) / true_speed(model, [dense, thin])
            };
            let mut ratios: Vec<f64> = (0..1001).map(&mut ratio).collect();
            *ratios.select_nth_unstable_by(500, f64::total_cmp).1
        };
        let medians = DECADES.map(|decades| (libm::exp10(f64::from(decades)), median(decades)));
        rows.push(
            [row![gamma], medians.iter().map(|point| significant(point.1, 2).into()).collect()].concat(),
        );
        series.push(Series::new(&format!("γ = {gamma}"), Line::Marked(colour), medians));
    }
    section.page.heading("How far α_max lies above the true wave speed");
    section.page.say(
        "The median of α_max over the fastest true wave, for 1001 pairs at each ratio of the two densities.",
    );
    section.page.table(&Table::new(
        ["γ".to_owned()].into_iter().chain(DECADES.map(|decades| format!("1e{decades}"))),
        rows,
    ));
    section.figure("alpha-max", "α_max over the true wave speed", || {
        Figure::new(
            1,
            [Chart::new("", "ratio of the two densities", "α_max / true wave speed", series).log_x().log_y()],
        )
    });
    Ok(())
}
