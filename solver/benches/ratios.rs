//! The ratios of `docs/performance.md`.
//!
//! A shared machine's speed drifts by more than some of these ratios. So the two sides of each are timed
//! in turn, many times, and the median and quartiles of the paired ratios are shown.

mod common;

use std::hint::black_box;
use std::time::Instant;

use arz_solver::{Rule, Simulation, Variant};
use common::{Timed, grid, robust, wave};
use fearless_simd::prelude::*;

const ROUNDS: usize = 41;

fn compare(name: &str, rounds: usize, mut first: impl FnMut() -> f64, mut second: impl FnMut() -> f64) {
    let quartiles = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        [1, 2, 3].map(|quarter| values[quarter * values.len() / 4])
    };
    let (a, b): (Vec<f64>, Vec<f64>) = (0..rounds).map(|_| (first(), second())).unzip();
    let [low, median, high] = quartiles(a.iter().zip(&b).map(|(a, b)| a / b).collect());
    let (a, b) = (quartiles(a)[1] * 1e3, quartiles(b)[1] * 1e3);
    println!("{name:<58} {median:>6.2}  ({low:.2} to {high:.2})  {a:.3} ms / {b:.3} ms");
}

/// Compares the time of one step, over `steps` steps of each after one that warms the cache.
fn compare_steps(name: &str, mut first: Timed, mut second: Timed, steps: u64) {
    let time = |run: &mut Timed| {
        run.seconds(1);
        run.seconds(steps) / steps as f64
    };
    compare(name, ROUNDS, || time(&mut first), || time(&mut second));
}

/// The seconds that the processor needs for this many fused multiply-adds on doubles, at its peak.
fn peak_seconds(operations: usize) -> f64 {
    #[inline(always)]
    fn chains<S: Simd>(simd: S, operations: usize) {
        let factor = S::f64s::splat(simd, black_box(0.5));
        let mut sums = black_box([factor; 12]);
        for _ in 0..operations / (12 * S::f64s::LEN) {
            for sum in &mut sums {
                *sum = sum.mul_add(factor, factor);
            }
        }
        black_box(sums);
    }
    let start = Instant::now();
    fearless_simd::dispatch!(fearless_simd::Level::new(), simd => chains(simd, operations));
    start.elapsed().as_secs_f64()
}

fn main() {
    let usual = robust(Variant::BpOedg, 2);
    let on_wave = |cells: usize, threads: usize| Timed::new(wave(cells, 2.0), usual.clone(), threads);
    println!(
        "BP-OEDG of degree 2, robust preset, {}. Median ratio, quartiles, median times.",
        Simulation::instruction_set(&usual)
    );

    let mut one_lane = usual.clone();
    one_lane.simd = false;
    compare_steps(
        "simd off / vectors, 20,000 cells",
        Timed::new(wave(20_000, 2.0), one_lane, 1),
        on_wave(20_000, 1),
        10,
    );
    compare_steps("one thread / two, 200,000 cells", on_wave(200_000, 1), on_wave(200_000, 2), 5);
    let plain = Timed::new(wave(20_000, 2.0), robust(Variant::Dg, 2), 1);
    compare_steps("BP-OEDG / plain DG, 20,000 cells", on_wave(20_000, 1), plain, 20);
    let wider = [
        ("relaxation", 0.5, false),
        ("stiff relaxation", 1e-9, false),
        ("the jamiton's law", 0.0, true),
        ("the jamiton's law and relaxation", 0.5, true),
    ];
    for (name, time, jams) in wider {
        let run = Timed::new(common::wider_wave(20_000, time, jams), usual.clone(), 1);
        compare_steps(&format!("{name} / the paper's model, 20,000 cells"), run, on_wave(20_000, 1), 20);
    }
    for (cells, steps) in [(2_000, 40), (20_000, 5), (100_000, 2)] {
        compare_steps(
            &format!("{} cells / {cells}", 10 * cells),
            on_wave(10 * cells, 1),
            on_wave(cells, 1),
            steps,
        );
    }
    for &rule in Rule::ALL {
        let network = Timed::new(grid(100, 50, rule), usual.clone(), 1);
        compare_steps(
            &format!("10,000 roads of 20 cells, {} / one of 200,000", rule.name()),
            network,
            on_wave(200_000, 1),
            3,
        );
    }

    let network = Timed::new(grid(100, 50, Rule::GHMW), usual.clone(), 1);
    let road = Timed::new(common::labelled_wave(200_000), usual.clone(), 1);
    compare_steps("the same, ghmw / one on which c varies too", network, road, 3);

    let set_up = |rows: usize| {
        let (problem, pool, usual) = (grid(100, rows, Rule::HB), common::pool(1), &usual);
        move || {
            let start = Instant::now();
            let run = pool.install(|| Simulation::new(&problem, usual));
            let seconds = start.elapsed().as_secs_f64();
            black_box(run.is_ok());
            seconds
        }
    };
    compare("set-up of 10,000 roads / 1,000", 11, set_up(50), set_up(5));
    let mut run = on_wave(4_000, 1);
    compare(
        "a cell-stage / a multiply-add at the peak",
        ROUNDS,
        || run.seconds(50),
        || peak_seconds(4_000 * 150 * 100) / 100.0,
    );
}
