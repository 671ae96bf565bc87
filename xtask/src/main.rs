//! Project tasks. They only call cargo, `arz` and the project's scripts.

mod install;
mod python;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const HELP: &str = "\
Usage: cargo xtask TASK

  reproduce-paper [OPTIONS]  write reports/ with the optimised arz; --check compares instead
  bench-peer [DIR]           time arz beside PyClaw, which is installed in DIR (default: target/peer)
  test-slurm                 send a study through a one-node Slurm that the task starts
  test-python                build the wheel, and run its tests and examples in a fresh environment
  bench-python               time the Python package beside the Rust library
  test-install               install arz with cargo and with pip, in two ways each, and run each in an empty folder";

/// A task's exit status, when it is not 0.
type Outcome<T = ()> = Result<T, u8>;

fn root() -> &'static Path {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR"));
    manifest.parent().unwrap_or(manifest)
}

fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), |folder| root().join(folder))
}

fn fail(message: impl std::fmt::Display) -> u8 {
    eprintln!("error: {message}");
    1
}

fn run(command: &mut Command) -> Outcome {
    let status =
        command.status().map_err(|error| fail(format!("cannot run {:?}: {error}", command.get_program())))?;
    if status.success() { Ok(()) } else { Err(status.code().map_or(1, |code| code as u8)) }
}

/// Does `work` with a new folder outside the checkout.
fn in_scratch(work: impl FnOnce(&Path) -> Outcome) -> Outcome {
    let scratch = std::env::temp_dir().join(format!("arz-install-{}", std::process::id()));
    std::fs::create_dir(&scratch).map_err(fail)?;
    let outcome = work(&scratch);
    std::fs::remove_dir_all(&scratch).map_err(fail)?;
    outcome
}

fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

fn program(folder: &Path) -> PathBuf {
    folder.join(format!("arz{}", std::env::consts::EXE_SUFFIX))
}

/// Builds the optimised `arz`.
fn arz() -> Outcome<PathBuf> {
    run(cargo()
        .args(["build", "--release", "--package", "arz-studies", "--bin", "arz", "--target-dir"])
        .arg(target()))?;
    Ok(program(&target().join("release")))
}

fn reproduce_paper(options: &[String]) -> Outcome {
    let mut command = Command::new(arz()?);
    command.arg("reproduce-paper").args(options);
    if !options.iter().any(|option| option.starts_with("--out")) {
        command.current_dir(root());
    }
    run(&mut command)
}

fn bench_peer(folder: PathBuf) -> Outcome {
    let (arz, folder) = (arz()?, std::path::absolute(folder).map_err(fail)?);
    run(Command::new("bash").arg(root().join("xtask/peer/setup.sh")).arg(&folder))?;
    run(Command::new(folder.join("venv/bin/python"))
        .current_dir(&folder)
        .arg("compare.py")
        .arg(arz)
        .arg("results"))?;
    println!("The table, the plot and every point are in {}.", folder.join("results").display());
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match (arguments.first().map(String::as_str), arguments.get(1..).unwrap_or_default()) {
        (Some("reproduce-paper"), options) => reproduce_paper(options),
        (Some("bench-peer"), []) => bench_peer(target().join("peer")),
        (Some("bench-peer"), [folder]) if !folder.starts_with('-') => bench_peer(folder.into()),
        (Some("test-slurm"), []) => arz().and_then(|arz| {
            run(Command::new("bash").arg(root().join("xtask/scripts/slurm-test.sh")).arg(arz))
        }),
        (Some("test-install"), []) => install::test(),
        (Some("test-python"), []) => python::test(),
        (Some("bench-python"), []) => python::bench(),
        (None | Some("help" | "--help" | "-h"), _) => {
            println!("{HELP}");
            Ok(())
        }
        _ => {
            eprintln!("{HELP}");
            Err(2)
        }
    };
    ExitCode::from(outcome.err().unwrap_or(0))
}
