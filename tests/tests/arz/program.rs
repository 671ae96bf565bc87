//! `verify --run`, and `verdict.json`.

use serde_json::Value;

use crate::harness::{Reply, Sandbox};

/// Judges a shell script, whose arguments are the cells and the file.
fn judge(sandbox: &Sandbox, script: &str, options: &str) -> (Reply, Value) {
    sandbox.write("my code;1.sh", script);
    let line = format!(
        "arz verify shock --run \"sh 'my code;1.sh' {{cells}} {{out}}\" {options} --no-plots --out out"
    );
    (sandbox.shell(&line), serde_json::from_str(&sandbox.read("out/verdict.json")).unwrap())
}

#[test]
fn it_runs_each_mesh_and_writes_the_verdict() {
    let sandbox = Sandbox::new();
    for (changes, passes) in [("", true), ("--set end_time=0.8", false)] {
        let script = format!(
            "arz run shock --variant godunov --cells $1 {changes} --no-plots && cp arz-out/solution.csv \"$2\""
        );
        let (reply, verdict) = judge(&sandbox, &script, "--cells 80,40");
        reply.exits(i32::from(!passes)).says(&["the file for 40 cells", "the file for 80 cells"]);
        assert_eq!((&verdict["format"], &verdict["passed"]), (&1.into(), &passes.into()));
        let checks = verdict["checks"].as_array().unwrap();
        assert_eq!(checks.iter().any(|check| check["status"] == "fail"), !passes);
        assert!(checks.iter().any(|check| check["name"] == "conservation" && check["message"].is_string()));
    }
}

#[test]
fn a_crash_a_missing_file_and_a_time_limit_come_with_the_last_output() {
    let sandbox = Sandbox::new();
    for (script, options, cause) in [
        ("seq 5000; echo last words >&2; exit 7", "", "exit status: 7"),
        ("echo last words", "", "wrote no file"),
        ("echo last words; sleep 600", "--time-limit 2", "time limit of 2 s"),
    ] {
        let (reply, verdict) = judge(&sandbox, script, options);
        assert!(reply.exits(1).says(&[cause, "last words"]).err.len() < 2000);
        assert_eq!((&verdict["passed"], &verdict["checks"][0]["name"]), (&false.into(), &"program".into()));
    }
}

#[test]
fn a_file_that_cannot_be_read_leaves_no_pass_behind() {
    let (reply, verdict) = judge(&Sandbox::new(), "echo words > \"$2\"", "");
    reply.exits(2);
    assert_eq!(verdict["passed"], false);
}

#[test]
fn a_command_that_cannot_work_is_refused() {
    let sandbox = Sandbox::new();
    for (command, reason) in [
        ("solve {cells} > {out}", "no shell"),
        ("solve {cells}", "needs {out}"),
        ("./no-such-program {cells} {out}", "cannot start"),
    ] {
        sandbox.refuses(&format!("verify shock --run '{command}'"), &[reason]);
    }
}
