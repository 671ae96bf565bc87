//! The operations as a library: they give the commands' numbers, report progress, and stop when asked.

use std::sync::{Arc, Mutex};

use arz_studies::arz_solver::Variant;
use arz_studies::polars::prelude::DataFrame;
use arz_studies::serde_json::json;
use arz_studies::{
    Case, Effort, Error, Expectations, Grade, Options, Progress, Samples, Study, compare, converge, exact,
    run, study, verify,
};

use crate::harness::{RIEMANN, Row, Sandbox, column};

fn case() -> Case {
    Case::from_yaml(RIEMANN).unwrap()
}

fn numbers(table: &DataFrame, name: &str) -> Vec<f64> {
    table.column(name).unwrap().f64().unwrap().iter().flatten().collect()
}

#[track_caller]
fn assert_same(table: &DataFrame, rows: &[Row], compared: &str) {
    let mut names: Vec<&str> = table.get_column_names().into_iter().map(|name| name.as_str()).collect();
    names.sort_unstable();
    assert!(names.iter().eq(rows[0].0.keys()), "{names:?}");
    assert_eq!(numbers(table, compared), column(rows, compared));
}

#[test]
fn each_operation_gives_its_commands_numbers_to_the_bit() {
    let (sandbox, options, times) = (Sandbox::new(), Options::default(), "output_times=[0.1]");
    sandbox.ok(&format!("run case.yaml --set {times}"));
    let result = run(&case().with(&[times]).unwrap(), &options).unwrap();
    assert_same(&result.earlier_solutions()[0].table(), &sandbox.solution()[..40], "v");
    assert_same(&result.solution().table(), &sandbox.solution()[40..], "rho");
    assert_eq!(
        (result.earlier_solutions().len(), &result.summary()["errors"]),
        (1, &sandbox.summary()["errors"])
    );
    assert_eq!(numbers(&result.table(), "l1_rho"), [sandbox.figure("/errors/rho/l1")]);

    sandbox.ok("exact case.yaml");
    assert_eq!(
        exact(&case(), &options).unwrap().solution.road("main").unwrap().rho,
        column(&sandbox.solution(), "rho")
    );
    sandbox.ok("converge case.yaml");
    assert_same(
        &converge(&case(), &[], &options).unwrap().table(),
        &sandbox.rows("out/convergence.csv"),
        "l1_rho",
    );
    sandbox.ok("compare case.yaml --variants dg,godunov");
    let compared = compare(&case(), &[Variant::Dg, Variant::Godunov], &options).unwrap();
    assert_same(&compared.table(), &sandbox.rows("out/comparison.csv"), "l1_rho");
    assert_eq!(
        compared.runs().iter().map(|run| run.violations().is_empty()).collect::<Vec<_>>(),
        [false, true]
    );

    sandbox.write("study.yaml", "case: case.yaml\nvary: {model.gamma: [1, 2], cells: [10, 20]}\n");
    sandbox.ok("study study.yaml");
    let vary = json!({"model.gamma": [1, 2], "cells": [10, 20]});
    for plan in [Study::new(&case(), &vary), Study::load(sandbox.path("study.yaml"), &[])] {
        let sweep = study(&plan.unwrap(), &options).unwrap();
        assert_same(&sweep.table(), &sandbox.rows("out/results.csv"), "l1_rho");
        assert_eq!(sweep.case(3).unwrap().run().unwrap().errors, sweep.outcomes().last().unwrap().errors);
        assert!(sweep.case(4).is_none());
    }
}

#[test]
fn a_case_is_the_same_from_yaml_and_from_json() {
    let first = run(&case(), &Options::default()).unwrap();
    let again = run(&Case::from_json(&first.summary()["case"]).unwrap(), &Options::default()).unwrap();
    assert_eq!(again.solution(), first.solution());
    let message = Case::from_json(&json!({"model": {"gama": 1}})).err().unwrap().to_string();
    assert!(message.contains("did you mean `gamma`"), "{message}");
}

