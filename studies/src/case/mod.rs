//! Cases: a problem and a scheme, from a YAML file or built in.

mod build;
pub(crate) mod builtin;
pub(crate) mod change;
mod constants;
mod context;
pub(crate) mod equations;
mod files;
pub(crate) mod form;
pub(crate) mod formulas;
pub(crate) mod ids;
pub(crate) mod jamiton;
pub(crate) mod manufactured;
pub(crate) mod model_spec;
mod network;
mod pieces;
mod restart;
pub(crate) mod road;
pub(crate) mod series;
pub(crate) mod spec;
mod states;
pub(crate) mod values;
mod warnings;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use arz_solver::{DataRange, Preset, Problem, Settings, Simulation, Variant};

use self::change::Change;
use self::files::Files;
use self::formulas::Formulas;
use self::road::Origin;
use self::series::Series;
use self::spec::CaseSpec;
use crate::error::{Error, Result, bad_input};
use crate::input::decode::decode;
use crate::input::yaml::{self, Document};
use crate::text::{excerpt, nearest, short};

/// A case file, from which cases are made by changing keys.
#[derive(Clone)]
pub(crate) struct Source {
    document: Arc<Document>,
    /// Its name in reports.
    pub name: String,
    /// The file, unless the case is built in.
    pub path: Option<PathBuf>,
    files: Arc<Files>,
    /// Changes that come before those of each case.
    pub changes: Vec<Change>,
    pub simd: bool,
}

impl Source {
    /// Opens a file, found from `folder`, or else the built-in case of that name.
    pub fn open(name: &Path, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        if !path.exists() || path.is_dir() {
            return name.to_str().and_then(Self::builtin).unwrap_or_else(|| {
                let name = name.to_string_lossy();
                let guess = nearest(&name, builtin::ALL.iter().map(|case| case.0));
                let hint = guess.map_or(String::new(), |guess| format!("; did you mean `{guess}`?"));
                Err(bad_input!(
                    "{} is neither a file nor one of the built-in cases that `arz cases` lists{hint}",
                    excerpt(&path.to_string_lossy(), 200)
                ))
            });
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self::new(Document::read(&path)?, name, Some(path)))
    }

    pub fn builtin(name: &str) -> Option<Result<Self>> {
        let document = Document::parse(name.to_owned(), builtin::text(name)?.to_owned());
        Some(document.map(|document| Self::new(document, name.to_owned(), None)))
    }

    fn new(document: Document, name: String, path: Option<PathBuf>) -> Self {
        let folder = path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).to_owned();
        Self {
            document: Arc::new(document),
            name,
            path,
            files: Arc::new(Files::new(folder)),
            changes: Vec::new(),
            simd: true,
        }
    }

    pub fn case(&self, changes: &[Change]) -> Result<Case> {
        let mut value = std::borrow::Cow::Borrowed(&self.document.value);
        let changes = [&self.changes, changes].concat();
        let source = Self { changes: changes.clone(), ..self.clone() };
        for change in &changes {
            change.apply(value.to_mut()).map_err(|error| error.within(&self.document.label))?;
        }
        let built = yaml::typed(&value).and_then(|spec| build::build(source, spec));
        let mut case = built.map_err(|fault| match self.document.explain(fault) {
            Error::BadInput(message) if !changes.is_empty() => {
                let last = (0..changes.len())
                    .filter(|&i| changes[i + 1..].iter().all(|later| later.key != changes[i].key));
                let shown: Vec<String> = last
                    .map(|i| format!("{} = {}", changes[i].key, change::show(&changes[i].value)))
                    .collect();
                bad_input!("{message}\n  after setting {}", excerpt(&shown.join(", "), 300))
            }
            error => error,
        })?;
        case.settings.simd = self.simd;
        Ok(case)
    }

    /// The files that its cases have read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.path.iter().cloned().chain(self.files.all().into_iter().map(|(path, _)| path)).collect()
    }
}

#[derive(Clone)]
pub(crate) struct Probe {
    pub name: String,
    pub road: usize,
    pub x: f64,
    pub observed: Option<Arc<Series>>,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Case")
            .field("name", &self.name)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

/// A checked case: a problem, and the scheme to solve it with.
#[derive(Clone)]
pub struct Case {
    pub(crate) name: String,
    /// What it was made from, so that an operation can make it again with other keys.
    pub(crate) source: Source,
    /// The keys, with every default filled in.
    pub(crate) spec: CaseSpec,
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    /// The output times in order, ending with the end time.
    pub(crate) times: Vec<f64>,
    /// One for each road, or none.
    pub(crate) exact: Vec<Formulas>,
    /// One for each road.
    pub(crate) origins: Vec<Origin>,
    pub(crate) probes: Vec<Probe>,
    pub(crate) files: Vec<(PathBuf, Arc<Series>)>,
    /// A phrase on the model.
    equations: String,
    build_warnings: Vec<String>,
}

impl Case {
    /// Loads a YAML file or a built-in case. Each of `changes` is a `KEY=VALUE`, as for `--set`.
    pub fn load(name: impl AsRef<Path>, changes: &[&str]) -> Result<Self> {
        Source::open(name.as_ref(), Path::new(""))?.case(&Change::parse_all(changes)?)
    }

    /// Builds a case from the text of a case file. Any data files are found from the working folder.
    pub fn from_yaml(text: &str) -> Result<Self> {
        Self::parse(text, &[])
    }

