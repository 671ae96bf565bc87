//! `cargo xtask test-slurm` uses the real thing. Here stand-ins log the calls, and the tests run the scripts.

use crate::harness::Sandbox;
use crate::study::untimed;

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
