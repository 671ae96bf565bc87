//! When the system fails us, the exit is clean and no result is half written.

use std::process::{Child, Stdio};

use crate::harness::Sandbox;

const ENDLESS: &str = "run case.yaml --cells 2000 --set end_time=1e3 --set roads.0.periodic=true --set output_times=[0] --reference none --out out";

/// Starts a run that would take very long, and waits until it is writing.
fn start_endless(sandbox: &Sandbox) -> Child {
    let mut child = sandbox.command(ENDLESS).stderr(Stdio::null()).spawn().unwrap();
    while !sandbox
        .list("out")
        .iter()
        .any(|staging| sandbox.path(&format!("out/{staging}/solution.csv")).exists())
    {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn contents(sandbox: &Sandbox) -> Vec<(String, String)> {
    sandbox.list("out").into_iter().map(|name| (sandbox.read(&format!("out/{name}")), name)).collect()
}

#[test]
fn ctrl_c_leaves_the_earlier_results_whole() {
    let sandbox = Sandbox::new();
    sandbox.ok("run case.yaml");
    let (before, mut child) = (contents(&sandbox), start_endless(&sandbox));
    let second = sandbox.arz("run case.yaml --out out");
    sandbox.shell(&format!("kill -INT {}", child.id())).exits(0);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(contents(&sandbox) == before);
    second.exits(1).says(&["another arz"]);
}

#[test]
fn what_a_killed_run_leaves_is_cleared_by_the_next() {
    let sandbox = Sandbox::new();
    let mut child = start_endless(&sandbox);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(matches!(&sandbox.list("out")[..], [only] if only.starts_with(".arz-staging-")));
    // As version 0.1.0 left it.
    sandbox.write("out/.arz-staging/solution.csv", "time,road");
    let at_work = std::fs::File::open(sandbox.path("out")).unwrap();
    at_work.lock().unwrap();
    sandbox.arz("run case.yaml --out out").exits(1).says(&["another arz"]);
    assert_eq!(sandbox.list("out/.arz-staging"), ["solution.csv"]);
    at_work.unlock().unwrap();
    sandbox.ok("run case.yaml");
    assert_eq!(sandbox.list("out"), [".arz-files", "report.md", "solution.csv", "summary.json"]);
}

#[test]
fn a_write_that_fails_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("run case.yaml");
    let before = contents(&sandbox);
    // A cap on the size of files stands in for a full disk.
    sandbox
        .shell("ulimit -f 20; arz run case.yaml --cells 2000 --set end_time=0 --out out")
        .exits(1)
        .says(&["cannot write out/solution.csv"]);
    assert!(contents(&sandbox) == before);
}

#[test]
fn the_output_folder_is_checked_before_a_long_run() {
    let sandbox = Sandbox::new();
    sandbox
        .arz(&ENDLESS.replace("--out out", "--out case.yaml/out"))
        .exits(1)
        .says(&["cannot write in the output folder"]);
    sandbox.write("out/report.md", "my notes");
    sandbox.arz(ENDLESS).exits(2).says(&["report.md was not written by arz"]);
    assert_eq!(contents(&sandbox), [("my notes".to_owned(), "report.md".to_owned())]);
}

#[test]
fn earlier_results_are_replaced_and_other_files_kept() {
    let sandbox = Sandbox::new();
    sandbox.arz("run example-5.5 --cells 5 --out out").exits(0);
    sandbox.write("out/notes.txt", "mine");
    sandbox.write("out/report.md", "edited");
    sandbox.write("out/.arz-files", sandbox.read("out/.arz-files") + "0  ../case.yaml\n");
    sandbox.arz("verify example-5.5 out/solution.csv --out out").exits(2).says(&["would be removed"]);
    sandbox.ok("compare case.yaml").says(&["kept as"]);
    assert_eq!(
        sandbox.list("out"),
        [".arz-files", "comparison.csv", "comparison.tex", "notes.txt", "report.md", "report.md.edited-1"]
    );
    assert_eq!(sandbox.read("out/report.md.edited-1"), "edited");
    assert_eq!(sandbox.list(""), ["case.yaml", "out"], "a manifest reaches nothing outside its folder");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    for line in ["cases", "schema", "completions bash", "run case.yaml --out out"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            sandbox.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
    assert_eq!(sandbox.solution().len(), 40);
}
