//! What users stored with version 0.1.0 opens whole, and what their scripts read is still written.
//!
//! `tests/released/write.sh` had that version write the folder. Never renew it to make a test pass.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use crate::harness::{Sandbox, column, root};

/// Two sound solutions on one mesh differ by a few times the error of either. Results may be corrected.
const ERRORS_APART: f64 = 4.0;

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

/// A folder with the stored files, and a copy of them in `stored/` that no command touches.
fn released() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["", "stored"] {
        copy(&root().join("tests/released/format-1"), &sandbox.path(folder));
    }
    sandbox
}

fn json(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_str(&sandbox.read(name)).unwrap()
}

/// Every scalar but null, with its pointer.
fn leaves(value: &Value, pointer: &str) -> Vec<(String, Value)> {
    let inner = |key: &str, value| leaves(value, &format!("{pointer}/{}", key.replace('/', "~1")));
    match value {
        Value::Object(entries) => entries.iter().flat_map(|(key, value)| inner(key, value)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().flat_map(|(at, item)| inner(&at.to_string(), item)).collect()
        }
        Value::Null => Vec::new(),
        _ => vec![(pointer.to_owned(), value.clone())],
    }
}

#[track_caller]
fn has_the_values(new: &Value, old: &Value) {
    assert!(!leaves(old, "").is_empty());
    for (pointer, value) in leaves(old, "") {
        assert_eq!(new.pointer(&pointer), Some(&value), "{pointer}");
    }
}

/// Each old key is there, with a value of the same kind. Lists may have another length.
fn has_the_keys(new: &Value, old: &Value, pointer: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().for_each(|(key, old)| {
            let pointer = format!("{pointer}/{key}");
            has_the_keys(new.get(key).unwrap_or_else(|| panic!("{pointer} is gone")), old, &pointer);
        }),
        (Value::Array(new), Value::Array(old)) => {
            new.iter().zip(old).for_each(|(new, old)| has_the_keys(new, old, pointer));
        }
        _ => assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{pointer}"),
    }
}

#[test]
fn the_cases_use_every_released_key_and_the_schema_keeps_it() {
    let sandbox = released();
    let keys = |schema: &Value| -> BTreeSet<String> {
        let key = |pointer: &str| {
            let (owner, rest) = pointer.split_once("/properties/")?;
            Some(format!("{owner} {}", rest.split('/').next()?))
        };
        leaves(schema, "").iter().filter_map(|(pointer, _)| key(pointer)).collect()
    };
    let (old, cases) = (keys(&json(&sandbox, "schema.json")), ["ring", "network", "measured"]);
    let new = keys(&serde_json::from_str(&sandbox.arz("schema").exits(0).out).unwrap());
    assert!(old.len() > 50 && old.is_subset(&new), "{:?}", old.difference(&new));
    let text = cases.map(|case| sandbox.read(&format!("{case}.yaml"))).concat();
    let words: BTreeSet<&str> =
        text.split([' ', '{', '\n']).filter_map(|word| word.strip_suffix(':')).collect();
    for key in &old {
        assert!(words.contains(key.split(' ').nth(1).unwrap()), "no case uses {key}");
    }
}

#[test]
fn every_released_option_and_built_in_case_is_still_there() {
    let sandbox = released();
    for line in sandbox.read("options.txt").lines() {
        let (command, options) = line.split_once(' ').unwrap();
        let help = sandbox.arz(&format!("{command} -h")).exits(0).out;
        let words: BTreeSet<&str> = help.split([' ', ',', ']', '\n']).collect();
        options.split(' ').for_each(|option| assert!(words.contains(option), "{command} has lost {option}"));
    }
    sandbox.read("cases.txt").lines().for_each(|case| drop(sandbox.arz(&format!("cases {case}")).exits(0)));
    // No help shows this alias.
    sandbox.ok("exact ring.yaml --format png");
    let riemann = "riemann --gamma 1 --v-ref 1 --left 0.5,0.5 --right 0.3,0.25,1.5 --at 0 --json";
    let (new, old) =
        (serde_json::from_str(&sandbox.arz(riemann).exits(0).out).unwrap(), json(&sandbox, "riemann.json"));
    has_the_keys(&new, &old, "");
    has_the_values(&new, &old);
}

