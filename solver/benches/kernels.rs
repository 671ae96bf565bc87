//! Each kernel alone, on one thread.
#![allow(missing_docs, reason = "criterion's macros make an undocumented function")]

mod common;

use std::time::Duration;

use arz_solver::{KernelBench, Variant};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const CELLS: usize = 4096;

fn kernels(criterion: &mut Criterion) {
    for (name, problem) in
        [("smooth", common::wave(CELLS, 2.0)), ("near vacuum", common::platoons(CELLS, 2.0))]
    {
        let mut group = criterion.benchmark_group(format!("kernel, {name}"));
        group.throughput(Throughput::Elements(CELLS as u64)).warm_up_time(Duration::from_millis(200));
        group.measurement_time(Duration::from_secs(1));
        for kernel in KernelBench::KERNELS {
            let mut scheme = KernelBench::new(&problem, &common::robust(Variant::BpOedg, 2))
                .expect("the problem is sound");
            group.bench_function(kernel, |bencher| bencher.iter(|| scheme.pass(kernel)));
        }
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
