use std::collections::BTreeMap;
use std::process::Stdio;
use std::time::{Duration, SystemTime};

use crate::harness::{RIEMANN, Row, Sandbox, column};

const LARGE: &str = "case: case.yaml\nvary:\n  model.gamma: [0, 0.5, 1, 2, 3]\n  scheme.variant: [bp-oedg, bpdg, dg, godunov]\n  \
    scheme.degree: [1, 2]\n  cells: [20, 30, 40, 60, 80]\n";

pub fn untimed(sandbox: &Sandbox, folder: &str) -> Vec<Row> {
    let mut rows = sandbox.rows(&format!("{folder}/results.csv"));
    rows.iter_mut().for_each(|row| drop(row.0.remove("solve_seconds")));
    rows
}

/// The saved runs, each with the time at which it was written.
fn saved(sandbox: &Sandbox) -> BTreeMap<String, SystemTime> {
    let names = sandbox.list("out/.arz-runs").into_iter().filter(|name| name.ends_with(".json"));
    names
        .map(|name| {
            (
                name.clone(),
                sandbox.path(&format!("out/.arz-runs/{name}")).metadata().unwrap().modified().unwrap(),
            )
        })
        .collect()
}

#[test]
fn rows_follow_the_combinations_with_orders_along_the_mesh() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "study.yaml",
        "case: example-5.3-t2a\nvary:\n  cells: [40, 20]\n  scheme.variant: [bp-oedg, dg]\n",
    );
    sandbox.arz("study study.yaml --out out").exits(0);
    let rows = sandbox.rows("out/results.csv");
    let shown: Vec<_> = rows
        .iter()
        .map(|row| ["cells", "scheme.variant", "status"].map(|name| row.text(name)).join(" "))
        .collect();
    assert_eq!(shown, ["40 bp-oedg ok", "40 dg failed", "20 bp-oedg ok", "20 dg failed"]);
    assert!(
        (rows[0].number("order_l1_rho") - (rows[2].number("l1_rho") / rows[0].number("l1_rho")).log2()).abs()
            < 1e-12
    );
    assert!(
        ["convergence.svg", "work-precision.svg", "breakdowns.svg"]
            .iter()
            .all(|name| sandbox.read("out/report.md").contains(name))
    );
}

#[test]
fn a_killed_study_resumes_and_repeats_no_run() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", LARGE);
    sandbox.arz("study study.yaml --no-plots --out whole").exits(0);
    let (mut finished, mut stopped_midway) = (BTreeMap::new(), false);
    for target in [0, 1, 60, 130] {
        let mut child = sandbox
            .command("study study.yaml --no-plots --out out --threads 1")
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while saved(&sandbox).len() < target && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        let now = saved(&sandbox);
        assert!(finished.iter().all(|(name, time)| now.get(name) == Some(time)));
        stopped_midway |= (1..200).contains(&now.len());
        finished = now;
    }
    assert!(stopped_midway);
    sandbox.ok("study study.yaml").says(&[&format!("200 runs: {} finished before", finished.len())]);
    assert!(finished.iter().all(|(name, time)| saved(&sandbox).get(name) == Some(time)));
    assert_eq!(untimed(&sandbox, "out"), untimed(&sandbox, "whole"));
}

#[test]
fn changed_inputs_are_never_served_from_old_results() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", format!("{RIEMANN}    left: {{file: inflow.csv}}\n"));
    sandbox.write("inflow.csv", "t,rho,v\n0,0.8,0.1\n1,0.2,0.9\n");
    sandbox.write("study.yaml", "case: case.yaml\nvary: {cells: [10, 20]}\n");
    let redoes = |runs: usize| drop(sandbox.ok("study study.yaml").says(&[&format!("{runs} to do")]));
    redoes(2);
    redoes(0);
    sandbox.write("inflow.csv", "t,rho,v\n0,0.8,0.1\n1,0.2,0.8\n");
    redoes(2);
    sandbox.write("case.yaml", sandbox.read("case.yaml").replace("0.9", "0.8"));
    redoes(2);
    // The finer run that these are judged by changes with the finest mesh.
    sandbox.write("study.yaml", "case: case.yaml\nvary: {cells: [10, 20, 30]}\n");
    redoes(3);
    saved(&sandbox)
        .keys()
        .for_each(|name| sandbox.write(&format!("out/.arz-runs/{name}"), "{\"format\": 1, \"ref"));
    redoes(3);
}

#[cfg(unix)]
#[test]
fn another_build_is_not_served_from_old_results() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", "case: case.yaml\nvary: {cells: [10]}\n");
    sandbox.ok("study study.yaml");
    assert!(!sandbox.ok("study study.yaml").err.contains("left alone"));
    sandbox
        .shell("cp bin/arz other && echo >> other && ./other study study.yaml --out out")
        .exits(0)
        .says(&["1 to do", "1 saved runs", "left alone"]);
}

#[test]
fn a_faulty_study_is_refused_before_any_run() {
    let sandbox = Sandbox::new();
    let faults: [(&str, &[&str]); 4] = [
        ("{model.gama: [1]}", &["did you mean `gamma`"]),
        ("{model.gamma: [1, -1]}", &["model.gamma = -1"]),
        ("{cells: []}", &["line 2", "one value or more"]),
        ("{roads.0.initial.0.v: [0.1, 0.1 - x]}", &["v is -"]),
    ];
    for (vary, phrases) in faults {
        sandbox.write("study.yaml", format!("case: case.yaml\nvary: {vary}\n"));
        sandbox.refuses("study study.yaml", phrases);
    }
}

#[test]
fn a_sweep_finds_the_parameter_behind_synthetic_observations() {
    let sandbox = Sandbox::new();
    sandbox.copy_examples();
    sandbox.ok("study examples/detectors/calibrate.yaml");
    let rows = sandbox.rows("out/results.csv");
    let least = column(&rows, "mae_rho").into_iter().fold(f64::INFINITY, f64::min);
    assert_eq!(rows.iter().find(|row| row.number("mae_rho") == least).unwrap().text("model.v_ref"), "10");
}
