//! Trying both ways of installing, outside the checkout.

use std::path::Path;
use std::process::Command;

use crate::{Outcome, cargo, fail, program, root, run, target};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Installs the last commit from a git URL, and then from the two packages.
pub fn test() -> Outcome {
    let scratch = std::env::temp_dir().join(format!("arz-install-{}", std::process::id()));
    std::fs::create_dir(&scratch).map_err(fail)?;
    let outcome = from_git(&scratch).and_then(|()| from_packages(&scratch));
    std::fs::remove_dir_all(&scratch).map_err(fail)?;
    outcome
}

fn from_git(scratch: &Path) -> Outcome {
    install(scratch, "git", &["--git", &format!("file://{}", root().display()), "--locked", "arz-studies"])
}

fn from_packages(scratch: &Path) -> Outcome {
    run(cargo()
        .args([
            "package",
            "--no-verify",
            "--package",
            "arz-solver",
            "--package",
            "arz-studies",
            "--target-dir",
        ])
        .arg(target()))?;
    for name in ["arz-solver", "arz-studies"] {
        run(Command::new("tar")
            .current_dir(scratch)
            .arg("-xzf")
            .arg(target().join(format!("package/{name}-{VERSION}.crate"))))?;
    }
    // The solver's package stands in for the published crate.
    let solver = scratch.join(format!("arz-solver-{VERSION}"));
    let patch = format!("patch.crates-io.arz-solver.path='{}'", solver.display());
    install(scratch, "packages", &["--path", &format!("arz-studies-{VERSION}"), "--config", &patch])
}

/// Installs, and has the installed program write the report in an empty folder, with an empty environment.
fn install(scratch: &Path, way: &str, source: &[&str]) -> Outcome {
    let (home, empty) = (scratch.join(way), scratch.join(format!("{way}-empty")));
    run(cargo()
        .current_dir(scratch)
        .arg("install")
        .args(source)
        .arg("--root")
        .arg(&home)
        .arg("--target-dir")
        .arg(scratch.join("build")))?;
    std::fs::create_dir(&empty).map_err(fail)?;
    for arguments in ["reproduce-paper", "run example-5.2 --plot-format png"] {
        run(Command::new(program(&home.join("bin")))
            .env_clear()
            .current_dir(&empty)
            .args(arguments.split(' ')))?;
    }
    let claims = |folder: &Path| std::fs::read(folder.join("reports/claims.csv")).map_err(fail);
    if claims(&empty)? != claims(root())? {
        return Err(fail(format!("installed from {way}, arz gives other claims than reports/claims.csv")));
    }
    println!("Installed from {way}, arz reproduces reports/claims.csv in an empty folder.");
    Ok(())
}
