//! Trying every way of installing, outside the checkout.

use std::path::Path;
use std::process::Command;

use crate::python::Environment;
use crate::{Outcome, cargo, fail, in_scratch, program, root, run, target};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Installs with cargo from a git URL and from the two packages, and with pip from the wheel and from a git URL. Such a
/// URL gives the last commit.
pub fn test() -> Outcome {
    in_scratch(|scratch| {
        let url = format!("file://{}", root().display());
        install(scratch, "git", &["--git", &url, "--locked", "arz-studies"])?;
        from_packages(scratch)?;
        try_python(scratch, "the wheel", &Environment::with_wheel(scratch)?)?;
        let environment = Environment::new(scratch.join("pip"))?;
        run(environment.install().arg(format!("git+{url}")).env("CARGO_TARGET_DIR", scratch.join("build")))?;
        try_python(scratch, "git with pip", &environment)
    })
}

fn try_python(scratch: &Path, way: &str, environment: &Environment) -> Outcome {
    run(environment
        .python()
        .args(["-c", "import arz; assert arz.verify('shock', arz.run('shock')).passed"]))?;
    try_program(scratch, way, &environment.programs())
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

fn install(scratch: &Path, way: &str, source: &[&str]) -> Outcome {
    let home = scratch.join(way);
    run(cargo()
        .current_dir(scratch)
        .arg("install")
        .args(source)
        .arg("--root")
        .arg(&home)
        .arg("--target-dir")
        .arg(scratch.join("build")))?;
    try_program(scratch, way, &home.join("bin"))
}

/// Has an installed program write the report in an empty folder, with an empty environment.
fn try_program(scratch: &Path, way: &str, programs: &Path) -> Outcome {
    let empty = scratch.join(format!("{way}-empty"));
    std::fs::create_dir(&empty).map_err(fail)?;
    for arguments in ["reproduce-paper", "run example-5.2 --plot-format png"] {
        run(Command::new(program(programs)).env_clear().current_dir(&empty).args(arguments.split(' ')))?;
    }
    let claims = |folder: &Path| std::fs::read(folder.join("reports/claims.csv")).map_err(fail);
    if claims(&empty)? != claims(root())? {
        return Err(fail(format!("installed from {way}, arz gives other claims than reports/claims.csv")));
    }
    println!("Installed from {way}, arz reproduces reports/claims.csv in an empty folder.");
    Ok(())
}
