//! `cargo xtask test-slurm` uses the real thing. Here stand-ins log the calls, and the tests run the scripts.

use crate::harness::{Reply, Sandbox};
use crate::study::untimed;

/// Numbers its jobs from 1, and refuses one that would take the queue past the number in the file `limit`.
const SBATCH: &str = r#"#!/bin/sh
for script; do :; done
last=$(sed -n 's/^#SBATCH --array=0-\([0-9]*\).*/\1/p' "$script")
if [ $(($(cat queue | wc -l) + ${last:-0} + 1)) -gt "$(cat limit)" ]; then
  echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2
  exit 1
fi
echo "$SBATCH_ARRAY_INX$*" >> calls
job=$(($(cat calls | wc -l)))
cp "$script" "job-$job"
for task in $(seq 0 "${last:-0}"); do echo "$job $task" >> queue; done
echo "$job;far"
"#;

const SCANCEL: &str = r#"#!/bin/sh
[ "$1" = --clusters=far ] && grep -v "^$2 " queue > rest
mv rest queue
"#;

fn cluster(study: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let files = [("bin/sbatch", SBATCH), ("bin/scancel", SCANCEL), ("bin/scontrol", "#!/bin/sh\n")];
    for (name, text) in files.into_iter().chain([("study.yaml", study), ("queue", ""), ("limit", "100")]) {
        sandbox.write(name, text);
    }
    sandbox.shell("chmod +x bin/s*").exits(0);
    sandbox
}

fn submit(sandbox: &Sandbox, options: &str) -> Reply {
    sandbox.shell(&format!("arz study study.yaml --no-plots --out out --slurm {options}"))
}

/// Runs the queue in order, in the jobs' own folder, but for the lines that `lost` matches.
fn work(sandbox: &Sandbox, lost: &str) -> Reply {
    sandbox.shell(&format!(
        "grep -v '{lost}' queue > now; : > queue; cd out/.arz-runs
         while read -r job task; do SLURM_ARRAY_TASK_ID=$task sh ../../job-$job < /dev/null; done < ../../now"
    ))
}

#[test]
fn slurm_gets_an_array_within_its_limit_and_a_dependent_collector() {
    let sandbox = Sandbox::new();
    sandbox.write("study.yaml", "case: case.yaml\nvary:\n  model.gamma: [0, 1, 2, 3]\n  cells: [10, 20]\n");
    sandbox.write("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize            = 3'\n");
    sandbox.write("bin/sbatch", "#!/bin/sh\necho \"$@\" >> calls\necho '41;cluster'\n");
    let submit = "chmod +x bin/s*; arz study study.yaml --set end_time=0.1 --out 'my out' --slurm";
    sandbox.shell(&format!("{submit} --dry-run -- --time=5")).exits(0).says(&[
        "#SBATCH --array=0-2",
        "--time=5",
        "--collect",
    ]);
    assert!(!sandbox.path("calls").exists() && !sandbox.path("my out").exists());
    sandbox.shell(&format!("{submit} -- --time=5")).exits(0);
    let calls = sandbox.read("calls");
    assert!(
        calls.lines().all(|call| call.contains("--time=5"))
            && calls.lines().nth(1).unwrap().contains("--dependency=afterany:41")
    );
    let tasks = |list: &str| {
        format!(
            "cd 'my out/.arz-runs'; for i in {list}; do SLURM_ARRAY_TASK_ID=$i sh array.sh; done; sh collect.sh"
        )
    };
    sandbox.shell(&tasks("0 1")).exits(1).says(&["2 runs did not finish"]);
    sandbox.shell(&tasks("2")).exits(0);
    sandbox.ok("study study.yaml --set end_time=0.1");
    assert_eq!(untimed(&sandbox, "my out"), untimed(&sandbox, "out"));
}

#[test]
fn tasks_find_the_file_that_a_change_to_a_built_in_case_names() {
    let sandbox = cluster("case: shock\nvary: {cells: [10, 20]}\n");
    sandbox.write("in.csv", "t,rho,v\n0,0.4,0.42\n1,0.2,0.5\n");
    let change = "--set 'roads.0.left={file: in.csv}'";
    submit(&sandbox, change).exits(0);
    work(&sandbox, "none").exits(0);
    assert_eq!(sandbox.rows("out/results.csv").len(), 2);
    sandbox.ok(&format!("study study.yaml {change}")).says(&["2 finished before"]);
}

const SIX_RUNS: &str = "case: case.yaml\nvary:\n  model.gamma: [1, 2]\n  cells: [10, 20, 30]\n";