#[test]
fn arrays_are_judged_as_files_are() {
    let (sandbox, options, network) = (Sandbox::new(), Options::default(), "example-5.7-hb --cells 30");
    sandbox.arz(&format!("run {network} --variant godunov --no-plots --out mine")).exits(0);
    sandbox.ok("verify example-5.7-hb mine/solution.csv");
    let rows = sandbox.rows("mine/solution.csv");
    let (ids, case) = (
        rows.iter().map(|row| row.text("road")).collect::<Vec<_>>(),
        Case::load("example-5.7-hb", &[]).unwrap(),
    );
    let judge = |rho: &[f64]| {
        let samples = Samples::from_arrays(&[("rho", rho), ("v", &column(&rows, "v"))])
            .unwrap()
            .on_roads(&ids)
            .unwrap();
        verify(&case, &[samples], Expectations::default(), &options).unwrap()
    };
    let mut rho = column(&rows, "rho");
    assert!(judge(&rho).passed());
    assert_same(&judge(&rho).table(), &sandbox.rows("out/convergence.csv"), "l1_v");
    rho[40] = f64::NAN;
    let verdict = judge(&rho);
    assert!(!verdict.passed() && verdict.findings().iter().any(|finding| finding.grade == Grade::Fail));
    assert!(verdict.to_string().contains("Verdict: FAIL"));
}

#[test]
fn widths_alone_place_the_cells() {
    let fine = exact(&case(), &Options::default()).unwrap().solution.roads.remove(0);
    // The left half as it is, and the right half in pairs.
    let graded = |values: &[f64], scale: f64| -> Vec<f64> {
        values[..20]
            .iter()
            .copied()
            .chain(values[20..].chunks(2).map(|pair| scale * (pair[0] + pair[1])))
            .collect()
    };
    let samples = Samples::from_arrays(&[("rho", &graded(&fine.rho, 0.5)), ("dx", &graded(&fine.dx, 1.0))]);
    let verdict = verify(&case(), &[samples.unwrap()], Expectations::default(), &Options::default()).unwrap();
    assert!(numbers(&verdict.table(), "l1_rho")[0] < 1e-14, "{verdict:?}");
}

#[test]
fn results_print_stack_and_give_their_probes() {
    let (sandbox, options, probes) = (Sandbox::new(), Options::default(), "probes=[{id: p, x: 0.5}]");
    let hard = Case::load("example-5.3-t2a", &[]).unwrap();
    let [sound, broken] =
        [Variant::BpOedg, Variant::Dg].map(|variant| compare(&hard, &[variant], &options).unwrap());
    let both = sound.table().vstack(&broken.table()).unwrap();
    assert_eq!(both.column("note").unwrap().null_count(), 1);
    let sweep = study(&Study::new(&case(), &json!({"cells": [10, 20]})).unwrap(), &options).unwrap();
    for (text, label) in [(sound.to_string(), "bp-oedg"), (sweep.to_string(), "cells")] {
        assert!(text.contains(label) && text.contains("l1_rho"), "{text}");
    }

    sandbox.write("probed.yaml", format!("{RIEMANN}\n{}\n", probes.replace('=', ": ")));
    sandbox.ok("run probed.yaml");
    let readings = run(&case().with(&[probes]).unwrap(), &options).unwrap().probes();
    assert_same(&readings, &sandbox.rows("out/probes.csv"), "rho");
}

