//! The files of `tests/formats/`, which numpy and scipy wrote, and other forms that solutions take.

use crate::harness::{Sandbox, column, largest_difference};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_examples();
    sandbox
}

/// The errors of a file, as text.
fn errors(sandbox: &Sandbox, file: &str, phrases: &[&str]) -> [String; 4] {
    sandbox.ok(&format!("verify shock {file}")).says(phrases);
    let rows = sandbox.rows("out/convergence.csv");
    ["cells", "l1_rho", "linf_rho", "l1_v"].map(|name| rows[0].text(name).to_owned())
}

/// x, ρ and v of `table.csv`, written anew under a header.
fn rewritten(sandbox: &Sandbox, header: &str, line: impl Fn(f64, f64, f64) -> String) {
    let rows = sandbox.rows("tests/formats/table.csv");
    let lines = rows.iter().map(|row| line(row.number("x"), row.number("rho"), row.number("v")) + "\n");
    sandbox.write("a.csv", format!("{header}\n{}", lines.collect::<String>()));
}

#[test]
fn every_format_gives_the_numbers_of_the_csv_file() {
    let sandbox = sandbox();
    let plain = errors(&sandbox, "tests/formats/table.csv", &["a table; with x, rho, v; 32 cell averages"]);
    assert!(plain.iter().all(|error| error.parse::<f64>().unwrap() > 0.0));
    let files = [
        ("table.csv.gz", true, "a table"),
        ("bare.txt --columns x,rho,v", true, "without a header"),
        ("bare.txt --columns _,rho,_", false, "since there is no x"),
        ("matrix.txt", false, "a time in each row, since it then starts with the initial data"),
        ("density.npy", false, "a numpy array"),
        ("single.npy", false, "a numpy array"),
        ("table.npy --columns x,rho,v", true, "a numpy array"),
        ("matrix.npy", false, "a time in each column"),
        ("matrix.npy --time-axis 1", false, "as asked"),
        ("vectors.npz", true, "a numpy archive"),
        ("matrices.npz", true, "row 5 of 5 is at t = 0.4"),
        ("vectors.mat", true, "left unread: `title`"),
        ("matrices.mat", true, "v from `u`"),
        ("struct.mat --name rho=r", true, "rho from `run.r`"),
        ("version-7.3.mat", true, "a MATLAB 7.3 file, as a matrix with a time in each row"),
    ];
    for (file, has_v, reading) in files {
        let mut expected = plain.clone();
        expected[3].retain(|_| has_v);
        assert_eq!(errors(&sandbox, &format!("tests/formats/{file}"), &[reading]), expected, "{file}");
    }
    for name in sandbox
        .list("tests/formats")
        .iter()
        .filter(|name| !["table.csv", "write.py"].contains(&name.as_str()))
    {
        assert!(files.iter().any(|file| file.0.split(' ').next() == Some(name)), "{name} is not tested");
    }
}