#[test]
fn each_stored_folder_is_replaced_cleanly_by_the_same_files_columns_and_keys() {
    let sandbox = released();
    let commands = [
        ("verify", "verify ring.yaml run-ring/solution.csv", 0),
        ("run-ring", "run ring.yaml", 0),
        ("run-network", "run network.yaml", 0),
        ("run-broken", "run ring.yaml --variant dg --set scheme.max_steps=3", 3),
        ("exact", "exact ring.yaml", 0),
        ("converge", "converge ring.yaml --cells 8,16", 0),
        ("compare", "compare measured.yaml --variants bp-oedg,godunov", 0),
        ("study", "study study.yaml", 0),
        ("paper", "reproduce-paper --only 5.2", 0),
    ];
    for (folder, line, status) in commands {
        sandbox.arz(&format!("{line} --no-plots --out {folder}")).exits(status);
        assert!(!sandbox.list(folder).concat().contains("edited"), "{folder}");
        for name in sandbox.list(&format!("stored/{folder}")) {
            let [new, old] = ["", "stored/"].map(|root| format!("{root}{folder}/{name}"));
            assert!(sandbox.path(&new).exists(), "{new}");
            if name.ends_with(".csv") {
                // A script may count columns, so new ones go last.
                let [new, old] =
                    [&new, &old].map(|file| format!("{},", sandbox.read(file).lines().next().unwrap()));
                assert!(new.starts_with(&old), "{folder}/{name}: {new}");
            } else if name == "summary.json" {
                let [new, mut old] = [&new, &old].map(|file| json(&sandbox, file));
                old.as_object_mut().unwrap().remove("case");
                has_the_keys(&new, &old, folder);
                assert_eq!([&new["format"], &new["status"]], [&old["format"], &old["status"]]);
            }
        }
    }
}

#[test]
fn a_stored_case_and_its_summary_give_the_stored_solution_to_its_error() {
    let sandbox = released();
    for name in ["ring", "network"] {
        let (summary, stored) =
            (json(&sandbox, &format!("run-{name}/summary.json")), format!("run-{name}/solution.csv"));
        let (old, error) = (sandbox.rows(&stored), summary["errors"]["rho"]["l1_averages"].as_f64().unwrap());
        sandbox.write("again.json", summary["case"].to_string());
        for case in [format!("{name}.yaml"), "again.json".to_owned()] {
            sandbox.ok(&format!("run {case} --reference none"));
            let new = sandbox.solution();
            assert_eq!(
                ["time", "x"].map(|key| column(&new, key)),
                ["time", "x"].map(|key| column(&old, key))
            );
            let apart: f64 = new
                .iter()
                .zip(&old)
                .map(|(a, b)| a.number("dx") * (a.number("rho") - b.number("rho")).abs())
                .sum();
            assert!(apart < ERRORS_APART * error, "{case}: {apart} against {error}");
            // That version wrote two of the ids as the numbers that they spell.
            let filled =
                sandbox.summary()["case"].to_string().replace("\"1.50\"", "\"1.5\"").replace("0x10", "16");
            let (filled, mut expected) = (serde_json::from_str(&filled).unwrap(), summary["case"].clone());
            if case == "network.yaml" {
                // It leaves the scheme to the defaults, which may improve.
                expected["scheme"].take();
            }
            has_the_values(&filled, &expected);
            sandbox.ok(&format!("verify {case} {stored}")).says(&["Verdict: PASS"]);
        }
    }
}

#[test]
fn a_half_finished_study_is_completed_and_its_saved_runs_are_kept() {
    let sandbox = released();
    let (runs, study) = ("half-study/.arz-runs", "study study.yaml --no-plots --out half-study");
    let stored = sandbox.list(runs);
    assert_eq!(stored.len(), 2);
    sandbox.arz(study).exits(0).says(&["2 saved runs", "left alone", "4 to do"]);
    let [new, old] = ["half-study", "study"].map(|folder| sandbox.rows(&format!("{folder}/results.csv")));
    assert_eq!(new.len(), old.len());
    for (new, old) in new.iter().zip(&old) {
        assert!(["model.gamma", "cells", "dx", "status"].iter().all(|key| new.text(key) == old.text(key)));
        assert!(new.number("l1_rho") < ERRORS_APART * old.number("l1_rho"));
        assert!(
            (new.number("mae_rho") - old.number("mae_rho")).abs() < ERRORS_APART * old.number("linf_rho")
        );
    }

    // Under this build's names, they are read as its own.
    let own: Vec<String> = sandbox.list(runs).into_iter().filter(|name| !stored.contains(name)).collect();
    for name in &stored {
        let saved = sandbox.read(&format!("{runs}/{name}"));
        assert_eq!(saved, sandbox.read(&format!("stored/{runs}/{name}")));
        own.iter().for_each(|own| sandbox.write(&format!("{runs}/{own}"), &saved));
        sandbox.arz(study).exits(0).says(&["4 finished before"]);
        let error = json(&sandbox, &format!("{runs}/{name}"))["record"]["l1_rho"].as_f64().unwrap();
        assert_eq!(column(&sandbox.rows("half-study/results.csv"), "l1_rho"), [error; 4]);
    }
}

#[test]
fn the_commands_in_released_slurm_scripts_still_work() {
    let sandbox = released();
    let study = "study study.yaml --out half-study --simd auto --plot-format svg --threads 1";
    sandbox.arz(&format!("{study} --task 0 3")).exits(0);
    sandbox.arz(&format!("{study} --task 2 3")).exits(0);
    sandbox.arz(&format!("{study} --collect")).exits(1).says(&["1 runs did not finish"]);
    sandbox.arz(&format!("{study} --task 1 3")).exits(0);
    sandbox.arz(&format!("{study} --collect")).exits(0);
    assert_eq!(sandbox.rows("half-study/results.csv").len(), 4);
}
