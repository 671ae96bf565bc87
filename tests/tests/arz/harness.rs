use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const ARZ: &str = env!("CARGO_BIN_EXE_arz-under-test");

/// A fan and a contact, on a mesh small enough for any test.
pub const RIEMANN: &str = "model: {gamma: 2, v_ref: 0.9}\nend_time: 0.2\nroads:\n  - id: main\n    domain: [0, 1]\n    cells: 40\n    \
    initial:\n      - {until: 0.5, rho: 0.8, v: 0.1}\n      - {rho: 0.5, v: 0.2}\n";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub struct Sandbox(tempfile::TempDir);

pub struct Reply {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Reply {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Self { status: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}\n{}", self.out, self.err);
        self
    }

    /// Each phrase is on standard output or standard error.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        for phrase in phrases {
            assert!(
                self.out.contains(phrase) || self.err.contains(phrase),
                "no {phrase:?} in:\n{}\n{}",
                self.out,
                self.err
            );
        }
        self
    }
}

/// A row of a CSV file.
#[derive(Clone, Debug, PartialEq)]
pub struct Row(pub BTreeMap<String, String>);

impl Row {
    #[track_caller]
    pub fn text(&self, column: &str) -> &str {
        self.0.get(column).unwrap_or_else(|| panic!("no column {column} in {self:?}"))
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }
}

pub fn column(rows: &[Row], name: &str) -> Vec<f64> {
    rows.iter().map(|row| row.number(name)).collect()
}

/// NaN if any difference is, so that no tolerance passes it.
#[track_caller]
pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert!(a.len() == b.len() && !a.is_empty(), "{} values against {}", a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

#[test]
fn a_nan_is_the_largest_difference() {
    assert_eq!(largest_difference(&[1.0, 5.0], &[2.0, 8.0]), 3.0);
    for values in [[f64::NAN, 5.0], [5.0, -f64::NAN]] {
        assert!(largest_difference(&values, &[0.0; 2]).is_nan());
    }
}

impl Sandbox {
    /// A folder that holds [`RIEMANN`] as `case.yaml`.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("case.yaml", RIEMANN);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in a folder, in order; none if there is no such folder.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(ARZ);
        command.current_dir(self.0.path()).args(shlex::split(line).unwrap());
        command
    }

    pub fn arz(&self, line: &str) -> Reply {
        Reply::of(&mut self.command(line))
    }

    /// Runs a shell script, in which `arz` is the program under test and `bin/` comes first on the path.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Reply {
        if !self.path("bin/arz").exists() {
            std::fs::create_dir_all(self.path("bin")).unwrap();
            std::os::unix::fs::symlink(ARZ, self.path("bin/arz")).unwrap();
        }
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap_or_default());
        Reply::of(Command::new("sh").current_dir(self.0.path()).env("PATH", path).args(["-c", script]))
    }

    /// Runs a command that must succeed, without plots, into `out`.
    #[track_caller]
    pub fn ok(&self, line: &str) -> Reply {
        self.arz(&format!("{line} --no-plots --out out")).exits(0)
    }

    /// Runs a command that must be refused in these words, and write nothing.
    #[track_caller]
    pub fn refuses(&self, line: &str, phrases: &[&str]) {
        self.arz(&format!("{line} --out refused")).exits(2).says(phrases);
        assert!(!self.path("refused").exists(), "{line} left a folder");
    }

    /// At least one, so that what holds of all rows holds of some.
    #[track_caller]
    pub fn rows(&self, name: &str) -> Vec<Row> {
        let text = self.read(name);
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let headings = reader.headers().unwrap().clone();
        let row = |record: csv::StringRecord| {
            Row(headings.iter().zip(&record).map(|(a, b)| (a.to_owned(), b.to_owned())).collect())
        };
        let rows: Vec<Row> = reader.records().map(|record| row(record.unwrap())).collect();
        assert!(!rows.is_empty(), "{name} has no rows");
        rows
    }

    pub fn solution(&self) -> Vec<Row> {
        self.rows("out/solution.csv")
    }

    pub fn summary(&self) -> Value {
        serde_json::from_str(&self.read("out/summary.json")).unwrap()
    }

    /// A number in the summary, by a path such as `/balance/rho`.
    #[track_caller]
    pub fn figure(&self, pointer: &str) -> f64 {
        self.summary()
            .pointer(pointer)
            .and_then(Value::as_f64)
            .unwrap_or_else(|| panic!("no number at {pointer}"))
    }

    pub fn copy_examples(&self) {
        for folder in ["examples", "examples/detectors", "tests/formats"] {
            for path in std::fs::read_dir(root().join(folder))
                .unwrap()
                .map(|entry| entry.unwrap().path())
                .filter(|path| path.is_file())
            {
                self.write(
                    &format!("{folder}/{}", path.file_name().unwrap().display()),
                    std::fs::read(&path).unwrap(),
                );
            }
        }
    }
}
