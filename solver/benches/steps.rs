//! A whole step of BP-OEDG: by degree, by pressure law, near vacuum, on a network, and without vectors.
#![allow(missing_docs, reason = "criterion's macros make an undocumented function")]

mod common;

use std::time::Duration;

use arz_solver::{Problem, Rule, Settings, Variant};
use common::{Timed, grid, platoons, robust, wave};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const CELLS: usize = 20_000;

fn steps(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("step");
    group.throughput(Throughput::Elements(CELLS as u64)).sample_size(20);
    group.warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(1500));
    let mut time = |name: String, problem: Problem, settings: Settings| {
        let mut run = Timed::new(problem, settings, 1);
        group.bench_function(name, |bencher| {
            bencher.iter_custom(|steps| Duration::from_secs_f64(run.seconds(steps)))
        });
    };
    let usual = robust(Variant::BpOedg, 2);
    for degree in 1..=7 {
        time(format!("degree {degree}"), wave(CELLS, 2.0), robust(Variant::BpOedg, degree));
    }
    let mut one_lane = usual.clone();
    one_lane.simd = false;
    time("degree 2, simd off".to_owned(), wave(CELLS, 2.0), one_lane);
    for gamma in [0.0, 1.0, 2.0, 0.5] {
        time(format!("gamma {gamma}"), wave(CELLS, gamma), usual.clone());
    }
    time("near vacuum".to_owned(), platoons(CELLS, 2.0), usual.clone());
    for &rule in Rule::ALL {
        time(format!("network, {}", rule.name()), grid(25, 20, rule), usual.clone());
    }
}

criterion_group!(benches, steps);
criterion_main!(benches);
