//! Ratios that need the whole program: a study on one thread against two, and loading large data files.
//! The two sides are timed in turn, and the median of the paired ratios is shown.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use arz_studies::Case;

const STUDY: &str = "case: example-5.2\nvary:\n  model.gamma: [0, 0.5, 1, 2, 3]\n  scheme.variant: [bp-oedg, nonbp-oedg, bpdg, dg]\n  \
    scheme.degree: [1, 2]\n  cells: [50, 100, 150, 200, 300]\n";

fn compare(name: &str, first: impl Fn(), second: impl Fn()) {
    let time = |work: &dyn Fn()| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    let mut pairs: Vec<(f64, f64)> = (0..11).map(|_| (time(&first), time(&second))).collect();
    pairs.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let [low, (a, b), high] = [2, 5, 8].map(|place| pairs[place]);
    println!(
        "{name:<50} {:>6.2}  ({:.2} to {:.2})  {a:.3} s / {b:.3} s",
        a / b,
        low.0 / low.1,
        high.0 / high.1
    );
}

fn study(folder: &Path, threads: &str) {
    let out = tempfile::tempdir_in(folder).expect("the folder is writable");
    let mut command = Command::new(env!("CARGO_BIN_EXE_arz"));
    command.arg("study").arg(folder.join("study.yaml")).arg("--out").arg(out.path()).args([
        "--quiet",
        "--threads",
        threads,
    ]);
    assert!(command.stdout(Stdio::null()).status().is_ok_and(|status| status.success()));
}

fn main() -> std::io::Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    std::fs::write(folder.join("study.yaml"), STUDY)?;
    compare("a study of 200 small runs, one thread / two", || study(folder, "1"), || study(folder, "2"));

    for rows in [100_000, 1_000_000] {
        let mut table = String::from("x,rho,v\n");
        for x in (0..=rows).map(|row| f64::from(row) / f64::from(rows)) {
            let _ = writeln!(table, "{x:.9},{:.9},{:.9}", 0.4 + 0.2 * x * (1.0 - x), 0.5 - 0.1 * x);
        }
        std::fs::write(folder.join(format!("{rows}.csv")), table)?;
        let road = format!("{{domain: [0, 1], cells: 100, initial: {{file: {rows}.csv}}}}");
        std::fs::write(
            folder.join(format!("{rows}.yaml")),
            format!("model: {{gamma: 2, v_ref: 1}}\nend_time: 0\nroads: [{road}]\n"),
        )?;
    }
    let load = |rows: u32| assert!(Case::load(folder.join(format!("{rows}.yaml")), &[]).is_ok());
    compare("loading 1,000,000 rows / 100,000", || load(1_000_000), || load(100_000));
    Ok(())
}