#[test]
fn what_is_unclear_is_listed_with_the_option_that_settles_it() {
    let sandbox = sandbox();
    for (file, phrases) in [
        ("bare.txt", &["32 by 3", "--columns x,rho,v", "--time-axis"][..]),
        ("struct.mat", &["`run.r` (32)", "--name rho=NAME"]),
        ("vectors.npz --name rho=r", &["nothing named `r`", "`rho` (32)"]),
        ("table.npy --columns x,rho", &["2 columns are named", "32 by 3"]),
    ] {
        sandbox.refuses(&format!("verify shock tests/formats/{file}"), phrases);
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let sandbox = sandbox();
    for name in
        ["table.csv.gz", "density.npy", "vectors.npz", "vectors.mat", "matrices.mat", "version-7.3.mat"]
    {
        let bytes = std::fs::read(sandbox.path(&format!("tests/formats/{name}"))).unwrap();
        sandbox.write(name, &bytes[..bytes.len() * 4 / 5]);
        sandbox.refuses(&format!("verify shock {name}"), &[name, "damaged"]);
    }
}

#[test]
fn a_matrix_gives_a_case_its_start_and_its_ends() {
    let (sandbox, file) = (sandbox(), "{file: tests/formats/matrices.mat");
    let run = |changes: &str| {
        sandbox.ok(&format!("run shock --variant godunov --cells 32 --reference none {changes}"));
        column(&sandbox.solution(), "rho")
    };
    let last = column(&sandbox.rows("tests/formats/table.csv"), "rho");
    let restarted = run(&format!("--set end_time=0 --set 'roads.0.initial={file}, time: 0.4}}'"));
    assert!(largest_difference(&restarted, &last) < 1e-12);
    // The first column has the left state at all times, and that fills an emptier road.
    let filled = run(&format!("--set 'roads.0.initial={{rho: 0.1, v: 0.42}}' --set 'roads.0.left={file}}}'"));
    assert!((filled[0] - last[0]).abs() < 1e-2 && (filled[31] - 0.1).abs() < 1e-12, "{filled:?}");
}

#[test]
fn a_matrix_is_not_stretched_to_fit() {
    let sandbox = sandbox();
    let end = "--set 'roads.0.domain=[-1, 1]' --set 'roads.0.left={file: tests/formats/matrices.mat}'";
    sandbox.refuses(&format!("run shock {end}"), &["does not reach -1"]);
    let matrix = sandbox.read("tests/formats/matrix.txt");
    sandbox.write(
        "a.txt",
        matrix.lines().enumerate().map(|(row, line)| format!("{row} {line}\n")).collect::<String>(),
    );
    sandbox.refuses("verify shock a.txt --time-axis 0", &["as times or row numbers do"]);
}

#[test]
fn each_measure_of_speed_is_checked() {
    let sandbox = sandbox();
    let plain: f64 = errors(&sandbox, "tests/formats/table.csv", &[])[3].parse().unwrap();
    type Measure = fn(f64, f64) -> f64;
    let measures: [(&str, Measure, &str); 4] = [
        ("u", |_, v| v, "v from `u`"),
        ("w", |rho, v| v + rho * rho / 2.0, "taken for v + p"),
        ("y", |rho, v| rho * (v + rho * rho / 2.0), "taken for ρ(v + p)"),
        ("y", |rho, v| rho * (v - 0.5 + rho * rho / 2.0), "taken for ρ(v − V(ρ))"),
    ];
    for (name, measure, reading) in measures {
        rewritten(&sandbox, &format!("x,rho,{name},cfl"), |x, rho, v| {
            format!("{x},{rho},{},1", measure(rho, v))
        });
        let error: f64 = errors(&sandbox, "a.csv", &[reading, "left unread: `cfl`"])[3].parse().unwrap();
        assert!((error - plain).abs() < 1e-12, "{name}");
        rewritten(&sandbox, &format!("x,rho,{name}"), |x, rho, _| format!("{x},{rho},-5"));
        sandbox.arz("verify shock a.csv --no-plots").exits(1).says(&["v ≥ v_min"]);
    }
    rewritten(&sandbox, "x,rho,v,w", |x, rho, v| format!("{x},{rho},{v},{}", v + rho));
    sandbox.arz("verify shock a.csv --no-plots").exits(1).says(&["FAIL (columns)"]);
}

#[test]
fn a_blow_up_fails_however_it_is_spelt() {
    let sandbox = sandbox();
    for spelling in ["", "-nan(ind)", "*****", "Inf"] {
        rewritten(&sandbox, "x,rho,v\n% a comment", |x, rho, v| match x < 0.9 {
            true => format!("{x},{rho},{v}"),
            false => format!("{x},{spelling},{v}"),
        });
        sandbox.arz("verify shock a.csv --no-plots").exits(1).says(&["NaN or infinite"]);
    }
}

#[test]
fn points_on_the_ends_are_recognised() {
    let sandbox = Sandbox::new();
    for (points, reading) in [(21, "last point repeats its first"), (20, "since x lies on an end")] {
        let row = |x: f64| format!("{x},{}\n", 0.4 + 0.2 * (std::f64::consts::TAU * x).sin());
        sandbox.write(
            "a.csv",
            format!("x,rho\n{}", (0..points).map(|j| row(f64::from(j) / 20.0)).collect::<String>()),
        );
        sandbox.ok("verify nonlinear-wave a.csv --set end_time=0").says(&[reading]);
        let row = &sandbox.rows("out/convergence.csv")[0];
        assert!(row.number("l1_rho") < 1e-14 && (row.number("dx") - 0.05).abs() < 1e-15, "{row:?}");
    }
}

#[test]
fn a_clawpack_frame_is_read_either_way() {
    let sandbox = sandbox();
    let plain: f64 = errors(&sandbox, "tests/formats/table.csv", &[])[3].parse().unwrap();
    let head = "1 patch_number\n1 AMR_level\n32 mroad\n0.0 roadlow\n0.03125 droad\n";
    for (is_v, reading) in [(true, "taken for v."), (false, "taken for ρ(v + p)")] {
        rewritten(&sandbox, head, |_, rho, v| {
            format!("{rho} {}", if is_v { v } else { rho * (v + rho * rho / 2.0) })
        });
        sandbox.write("fort.q0001", sandbox.read("a.csv"));
        let error: f64 = errors(&sandbox, "fort.q0001", &[reading])[3].parse().unwrap();
        assert!((error - plain).abs() < 1e-12);
    }
}
