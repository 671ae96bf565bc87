//! Prints the median seconds of loading and solving a small case, as `python/benchmark.py` does from Python.

use std::time::Instant;

use arz_studies::{Case, Options, run};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut seconds = Vec::new();
    for _ in 0..std::env::args().nth(1).map_or(Ok(100), |runs| runs.parse())? {
        let start = Instant::now();
        std::hint::black_box(
            run(&Case::load("example-5.2", &["cells=50"])?, &Options::default())?.solution(),
        );
        seconds.push(start.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    println!("{}", seconds.get(seconds.len() / 2).ok_or("give at least one run")?);
    Ok(())
}
