//! Building the wheel, and trying it in an environment of its own.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Outcome, cargo, fail, in_scratch, root, run, target};

/// A virtual environment.
pub struct Environment(PathBuf);

impl Environment {
    pub fn new(folder: PathBuf) -> Outcome<Self> {
        run(Command::new(if cfg!(windows) { "python" } else { "python3" })
            .args(["-m", "venv"])
            .arg(&folder))?;
        Ok(Self(folder))
    }

    /// The folder of its programs.
    pub fn programs(&self) -> PathBuf {
        self.0.join(if cfg!(windows) { "Scripts" } else { "bin" })
    }

    /// Its interpreter, at work outside the checkout.
    pub fn python(&self) -> Command {
        let mut command = Command::new(self.programs().join("python"));
        command.current_dir(&self.0).env("PYTHONDONTWRITEBYTECODE", "1");
        command
    }

    pub fn install(&self) -> Command {
        let mut command = self.python();
        command.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]);
        command
    }

    /// One with the tools, and with the checkout's wheel.
    pub fn with_wheel(scratch: &Path) -> Outcome<Self> {
        let (environment, wheels) = (Self::new(scratch.join("wheel"))?, scratch.join("wheels"));
        run(environment.install().arg("--requirement").arg(root().join("python/requirements.txt")))?;
        let mut maturin = Command::new(environment.programs().join("maturin"));
        run(maturin.current_dir(root()).args(["build", "--release", "--out"]).arg(&wheels))?;
        let built: Vec<PathBuf> =
            wheels.read_dir().map_err(fail)?.flatten().map(|entry| entry.path()).collect();
        match &built[..] {
            [wheel] if wheel.to_string_lossy().contains("-abi3-") => run(environment.install().arg(wheel))?,
            _ => return Err(fail(format!("there should be one abi3 wheel, and there are {built:?}"))),
        }
        Ok(environment)
    }
}

/// Runs the package's tests and its two examples.
pub fn test() -> Outcome {
    in_scratch(|scratch| {
        let environment = Environment::with_wheel(scratch)?;
        // The other modes would put the checkout's own `arz` on the path.
        let pytest = ["-m", "pytest", "--quiet", "--import-mode=importlib", "-p", "no:cacheprovider"];
        let tests = ["python/tests", "examples/test_numpy_solver.py"].map(|path| root().join(path));
        run(environment.python().args(pytest).args(tests))?;
        run(environment.python().args([
            "-m",
            "mypy.stubtest",
            "--concise",
            "--ignore-disjoint-bases",
            "--ignore-missing-stub",
            "arz._native",
        ]))?;
        run(environment.python().arg(root().join("examples/feedback.py")))
    })
}

pub fn bench() -> Outcome {
    in_scratch(|scratch| {
        let environment = Environment::with_wheel(scratch)?;
        run(cargo().args(["build", "--release", "--package", "arz-studies", "--example", "small_run"]))?;
        // Beside the script lies the package's source, which must not hide the installed one.
        let (script, rust) =
            (root().join("python/benchmark.py"), target().join("release/examples/small_run"));
        run(environment.python().arg("-I").arg(script).arg(rust))
    })
}
