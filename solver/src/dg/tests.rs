//! The limiter and OE alone, on random polynomials; and agreement between instruction sets.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::kernels::limiter::{Enforce, Local};
use super::kernels::oe::Damp;
use super::kernels::positivity::KeepPositive;
use super::kernels::primitives::{Primitives, Scratch};
use super::*;
use crate::basis::evaluate;
use crate::formula::{Formula, Unary, Variable};
use crate::simd::{BLOCK, Row};
use crate::{
    Model, Preset, Problem, Profile, Relaxation, Road, Settings, Simulation, State, Variant, law,
    lobatto_rule,
};

const CELLS: usize = 11;

/// A scheme on a smooth ramp, with random higher modes of the given size added to every cell.
fn disturbed(gamma: f64, settings: Settings, size: f64, noise: &[f64]) -> (Setup, Run, Dg) {
    let ramp = |x: f64| State { rho: 0.2 + 0.6 * x, v: 0.5 - 0.3 * x, c: 1.0 + 0.2 * x };
    let road = Road::new("ramp", [0.0, 1.0], CELLS, Profile::smooth(ramp));
    let problem = Problem::new(Model::new(gamma, 0.9).unwrap(), vec![road], 1.0);
    let setup = Setup::new(problem.clone(), settings).unwrap();
    let mut run = Run::new(&setup);
    let mut dg = Dg::new(&setup, &mut run, Unit::choose(true));
    let mut noise = noise.iter();
    for slot in BLOCK..BLOCK + CELLS {
        let mut cell = dg.mesh.tiles[0].now.get(slot);
        for u in &mut cell {
            u[1..dg.modes].iter_mut().for_each(|mode| *mode += size * noise.next().unwrap());
        }
        dg.mesh.tiles[0].now.set(slot, &cell);
    }
    (setup, run, dg)
}

fn cells(dg: &Dg) -> Vec<Polynomial> {
    (0..CELLS).map(|cell| dg.polynomial(0, cell)).collect()
}

fn noise() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-1.0..1.0, CELLS * 21)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_limiter_keeps_averages_and_lands_in_the_domain(
        gamma in prop::sample::select(vec![0.0, 0.5, 1.0, 2.0, 3.7]),
        preset in prop::sample::select(vec![Preset::Robust, Preset::Paper]),
        degree in 1usize..=7,
        size in prop::sample::select(vec![1e-10, 1e-6, 1e-2, 10.0]),
        noise in noise(),
    ) {
        let (setup, run, mut dg) = disturbed(gamma, Settings::new(preset, Variant::BpOedg, degree), size, &noise);
        let before = cells(&dg);
        let tile = &mut dg.mesh.tiles[0];
        dg.unit.run(dg.modes, KeepPositive(&dg.floors, tile));
        Scratch::with(|scratch| {
            dg.unit.run(dg.modes, Primitives { tile, scratch, pressure: &dg.tools[0].pressure, extremes: true });
            dg.unit.run(dg.modes, Enforce { tile, scratch, limiter: &dg.tools[0].limiter, global: &run.domain, local: Local::None });
        });
        prop_assert_eq!(tile.found.fault, None);
        for (old, new) in before.iter().zip(cells(&dg)) {
            prop_assert_eq!(old.map(|u| u[0]), new.map(|u| u[0]));
            let mut tightest = f64::INFINITY;
            for (xi, _) in lobatto_rule(degree) {
                let u = evaluate(&new, dg.modes, xi);
                let state = setup.problem.model.state(u);
                let values = crate::domain::Domain::point(state.v, u[1] / u[0], state.c);
                prop_assert!(u[0] > 0.0 && u[2] > 0.0);
                for i in 0..5 {
                    prop_assert!(u[0] * (values.0[i] - run.domain.0[i]) > -1e-14, "bound {i} at {xi}");
                    tightest = tightest.min(u[0] * (values.0[i] - run.domain.0[i]));
                }
                tightest = tightest.min(u[0] - 1e-4 * new[0][0]).min(u[2] - 1e-4 * new[2][0]);
            }
            // It scales no further than it must: a cell that it changed has a node on a bound.
            prop_assert!(*old == new || tightest < 1e-8, "{tightest} inside");
        }
    }

    #[test]
    fn oe_keeps_averages_and_only_shrinks_the_other_modes(degree in 1usize..=7, tau in 1e-4..1.0, noise in noise()) {
        let (_, _, mut dg) = disturbed(2.0, Settings::new(Preset::Robust, Variant::BpOedg, degree), 0.05, &noise);
        let before = cells(&dg);
        let tile = &mut dg.mesh.tiles[0];
        tile.radius.fill(Row([5.0; BLOCK]));
        tile.pieces[0].spread = [0.3; 3];
        Scratch::with(|scratch| dg.unit.run(dg.modes, Damp { tile, scratch, rings: &[], tau, scales: [1.0; 3], least_norm: 0.0 }));
        for (old, new) in before.iter().zip(cells(&dg)) {
            for (old, new) in old.iter().zip(new) {
                prop_assert_eq!(old[0], new[0]);
                let factors: Vec<f64> = (0..=degree).map(|m| new[m] / old[m]).collect();
                prop_assert!(factors[1] < 1.0 && factors.is_sorted_by(|a, b| (0.0..=a + 1e-300).contains(b)), "{factors:?}");
            }
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let (left, right) = (State { rho: 1e-10, v: 0.9, c: 1.2 }, State { rho: 0.8, v: 0.1, c: 0.9 });
    let bumpy = Profile::piecewise(vec![0.4], move |x| match x <= 0.4 {
        true => left,
        false => State { rho: 0.6 + 0.2 * libm::sin(9.0 * x), ..right },
    });
    for (index, cells) in [1, 7, 9, 301, 33, 16, 25, 1030].into_iter().enumerate() {
        for preset in [Preset::Robust, Preset::Paper] {
            let model = Model::new([0.0, 1.0, 2.0, 0.5][index % 4], 0.9).unwrap();
            let roads = vec![
                Road::new("a", [0.0, 1.0], cells, bumpy.clone()),
                Road::new("b", [0.0, 1.0], 5, bumpy.clone()),
            ];
            let problem = Problem::new(model, roads, 1.0);
            let settings = Settings::new(preset, Variant::BpOedg, 1 + index % 7);
            let outcome = |unit: Unit| {
                let mut run = Simulation::on_unit(&problem, &settings, unit).unwrap();
                run.advance_while(1.0, |run| run.statistics().steps < 25).unwrap();
                (run.cells(0).chain(run.cells(1)).collect::<Vec<_>>(), *run.statistics())
            };
            let expected = outcome(Unit::Scalar);
            for unit in Unit::available() {
                assert!(outcome(unit) == expected, "{} on {cells} cells, {preset}", unit.name());
            }
        }
    }
}

#[test]
fn formula_laws_and_relaxation_give_the_same_bits_on_any_processor() {
    let bumpy =
        Profile::smooth(|x| State::new(0.5 + 0.45 * libm::sin(40.0 * x), 0.3 + 0.2 * libm::cos(9.0 * x)));
    let speed = Formula::unary(Unary::Exp, Formula::from(Variable::Rho).pow(1.7) * -3.0);
    let road = |(index, law): (usize, &Formula)| {
        let mut road = Road::new("a", [0.0, 1.0], [7, 301, 16_100, 33][index], bumpy.clone());
        road.model = Model::from_formula(law).ok();
        road.relaxation = Relaxation::new([1e-9, 0.0, 0.5, 1e-3][index], &speed).ok();
        road
    };
    let problem = Problem::new(
        Model::new(1.0, 1.0).unwrap(),
        law::samples().iter().enumerate().map(road).collect(),
        1.0,
    );
    for (preset, degree) in [(Preset::Robust, 2), (Preset::Robust, 4), (Preset::Paper, 1)] {
        let outcome = |unit: Unit, threads: usize| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let mut run =
                    Simulation::on_unit(&problem, &Settings::new(preset, Variant::BpOedg, degree), unit)
                        .unwrap();
                run.advance_while(1.0, |run| run.statistics().steps < 6).unwrap();
                (
                    (0..4).flat_map(|road| run.cells(road)).collect::<Vec<_>>(),
                    *run.statistics(),
                    run.balance(),
                )
            })
        };
        let expected = outcome(Unit::Scalar, 1);
        for (threads, unit) in (2..).zip(Unit::available()) {
            assert!(
                outcome(unit, threads) == expected,
                "{} with {threads} threads, {preset} {degree}",
                unit.name()
            );
        }
    }
}