#[test]
fn no_spelling_of_an_sbatch_option_drops_runs_or_hides_the_job() {
    let sandbox = cluster(SIX_RUNS);
    for array in ["--array=0-1", "--arr=0-1", "--ar 0-1", "-a 0-1", "-a0-5%2", "-Ha0-1", "-vQa 0"] {
        submit(&sandbox, &format!("-- {array}")).exits(2).says(&["would drop runs"]);
    }
    assert_eq!(sandbox.read("queue"), "");
    let options = "--quiet --qui -Q -HQ -QJQa -Aa --account=array --qos=quiet";
    sandbox.shell(&format!("SBATCH_ARRAY_INX=0-1 arz study study.yaml --slurm -- {options}")).exits(0);
    let calls = sandbox.read("calls");
    let as_meant = |call: &str| {
        call.starts_with("--parsable") && call.contains("runs -H -JQa -Aa --account=array --qos=quiet ")
    };
    assert_eq!(calls.lines().filter(|call| as_meant(call)).count(), 2, "{calls}");
}

#[test]
fn a_throttle_has_an_option_of_its_own() {
    let sandbox = cluster(SIX_RUNS);
    submit(&sandbox, "-- --array=0-5%2").exits(2).says(&["--max-running"]);
    submit(&sandbox, "--max-running 2").exits(0);
    assert!(sandbox.read("job-1").contains("\n#SBATCH --array=0-5%2\n"));
}

#[test]
fn submitting_again_asks_only_for_the_missing_runs() {
    let sandbox = cluster(SIX_RUNS);
    submit(&sandbox, "").exits(0).says(&["6 runs in 6 tasks"]);
    work(&sandbox, "^1 [134]").exits(1).says(&["3 runs did not finish"]);
    submit(&sandbox, "--max-array-size 2").exits(0).says(&["3 runs in 2 tasks"]);
    work(&sandbox, "^3 1").exits(1).says(&["1 runs did not finish"]);
    submit(&sandbox, "").exits(0);
    assert_eq!(sandbox.read("queue"), "5 0\n6 0\n");
    work(&sandbox, "none").exits(0);
    submit(&sandbox, "").exits(0).says(&["Job 7 writes the results"]);
    assert_eq!(sandbox.read("queue"), "7 0\n");
    sandbox.arz("study study.yaml --no-plots --out local").exits(0);
    assert_eq!(untimed(&sandbox, "out"), untimed(&sandbox, "local"));
}

#[test]
fn a_finer_run_is_computed_once_and_read_by_every_task() {
    let sandbox = cluster(&SIX_RUNS.replace("case.yaml", "example-5.5"));
    let references = || -> Vec<String> {
        let names = sandbox.list("out/.arz-runs").into_iter().filter(|name| name.ends_with(".reference"));
        names.map(|name| format!("out/.arz-runs/{name}")).collect()
    };
    submit(&sandbox, "").exits(0).says(&["Job 1 computes 2 shared references"]);
    assert!(sandbox.read("calls").lines().nth(1).unwrap().contains("--dependency=afterany:1"));
    work(&sandbox, "^2 [1-4]").exits(1);
    assert_eq!(references().len(), 2);
    assert!(!submit(&sandbox, "").exits(0).says(&["4 runs"]).out.contains("references"));
    work(&sandbox, "none").exits(0);
    assert!(references().is_empty());
    sandbox.arz("study study.yaml --no-plots --out local").exits(0);
    assert_eq!(untimed(&sandbox, "out"), untimed(&sandbox, "local"));

    // What the tasks report is what the files hold, unless a file is cut short.
    submit(&sandbox, "--set end_time=0.01").exits(0);
    work(&sandbox, "^[78] ").exits(0);
    sandbox.write(&references()[0], "-a planted breakdown");
    sandbox.write(&references()[1], "+cut short");
    submit(&sandbox, "--set end_time=0.01").exits(0);
    work(&sandbox, "none").exits(0);
    assert_eq!(sandbox.rows("out/results.csv").iter().filter(|row| row.text("l1_rho").is_empty()).count(), 3);
    assert!(sandbox.read("out/report.md").contains("a planted breakdown"));
}

#[test]
fn the_array_shrinks_until_the_cluster_takes_it_and_its_collector() {
    // With a limit of 6 the array fits, but leaves no room for the collector.
    for (limit, tasks) in [(6, 3), (3, 1)] {
        let sandbox = cluster(SIX_RUNS);
        sandbox.write("limit", limit.to_string());
        submit(&sandbox, "").exits(0).says(&[&format!("6 runs in {tasks} tasks")]);
        assert_eq!(sandbox.read("queue").lines().count(), tasks + 1);
        work(&sandbox, "none").exits(0);
        assert_eq!(sandbox.rows("out/results.csv").len(), 6);
    }
    let sandbox = cluster(SIX_RUNS);
    sandbox.write("limit", "0");
    submit(&sandbox, "").exits(1).says(&["sbatch refused array.sh", "QOSMaxSubmitJobPerUserLimit"]);
}