    /// The same with changes, which may supply keys that the text lacks.
    pub fn parse(text: &str, changes: &[&str]) -> Result<Self> {
        let name = "the case";
        let text = decode(text.into()).map_err(|error| error.within(name))?;
        Source::new(Document::parse(name.to_owned(), text)?, name.to_owned(), None)
            .case(&Change::parse_all(changes)?)
    }

    /// Builds a case from a JSON object with the keys of a case file, such as the `case` of a summary.
    pub fn from_json(value: &serde_json::Value) -> Result<Self> {
        Self::from_yaml(&format!("{value:#}"))
    }

    /// The same case with more changes, each a `KEY=VALUE`.
    pub fn with(&self, changes: &[&str]) -> Result<Self> {
        self.source.case(&Change::parse_all(changes)?)
    }

    /// The problem, for the solver.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The scheme, for the solver.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Samples the data, and refuses a state that cannot be.
    pub(crate) fn data(&self) -> Result<DataRange> {
        DataRange::of(&self.problem).map_err(|error| bad_input!("{}: {error}", self.name))
    }

    pub(crate) fn start(&self) -> Result<Simulation> {
        Simulation::new(&self.problem, &self.settings).map_err(|error| bad_input!("{}: {error}", self.name))
    }

    pub(crate) fn preset(&self) -> Preset {
        self.spec.scheme.preset.unwrap_or(Preset::Robust)
    }

    pub(crate) fn road_name(&self, road: usize) -> &str {
        &self.problem.roads[road].name
    }

    /// The widest cell.
    pub(crate) fn dx(&self) -> f64 {
        self.problem.roads.iter().map(|road| road.dx()).fold(0.0, f64::max)
    }

    /// These numbers of cells in order, or else its own, and twice and four times as many.
    pub(crate) fn meshes(&self, cells: &[usize]) -> Vec<usize> {
        let mut meshes = if cells.is_empty() {
            [1, 2, 4].map(|factor| factor * self.road_cells()).to_vec()
        } else {
            cells.to_vec()
        };
        meshes.sort_unstable();
        meshes.dedup();
        meshes
    }

    /// The most cells on any road.
    pub(crate) fn road_cells(&self) -> usize {
        self.problem.roads.iter().map(|road| road.cells).max().unwrap_or(0)
    }

    /// A sentence on the model and the mesh.
    pub(crate) fn describe_problem(&self) -> String {
        let problem = &self.problem;
        let place = match problem.roads.len() {
            1 => "one road".to_owned(),
            roads if problem.junctions.len() == 1 => format!("{roads} roads and one junction"),
            roads => format!("{roads} roads and {} junctions", problem.junctions.len()),
        };
        let forced = if problem.is_forced() { " with manufactured sources," } else { "" };
        format!("{},{forced} on {place}, to t = {}.", self.equations, short(problem.end_time))
    }

    /// Whether its scheme goes on following traffic beyond a free end, where the others forget it.
    pub(crate) fn is_endless(&self) -> bool {
        self.settings.variant == Variant::Lagrangian
            && !self.problem.roads.iter().all(|road| road.is_periodic())
    }

    /// A phrase on the scheme.
    pub(crate) fn describe_scheme(&self) -> String {
        let Settings { variant, degree, cfl, bounds, .. } = self.settings;
        match variant {
            Variant::Godunov | Variant::Glimm => format!("{variant}, CFL {}", short(cfl)),
            Variant::Lagrangian => {
                format!("{variant} of degree {degree}, {} preset, CFL {}", self.preset(), short(cfl))
            }
            _ => format!(
                "{variant} of degree {degree}, {} preset, {bounds} bounds, CFL {}",
                self.preset(),
                short(cfl)
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fuzz::{mutated, seeded};

    const SAMPLE: &str = "model: {gamma: 2, v_ref: 0.9}\nend_time: 0.1\noutput_times: [0.05]\nroads:\n\
        - {id: a, domain: [0, 1], cells: 9, initial: [{until: 0.5, rho: 0.5, v: 0.2}, {rho: 0.5*x, w: 1}]}\n\
        - {id: 2, domain: [0, 1], cells: 9, initial: &a {rho: 0.5, v: 0.2}, right: *a}\n\
        junctions:\n- {id: A, incoming: [a], outgoing: [2], rule: ghmw, turning: {a: {2: 1}}}\nprobes: [{road: a, x: 0}]\n";

    fn source(bytes: Vec<u8>) -> Result<Source> {
        Ok(Source::new(Document::parse("case.yaml".to_owned(), decode(bytes)?)?, String::new(), None))
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_case_file_is_built_or_refused(bytes in mutated(SAMPLE)) {
            match source(bytes).and_then(|source| source.case(&[])) {
                Ok(case) => prop_assert!(case.problem.check_layout().is_ok()),
                Err(error) => prop_assert!(error.exit_status() == 2 && error.to_string().len() < 2000),
            }
        }

        #[test]
        fn any_change_is_applied_or_refused(bytes in mutated("roads.a.initial[1].rho=[0.5*x]")) {
            let source = source(SAMPLE.into()).unwrap();
            prop_assert!(source.case(&[]).is_ok());
            if let Err(error) = Change::parse(&String::from_utf8_lossy(&bytes)).and_then(|change| source.case(&[change])) {
                prop_assert_eq!(error.exit_status(), 2);
            }
        }
    }
}
