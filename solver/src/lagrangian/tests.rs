//! The same bits from every instruction set and thread count.

use crate::simd::Unit;
use crate::{Boundary, Model, Preset, Problem, Profile, Road, Settings, Simulation, State, Variant, law};

/// Smooth traffic of mixed drivers, a gap, and light traffic that is crushed across `seam`.
fn problem(model: Model, cells: usize, is_ring: bool, seam: f64, time: f64) -> Problem {
    let (queue, labels) = ((seam + 1.5 / cells as f64) % 1.0, !model.is_formula());
    let state = move |x: f64| match (x - queue).rem_euclid(1.0) {
        s @ ..0.4 => {
            State { rho: 0.6 + 0.2 * libm::sin(30.0 * s), v: 0.05 + s, c: 1.0 + 0.2 * s * f64::from(labels) }
        }
        ..0.5 => State::new(0.0, 0.0),
        ..0.7 => State::new(0.5, 0.5),
        _ => State::new(1e-7, 0.9),
    };
    let mut road = Road::new("main", [0.0, 1.0], cells, Profile::smooth(state));
    if is_ring {
        road.ends = [Boundary::Periodic, Boundary::Periodic];
    }
    Problem::new(model, vec![road], time)
}

fn bits(problem: &Problem, degree: usize, unit: Unit) -> Vec<u64> {
    let settings = Settings::new(Preset::Robust, Variant::Lagrangian, degree);
    let mut run = Simulation::on_unit(problem, &settings, unit).unwrap();
    run.advance_to(problem.end_time).unwrap();
    assert!(run.balance().rho < 1e-12 && run.violations().is_empty(), "{:?}", run.balance());
    let cells = run.cells(0).flat_map(|cell| [cell.x, cell.average[0], cell.at(0.7)[1]]).map(f64::to_bits);
    cells.chain([run.statistics().steps, run.statistics().limited_cells]).collect()
}

#[test]
fn every_unit_gives_the_same_bits() {
    let written = Model::from_formula(&law::samples()[2]).unwrap();
    for model in [0.0, 1.5, 2.0].map(|gamma| Model::new(gamma, 0.9).unwrap()).into_iter().chain([written]) {
        for degree in 1..=7 {
            let problem = problem(model, 37, degree % 2 == 0, 0.0, 0.2);
            let expected = bits(&problem, degree, Unit::Scalar);
            assert!(
                Unit::available().into_iter().all(|unit| bits(&problem, degree, unit) == expected),
                "{model:?}"
            );
        }
    }
}

/// The crushed cells reach across the border of two tiles, or across the ring's seam.
#[test]
fn every_thread_count_gives_the_same_bits() {
    for seam in [0.0, 0.1] {
        let problem = problem(Model::new(2.0, 0.9).unwrap(), 20_480, true, seam, 1e-3);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| bits(&problem, 2, Unit::choose(true)))
        });
        assert!(one == three);
    }
}