#[test]
fn skipping_constant_stretches_changes_no_bit() {
    let steps = Profile::steps(vec![(0.5, State::new(0.8, 0.1))], State::new(0.5, 0.2));
    let problem =
        Problem::new(Model::new(2.0, 1.0).unwrap(), vec![Road::new("a", [0.0, 1.0], 2100, steps)], 1.0);
    for (preset, degree) in [(Preset::Robust, 2), (Preset::Robust, 3), (Preset::Paper, 2)] {
        let outcome = |skip: bool| {
            let settings = Settings::new(preset, Variant::BpOedg, degree);
            let setup = Setup::new(problem.clone(), settings).unwrap();
            let mut run = Run::new(&setup);
            let mut dg = Dg::new(&setup, &mut run, Unit::choose(true));
            dg.skips_constants = skip;
            (0..60).for_each(|_| assert!(dg.step(&setup, &mut run, 1.0).is_ok()));
            let active: usize = dg.mesh.tiles.iter().flat_map(|tile| &tile.runs).map(|run| run.len()).sum();
            assert_eq!(active < 1000, skip);
            ((0..2100).map(|cell| dg.polynomial(0, cell)).collect::<Vec<_>>(), run.time)
        };
        assert!(outcome(true) == outcome(false), "{preset}, degree {degree}");
    }
}

#[test]
fn a_nan_in_any_mode_is_a_breakdown_near_its_cell() {
    for variant in [Variant::BpOedg, Variant::NonBpOedg, Variant::BpDg, Variant::Dg] {
        for (component, mode) in [(0, 0), (1, 2), (2, 1)] {
            let (setup, mut run, mut dg) =
                disturbed(2.0, Settings::new(Preset::Robust, variant, 2), 0.0, &[0.0; 66]);
            let mut cell = dg.polynomial(0, 6);
            cell[component][mode] = f64::NAN;
            dg.mesh.tiles[0].now.set(BLOCK + 6, &cell);
            let Err(Halt::Broke(breakdown)) = dg.step(&setup, &mut run, 1.0) else {
                panic!("{variant} went on")
            };
            assert_eq!((breakdown.time, breakdown.cause), (0.0, crate::Cause::NotFinite), "{variant}");
            assert!(breakdown.cell.abs_diff(6) <= 2, "{variant}: cell {}", breakdown.cell);
        }
    }
}
