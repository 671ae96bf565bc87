//! The vector kernels against the plain statement of a stage, on random states.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::basis::evaluate;
use crate::flux::{GLOBAL_SPEED_FACTOR, face_speed};
use crate::formula::{Formula, Variable};
use crate::plain::{Plain, StageInput};
use crate::{
    Boundary, Bounds, Conserved, Forcing, Model, Preset, Problem, Profile, Relaxation, Road, Settings, State,
    TimeScheme, Variant, law,
};

const CELLS: usize = 13;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Traffic {
    /// Unrelated states in neighbouring cells, with densities down to this power of ten.
    Rough(f64),
    /// A smooth density at one speed, which is levelled.
    Uniform,
}

fn profile(traffic: Traffic, labels: bool, numbers: Vec<[f64; 6]>) -> Profile {
    let faces = (1..CELLS).map(|face| face as f64 / CELLS as f64).collect();
    Profile::piecewise(faces, move |x| {
        let cell = ((x * CELLS as f64).ceil() as usize).clamp(1, CELLS) - 1;
        let ([a, b, c, d, e, f], s) = (numbers[cell], x * CELLS as f64 - cell as f64);
        let wave = libm::sin(std::f64::consts::TAU * (x + numbers[0][0]));
        let (rho, v, c) = match traffic {
            Traffic::Rough(lowest) => (
                libm::exp10(lowest * a * a * a - 1.5 * b * s * s),
                0.6 * c + 0.4 * d * s,
                0.8 + 0.3 * e + 0.1 * f * s,
            ),
            Traffic::Uniform => (0.4 + 0.2 * numbers[0][1] * wave, 0.5, 1.0 + 0.1 * wave),
        };
        State { rho, v, c: if labels { c } else { 1.0 } }
    })
}

/// The states beyond the ends, and α at each face.
fn surroundings(setup: &Setup, cells: &[Polynomial]) -> ([Conserved; 2], Vec<f64>) {
    let (model, kind, modes) = (setup.model(0), setup.settings.wave_speed, setup.settings.degree + 1);
    let outside = match setup.problem.roads[0].is_periodic() {
        true => [evaluate(&cells[CELLS - 1], modes, 1.0), evaluate(&cells[0], modes, -1.0)],
        false => [cells[0], cells[CELLS - 1]].map(|cell| cell.map(|u| u[0])),
    };
    let speed = |face: usize| {
        let [left, right] = Plain::new(setup, 0).traces(cells, outside, face).map(|u| model.state(u));
        face_speed(model, kind, left, right)
    };
    let mut alphas: Vec<f64> = (0..=CELLS).map(speed).collect();
    if kind != WaveSpeed::Sharp {
        let factor = if kind == WaveSpeed::Global { GLOBAL_SPEED_FACTOR } else { 1.0 };
        let largest = alphas.iter().copied().fold(0.0, f64::max);
        alphas.fill(factor * largest);
    }
    (outside, alphas)
}

/// How far a node's density lies below its cell's, at worst. Dividing by it magnifies round-off as much.
fn magnification(cells: &[Polynomial], degree: usize) -> f64 {
    let of_cell = |cell: &Polynomial| {
        let densities =
            crate::lobatto_rule(degree).into_iter().map(|(xi, _)| evaluate(cell, degree + 1, xi)[0]);
        cell[0][0] / densities.fold(cell[0][0], f64::min)
    };
    cells.iter().map(of_cell).fold(1.0, f64::max)
}

