//! Runs that start from an earlier solution.

use crate::harness::{Row, Sandbox, column, largest_difference};

const START: &str = "--set 'roads.*.initial={file: first.csv}' --set end_time=0 --reference none";

fn keep(sandbox: &Sandbox, line: &str) -> Vec<Row> {
    sandbox.ok(line);
    sandbox.write("first.csv", sandbox.read("out/solution.csv"));
    sandbox.solution()
}

fn vehicles(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.number("rho") * row.number("dx")).sum()
}

#[test]
fn it_takes_each_roads_averages_at_the_last_time_or_the_one_named() {
    let sandbox = Sandbox::new();
    let rows = keep(&sandbox, "run lane-drop --cells 30 --set output_times=[5]");
    for (change, due) in [("", &rows[60..]), ("--set roads.*.initial.time=5", &rows[..60])] {
        sandbox.ok(&format!("run lane-drop --cells 30 {START} {change}"));
        for name in ["rho", "v"] {
            assert!(
                largest_difference(&column(&sandbox.solution(), name), &column(due, name)) < 1e-12,
                "{change}"
            );
        }
        sandbox.ok(&format!("run lane-drop --cells 47 {START} {change}"));
        assert!((vehicles(&sandbox.solution()) / vehicles(due) - 1.0).abs() < 1e-14);
    }
    sandbox.refuses(
        &format!("run lane-drop {START} --set roads.*.initial.time=6"),
        &["no rows at t = 6", "nearest is 5"],
    );
    sandbox.refuses(
        &format!("run lane-drop {START} --set roads.narrow.domain=[0,1100]"),
        &["must cover 0 to 1100"],
    );
    sandbox.refuses(&format!("run case.yaml {START}"), &["no rows for this road"]);
}

#[test]
fn a_first_order_run_in_two_halves_is_the_whole_run() {
    let sandbox = Sandbox::new();
    let run = "run relaxing-wave --variant godunov --reference none";
    let whole = keep(&sandbox, &format!("{run} --set output_times=[0.1]"));
    let reply = sandbox
        .ok(&format!("{run} --set 'roads.0.initial={{file: first.csv, time: 0.1}}' --set end_time=0.1"));
    assert!(largest_difference(&column(&sandbox.solution(), "rho"), &column(&whole[80..], "rho")) < 1e-13);
    assert!(!reply.err.contains("warning"), "{}", reply.err);
}

#[test]
fn vacuum_and_another_law_do_not_stop_it() {
    let sandbox = Sandbox::new();
    let rows = keep(&sandbox, "exact case.yaml --set roads.0.initial.1.rho=0");
    assert_eq!(rows[39].text("v"), "");
    sandbox.ok(&format!("run case.yaml {START} --set model.gamma=1")).says(&["so w is not used"]);
    assert!(largest_difference(&column(&sandbox.solution()[..20], "v"), &column(&rows[..20], "v")) < 1e-12);
}

/// Alone, the middle road is covered by its neighbours' points, and such a file has always been interpolated.
#[test]
fn the_roads_of_a_case_agree_on_what_a_file_is() {
    let sandbox = Sandbox::new();
    sandbox.write("first.csv", "road,x,dx,rho,v\na,0.5,1,0.1,1\nb,1.5,1,0.9,1\nc,2.5,1,0.1,1\n");
    for (ids, due) in [(&["b"][..], 0.7), (&["b", "a", "c"], 0.9)] {
        let road = |id: &&str| {
            let from = id.as_bytes()[0] - b'a';
            format!(
                "- {{id: {id}, domain: [{from}, {}], cells: 1, initial: {{file: first.csv}}}}\n",
                from + 1
            )
        };
        sandbox.write(
            "roads.yaml",
            format!(
                "model: {{gamma: 1, v_ref: 1}}\nend_time: 0\nroads:\n{}",
                ids.iter().map(road).collect::<String>()
            ),
        );
        sandbox.ok("run roads.yaml");
        assert!((sandbox.solution()[0].number("rho") - due).abs() < 1e-14, "{ids:?}");
    }
}