#[test]
fn bad_values_are_refused_and_nothing_panics() {
    let options = Options::default();
    let judge = |arrays: &[(&str, &[f64])]| {
        verify(&case(), &[Samples::from_arrays(arrays)?], Expectations::default(), &options).map(drop)
    };
    let refusals = [
        (judge(&[]), "no array `rho`"),
        (judge(&[("rho", &[1.0]), ("v", &[])]), "`v` has 0 values"),
        (judge(&[("rho", &[1.0]), ("density", &[1.0])]), "two arrays"),
        (judge(&[("flow", &[1.0])]), "unknown array `flow`"),
        (judge(&[("rho", &[1.0, 1.0]), ("x", &[0.25, f64::NAN])]), "index 1: x is NaN"),
        (judge(&[("rho", &[1.0, 1.0]), ("x", &[0.25, 7.0])]), "index 1: road `main`"),
        (judge(&[("rho", &[1.0, 1.0]), ("dx", &[7.0, 7.0])]), "off the road"),
        (verify(&case(), &[], Expectations::default(), &options).map(drop), "nothing to verify"),
        (compare(&case(), &[], &options).map(drop), "at least one variant"),
        (converge(&case(), &[0], &options).map(drop), "at least 1 cell"),
        (Study::new(&case(), &json!({"cells": 3})).map(drop), "a list"),
        (Case::from_json(&json!([])).map(drop), "key: value"),
    ];
    for (result, words) in refusals {
        assert!(
            matches!(&result, Err(Error::BadInput(message)) if message.contains(words)),
            "{words}: {result:?}"
        );
    }
}

/// Every operation, on a case whose reference is a finer run.
fn operations(options: impl Fn() -> Options) -> [Result<(), Error>; 6] {
    let case = case().with(&["roads.main.left={rho: 0.5 + t, v: 0.2}", "output_times=[0.1]"]).unwrap();
    let samples = [Samples::from_arrays(&[("rho", &[0.6; 10])]).unwrap()];
    [
        run(&case, &options()).map(drop),
        exact(&case, &options()).map(drop),
        converge(&case, &[10, 20], &options()).map(drop),
        compare(&case, &[Variant::Dg, Variant::Glimm], &options()).map(drop),
        study(&Study::new(&case, &json!({"cells": [10, 20]})).unwrap(), &options()).map(drop),
        verify(&case, &samples, Expectations::default(), &options()).map(drop),
    ]
}

#[test]
fn every_operation_reports_its_progress_to_the_end() {
    let logs = Mutex::new(Vec::new());
    let results = operations(|| {
        let log: Arc<Mutex<Vec<Progress>>> = Arc::default();
        logs.lock().unwrap().push(log.clone());
        Options::default().on_progress(move |progress| log.lock().unwrap().push(progress))
    });
    assert!(results.iter().all(Result::is_ok));
    for log in logs.into_inner().unwrap() {
        let log = log.lock().unwrap();
        assert!(log.len() > 10);
        for task in log.chunk_by(|a, b| a.task == b.task) {
            assert!(
                task.is_sorted_by(|a, b| a.fraction < b.fraction) && task[task.len() - 1].fraction == 1.0,
                "{task:?}"
            );
        }
    }
}

#[test]
fn every_operation_stops_soon_after_it_is_cancelled() {
    let latest = Arc::new(Mutex::new(0f64));
    let results = operations(|| {
        let (options, latest) = (Options::default().reference(Effort::Any), latest.clone());
        options.clone().on_progress(move |progress| {
            let mut latest = latest.lock().unwrap();
            *latest = latest.max(progress.fraction);
            options.cancel();
        })
    });
    assert!(results.iter().all(|result| matches!(result, Err(Error::Cancelled))), "{results:?}");
    assert!(*latest.lock().unwrap() < 0.5);
}

#[test]
fn a_study_reports_while_it_finds_its_reference() {
    let case = case().with(&["roads.main.left={rho: 0.5 + t, v: 0.2}"]).unwrap();
    let log: Arc<Mutex<Vec<f64>>> = Arc::default();
    let kept = log.clone();
    let options =
        Options::default().on_progress(move |progress| kept.lock().unwrap().push(progress.fraction));
    // One cell takes a step or two, so the many reports are the reference's.
    study(&Study::new(&case, &json!({"cells": [1]})).unwrap(), &options).unwrap();
    assert!(log.lock().unwrap().iter().filter(|&&fraction| fraction < 0.5).count() > 100);
}

#[test]
fn a_cancelled_study_does_not_check_its_combinations() {
    let (plan, options) = (Study::new(&case(), &json!({"cells": [10, 0]})).unwrap(), Options::default());
    assert!(matches!(study(&plan, &options), Err(Error::BadInput(_))));
    options.cancel();
    assert!(matches!(study(&plan, &options), Err(Error::Cancelled)));
}