/// Takes one step with every stage limited. Each stage of the plain statement starts from the kernels' state.
/// Returns the largest difference, in roundings of the cell's and its neighbours' size.
fn difference(setup: &Setup) -> f64 {
    let (mut run, plain, degree) = (Run::new(setup), Plain::new(setup, 0), setup.settings.degree);
    let mut dg = Dg::new(setup, &mut run, Unit::choose(true));
    let read = |dg: &Dg| (0..CELLS).map(|cell| dg.polynomial(0, cell)).collect::<Vec<_>>();
    let (start, mut local, mut dt, mut worst, mut magnified) =
        (read(&dg), Default::default(), 0.0, 0f64, 1f64);
    let tableau = Tableau::of(TimeScheme::Ssprk3);
    for (index, stage) in tableau.stages.iter().enumerate() {
        let (cells, first) = (read(&dg), index == 0);
        let (outside, alphas) = surroundings(setup, &cells);
        let (pace, alpha) =
            dg.resolve_ends(setup, &mut run, &Request { first, ..Request::opening(0.0, 0.0) });
        if first {
            dt = 0.5 * setup.settings.cfl / pace.rate;
            let fastest = alphas.iter().copied().fold(0.0, f64::max);
            // A projected w beside vacuum can be one that stands only at an infinite law's pole. Then no step exists.
            if fastest.is_infinite() {
                return if pace.speed == fastest { 0.0 } else { fastest };
            }
            worst = (pace.speed / fastest - 1.0).abs() / (f64::EPSILON * magnification(&cells, degree));
        }
        let (moment, global) = (Moment { index, dt, time: stage.time * dt, settled: true }, run.domain);
        dg.advance(setup, &mut run, moment, alpha, true);
        let widened = run.domain;
        let tau = setup.settings.variant.damps().then_some(dt);
        if dg
            .finish(
                setup,
                &mut run,
                Finish { moment: Some(moment), tau, limiting: Limiting::Stage, survey: true, watch: true },
            )
            .is_err()
        {
            // The paper's α is no bound, and ρ^0.2 beside vacuum is where that shows.
            let is_bound = setup.settings.wave_speed != WaveSpeed::Global || !setup.model(0).is_formula();
            assert!(!(first && is_bound), "a short enough Euler step keeps the averages in bounds");
            break;
        }
        let input = StageInput {
            dt,
            alphas: &alphas,
            outside,
            start: (&start, stage.from_start),
            global,
            widened,
            time: moment.time,
            relaxed: setup.physics[0]
                .stiff(dt)
                .map_or(0.0, |own| tableau.relaxed_fraction(index, dt / own.time())),
        };
        let (expected, found) = (plain.stage(&cells, &input, &mut local), read(&dg));
        magnified = magnified.max(magnification(&cells, degree)).max(magnification(&found, degree));
        for j in 0..CELLS {
            let size = (CELLS - 1..=CELLS + 1).map(|k| cells[(j + k) % CELLS][0][0]).fold(0.0, f64::max);
            for (i, m) in (0..3).flat_map(|i| (0..=degree).map(move |m| (i, m))) {
                let unit = f64::EPSILON * magnified * size * [1.0, setup.data.speed_scale, 1.0][i];
                let roundings = (expected[j][i][m] - found[j][i][m]).abs() / unit;
                worst = if roundings <= worst { worst } else { roundings };
                assert!(!worst.is_nan());
            }
        }
    }
    worst
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2200, rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default()
    })]

    #[test]
    fn the_kernels_match_the_plain_stage_to_round_off(
        (gamma, more) in select(vec![(0.0, 0.0), (0.5, 0.0), (1.0, 0.0), (2.0, 0.0), (2.0, 1.5), (3.7, 0.0)]),
        (preset, variant) in (select(vec![Preset::Robust, Preset::Paper]), select(vec![Variant::BpOedg, Variant::BpDg])),
        degree in 1usize..=7,
        bounds in select(vec![Bounds::Local, Bounds::Local, Bounds::Global]),
        lemma in select(vec![None, None, None, None, Some(WaveSpeed::Lemma), Some(WaveSpeed::LemmaAsPrinted)]),
        traffic in select(vec![Traffic::Rough(-0.5), Traffic::Rough(-12.0), Traffic::Uniform]),
        formula in select([vec![None; 8], (0..4).map(Some).collect()].concat()),
        (tau, forced) in (select(vec![0.0, 0.0, 0.0, 10.0, 0.1, 1e-3, 1e-8]), prop::bool::weighted(0.15)),
        (labels, periodic, thin_guard) in any::<(bool, bool, bool)>(),
        numbers in prop::collection::vec(prop::array::uniform6(0.0..1.0), CELLS),
    ) {
        let (labels, lemma) = (labels && formula.is_none(), lemma.filter(|_| formula.is_none()));
        let mut road = Road::new("main", [0.0, 1.0], CELLS, profile(traffic, labels, numbers));
        road.model = formula.map(|index| Model::from_formula(&law::samples()[index]).unwrap());
        road.relaxation = Relaxation::new(tau, &(Formula::from(0.8) - Formula::from(Variable::Rho).pow(1.5))).ok();
        if forced && traffic != Traffic::Rough(-12.0) && !(0.0 < tau && tau < 0.1) {
            let rate = |x: f64, t: f64| 0.01 + 0.01 * libm::sin(9.0 * x + 50.0 * t);
            road.forcing = Some(Forcing::new(move |x, t| [1.0, 4.0, 1.0].map(|each| each * rate(x, t)), false));
        }
        if periodic {
            road.ends = [Boundary::Periodic, Boundary::Periodic];
        }
        let mut settings = Settings::new(preset, variant, degree);
        (settings.time_scheme, settings.bounds, settings.thin_guard) = (TimeScheme::Ssprk3, bounds, thin_guard);
        (settings.cfl, settings.wave_speed) = (settings.default_cfl(preset), lemma.unwrap_or(settings.wave_speed));
        settings.high_order_ends = false;
        let model = Model::new(gamma, 0.9).unwrap().with_kappa(gamma + 1.0 + more).unwrap();
        let roundings = difference(&Setup::new(Problem::new(model, vec![road], 1.0), settings).unwrap());
        // At one speed an average is barely inside v ≥ v_min, and θ is a quotient of two small differences.
        // The kernels find a formula law's wave speeds to 1e-10, which is 4.5e5 roundings.
        let allowed = if formula.is_some() { 2e6 } else if traffic == Traffic::Uniform { 1e5 } else { 1e3 };
        prop_assert!(roundings < allowed, "{roundings:e}");
    }
}
