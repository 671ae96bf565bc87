//! The Lax–Hopf reference, and how far each reference can be trusted.

use arz_studies::{Case, Effort, Options, exact, run};
use serde_json::{Value, json};

use crate::harness::{Sandbox, column, largest_difference};

/// A relaxation too weak to change a digit, which leaves only the references that allow for one.
const IDLE: &str = "model.relaxation={time: 1e30, speed: 1}";

/// Numbers from 0 to 1 that follow from a seed.
fn numbers(mut seed: u64) -> impl FnMut() -> f64 {
    move || {
        seed = (seed ^ 0x9e37_79b9)
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (seed >> 11) as f64 / (1u64 << 53) as f64
    }
}

fn case(next: &mut impl FnMut() -> f64, end_time: f64, periodic: bool, initial: Value) -> Case {
    let model =
        json!({"gamma": ([0.0, 0.5, 1.0, 2.0, 3.0][(5.0 * next()) as usize]), "v_ref": 0.4 + 0.8 * next()});
    let road = json!({"domain": [0, 1], "cells": 50, "periodic": periodic, "initial": initial});
    Case::from_json(&json!({"model": model, "end_time": end_time, "roads": [road]})).unwrap()
}

/// Three to six platoons, whose waves meet.
fn platoons(seed: u64, periodic: bool) -> Case {
    let mut next = numbers(seed);
    let count = 3 + (4.0 * next()) as usize;
    let piece = |i: usize| {
        let until = if i + 1 == count { 1.0 } else { (i as f64 + 0.6 + 0.8 * next()) / count as f64 };
        json!({"until": until, "rho": 0.05 + 0.95 * next(), "v": next()})
    };
    let (pieces, end_time) = ((0..count).map(piece).collect(), 0.3 + 0.5 * next());
    case(&mut next, end_time, periodic, pieces)
}

#[test]
fn the_four_cases_have_their_known_averages() {
    let sandbox = Sandbox::new();
    let table = [
        ("platoons", [0.65, 0.6725, 0.0675, 0.645, 0.51]),
        ("convoy", [0.9, 0.904723715, 0.536280794, 0.741495491, 0.95]),
        ("ripples", [0.4, 0.4, 0.854968011, 0.885031989, 0.8]),
        ("breaking-wave", [0.088723778, 0.641797986, 0.700408370, 0.403437577, 0.165632288]),
    ];
    for (name, known) in table {
        sandbox.ok(&format!("exact {name} --cells 5")).says(&["Lax–Hopf"]);
        assert!(largest_difference(&column(&sandbox.solution(), "rho"), &known) < 1e-9, "{name}");
    }
    sandbox.ok("run platoons");
    assert!(
        sandbox.summary()["reference"]["kind"] == "lax_hopf"
            && sandbox.figure("/reference/uncertainty") < 1e-11
    );
}

/// A break in the data rules Fourier collocation out, even where nothing jumps.
#[test]
fn it_is_the_fourier_solution_of_smooth_data() {
    let (mut next, mut largest) = (numbers(7), 0f64);
    for _ in 0..20 {
        let mut wave = |mean: f64, size: f64| {
            format!(
                "{mean} + {}*sin(2*pi*(x + {})) + {}*cos(4*pi*x)",
                size * next(),
                next(),
                0.3 * size * next()
            )
        };
        let state = json!({"rho": wave(0.5, 0.2), "v": wave(0.5, 0.1), "c": wave(1.0, 0.05)});
        let mut cut = state.clone();
        cut["until"] = 0.37.into();
        let smooth = case(&mut next, 0.1, true, state.clone());
        let broken = smooth.with(&[&format!("roads.0.initial={}", json!([cut, state]))]).unwrap();
        let [fourier, carried] = [smooth, broken].map(|case| exact(&case, &Options::default()).unwrap());
        assert!(fourier.description.contains("Fourier") && carried.description.contains("Lax–Hopf"));
        let [a, b] = [fourier, carried].map(|own| own.solution.roads[0].clone());
        largest = largest.max(largest_difference(&a.rho, &b.rho)).max(largest_difference(&a.v, &b.v));
    }
    println!("they differ by {largest:e}");
    assert!(largest < 1e-11);
}

#[test]
fn it_is_refused_where_an_end_makes_a_difference() {
    let sandbox = Sandbox::new();
    let road = |initial: &str, end: &str| {
        format!(
            "model: {{gamma: 1, v_ref: 1}}\nend_time: 2\nroads: [{{domain: [0, 1], cells: 800, initial: [{initial}], {end}}}]\n"
        )
    };
    // A queue reaches out of the left end, and dissolves. A longer road would have kept it.
    let queue = "{until: 0.05, rho: 0.3, v: 0.7}, {until: 0.3, rho: 0.95, v: 0.05}, {rho: 0.1, v: 0.9}";
    // Light traffic is pushed out of the right end, and then holds up the dense platoon behind it.
    let held = "{until: 0.5, rho: 0.9, v: 0.5}, {until: 0.6, rho: 0.1, v: 0.5}, {until: 0.95, rho: 0.15, v: 0.5}, {rho: 0.2, v: 0.3}";
    let table = [
        (queue, "left: {rho: 0.3, v: 0.7}", 0.5, None),
        (queue, "left: {rho: 0.3, v: 0.7}", 4.0, Some("left")),
        (held, "right: free", 0.5, None),
        (held, "right: free", 3.0, Some("right")),
    ];
    for (initial, end, time, returning) in table {
        sandbox.write("ends.yaml", road(initial, end));
        let reply = sandbox.ok(&format!("run ends.yaml --variant glimm --set end_time={time}"));
        match returning {
            Some(side) => drop(reply.says(&["a finer run", &format!("through the {side} end")])),
            None => assert!(
                reply.out.contains("the exact") && sandbox.figure("/errors/rho/l1") < 0.01,
                "{}",
                reply.out
            ),
        }
    }
}

#[test]
fn steep_data_at_a_free_entrance_send_nothing_back() {
    let initial = json!({"rho": "0.3 + 0.2*sin(60*x)", "v": 0.75});
    let case = case(&mut || 0.5, 0.2, false, initial);
    assert!(exact(&case, &Options::default()).unwrap().description.contains("Lax–Hopf"));
}

/// Glimm's scheme keeps contacts sharp, so it converges where schemes that average hardly do.
#[test]
fn glimms_scheme_with_free_ends_converges_to_it_wherever_it_is_used() {
    let mut used = 0;
    for seed in 0..40 {
        let case = platoons(seed, false).with(&["scheme.variant=glimm", "cells=1000"]).unwrap();
        let run = run(&case, &Options::default().reference(Effort::Exact)).unwrap();
        if run.summary()["reference"]["kind"] == "lax_hopf" {
            let error = run.outcome().errors.unwrap().rho.l1;
            // Its sampling errs by up to 0.013 here, and by a tenth of that on 8,000 cells.
            assert!(error < 0.015, "seed {seed}: {error}");
            used += 1;
        }
    }
    assert!(used >= 25, "{used}");
}

#[test]
fn a_finer_runs_uncertainty_covers_its_true_error() {
    let ratio = |seed: u64| {
        let (case, options) = (platoons(seed, true), Options::default());
        let error =
            run(&case.with(&["cells=400"]).unwrap(), &options).unwrap().outcome().errors.unwrap().rho.l1;
        let summary = run(&case.with(&[IDLE]).unwrap(), &options).unwrap().summary();
        assert_eq!(summary["reference"]["kind"], "finer_run");
        summary["reference"]["uncertainty"].as_f64().unwrap() / error
    };
    let mut ratios: Vec<f64> = (100..160).map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    println!("{ratios:.2?}");
    assert!(ratios[3] >= 1.0 && ratios[30] < 5.0, "{ratios:?}");
}

#[test]
fn what_a_finer_run_cannot_support_is_marked() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("converge convoy --cells 10,100 --set '{IDLE}'"));
    let rows = sandbox.rows("out/convergence.csv");
    assert!(rows[0].text("note").is_empty() && rows[1].text("note").contains("uncertainty"), "{rows:?}");
    sandbox.ok(&format!("run convoy --set '{IDLE}'")).says(&["(uncertain)"]);
    assert!(!sandbox.ok("run convoy").out.contains("uncertain"));
    // The exact solution does not converge to a finer run, and must not fail for that.
    for cells in [50, 100] {
        sandbox.ok(&format!("exact convoy --cells {cells}"));
        sandbox.write(&format!("{cells}.csv"), sandbox.read("out/solution.csv"));
    }
    sandbox
        .ok(&format!("verify convoy 50.csv 100.csv --set '{IDLE}'"))
        .says(&["not supported by the reference", "neither shown nor ruled out"]);
}
