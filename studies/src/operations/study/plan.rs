//! A study file, and the runs that it asks for.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_yaml::{Mapping, Value};
use sha2::{Digest, Sha256};

use super::Arguments;
use crate::case::change::{self, Change};
use crate::case::{Case, Source};
use crate::commands::options::Machine;
use crate::error::{Error, Result};
use crate::files::{checksum, hex};
use crate::input::yaml::{self, Document, Fault};
use crate::limits;
use crate::reference::{Choice, Effort, Reference, Shelf};

/// A case, and the keys of it to vary. Every combination is run.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a study with case and vary")]
#[schemars(title = "arz study")]
pub struct StudySpec {
    /// A line about the study, for its report.
    description: Option<String>,
    /// A case file, relative to this one, or the name of a built-in case.
    case: String,
    /// For each key, such as model.gamma or cells, a list of its values. The last key changes fastest.
    #[schemars(with = "BTreeMap<String, Vec<serde_json::Value>>")]
    vary: Mapping,
}

pub struct Axis {
    pub key: String,
    /// As tables and plots show them.
    pub values: Vec<Value>,
    written: Vec<Value>,
}

pub struct Run {
    /// For each axis, the place of this run's value.
    pub choices: Vec<usize>,
    /// Of everything that its result depends on, but for the mesh of a finer run.
    pub fingerprint: String,
    pub cells: usize,
    pub variant: String,
    group: usize,
}

/// Runs of one problem, which differ in scheme and mesh alone and so share a reference.
struct Group {
    finest: usize,
    reference: OnceLock<Result<Choice>>,
}

pub struct Plan {
    pub name: String,
    pub description: Option<String>,
    pub source: Source,
    pub axes: Vec<Axis>,
    pub runs: Vec<Run>,
    pub inputs: Vec<PathBuf>,
    groups: Vec<Group>,
    effort: Effort,
}

fn axes(vary: &Mapping) -> Result<Vec<Axis>, Fault> {
    let axis = |(key, values): (&Value, &Value)| {
        let key = change::show(key);
        match values.as_sequence() {
            Some(values) if !values.is_empty() => {
                let shown = values.iter().map(|value| change::meaning(&key, value)).collect();
                Ok(Axis { key, values: shown, written: values.clone() })
            }
            _ => Err(Fault::at(key, "give a list of one value or more, as in [1, 2]")),
        }
    };
    let axes: Vec<Axis> = vary.iter().map(axis).collect::<Result<_, _>>()?;
    match axes.iter().map(|axis| axis.values.len() as f64).product::<f64>() {
        runs if runs > limits::STUDY_RUNS as f64 => {
            Err(Fault::new(format!("there are {runs} runs; the limit is {}", limits::STUDY_RUNS)))
        }
        _ => Ok(axes),
    }
}

fn digest(parts: &[&[u8]]) -> String {
    hex(&parts
        .iter()
        .fold(Sha256::new(), |hasher, part| hasher.chain_update(part).chain_update([0]))
        .finalize()[..16])
}

impl Plan {
    /// Reads the study, and checks the keys of every run before any is started.
    pub fn read(arguments: &Arguments, machine: &Machine) -> Result<Self> {
        let document = Document::read(&arguments.file)?;
        let mut spec: StudySpec = yaml::typed(&document.value).map_err(|fault| document.explain(fault))?;
        // Only the document has the values' spelling, which an id needs.
        spec.vary = document.value["vary"].as_mapping().cloned().unwrap_or_default();
        let axes = axes(&spec.vary).map_err(|fault| document.explain(fault.under("vary")))?;
        let source = Source::open(Path::new(&spec.case), arguments.file.parent().unwrap_or(Path::new("")));
        let mut source =
            arguments.changes.apply(source.map_err(|error| error.within(&document.label))?, machine)?;
        source.changes.extend(arguments.cells.map(Change::cells));
        let name = arguments.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (runs, groups, inputs) = (Vec::new(), Vec::new(), Vec::new());
        let mut plan = Self {
            name,
            description: spec.description,
            source,
            axes,
            runs,
            inputs,
            groups,
            effort: Effort::Any,
        };
        plan.list_runs(arguments.reference).map_err(|error| error.within(&document.label))?;
        plan.inputs = [plan.source.inputs(), vec![arguments.file.clone()]].concat();
        Ok(plan)
    }

    fn list_runs(&mut self, effort: Option<Effort>) -> Result<()> {
        // The program's own bytes stand for its version, so that no rebuild is served old results.
        let program = std::env::current_exe().and_then(|path| checksum(&path));
        let program =
            program.map_err(|error| Error::System(format!("cannot read the program itself: {error}")))?;
        let (mut files, mut groups) = (HashMap::new(), HashMap::new());
        for index in 0..self.axes.iter().map(|axis| axis.values.len()).product() {
            let choices = self.choices(index);
            let case = self.case_of(&choices)?;
            if index == 0 {
                let is_fit =
                    self.mesh_axis().is_none() && case.probes.iter().any(|probe| probe.observed.is_some());
                self.effort = effort.unwrap_or(if is_fit { Effort::Exact } else { Effort::Any });
            }
            let mut keys = serde_json::to_value(&case.spec).unwrap_or_default();
            let mut data = String::new();
            for (path, series) in &case.files {
                let columns = series.columns.values.iter();
                let bytes = || {
                    columns.flat_map(|(column, values)| {
                        column.name().bytes().chain(values.iter().flat_map(|v| v.to_le_bytes()))
                    })
                };
                data += files
                    .entry((path.clone(), std::sync::Arc::as_ptr(series)))
                    .or_insert_with(|| digest(&[&bytes().collect::<Vec<u8>>()]));
            }
            let fingerprint = digest(&[
                program.as_bytes(),
                keys.to_string().as_bytes(),
                data.as_bytes(),
                &[self.effort as u8],
            ]);

            keys["scheme"].take();
            keys["roads"].as_array_mut().into_iter().flatten().for_each(|road| drop(road["cells"].take()));
            let (count, cells) = (groups.len(), case.problem.cells());
            let group = *groups.entry(digest(&[keys.to_string().as_bytes()])).or_insert(count);
            if group == count {
                self.groups.push(Group { finest: index, reference: OnceLock::new() });
            } else if cells > self.runs[self.groups[group].finest].cells {
                self.groups[group].finest = index;
            }
            self.runs.push(Run {
                choices,
                fingerprint,
                cells,
                variant: case.settings.variant.to_string(),
                group,
            });
        }
        Ok(())
    }

    fn choices(&self, mut index: usize) -> Vec<usize> {
        let mut choices = vec![0; self.axes.len()];
        for (choice, axis) in choices.iter_mut().zip(&self.axes).rev() {
            (*choice, index) = (index % axis.values.len(), index / axis.values.len());
        }
        choices
    }

    fn case_of(&self, choices: &[usize]) -> Result<Case> {
        let change = |(axis, &choice): (&Axis, &usize)| Change::new(&axis.key, axis.written[choice].clone());
        self.source.case(&self.axes.iter().zip(choices).map(change).collect::<Vec<_>>())
    }

    pub fn case(&self, run: usize) -> Result<Case> {
        self.case_of(&self.runs[run].choices)
    }

    /// The axis that varies the mesh.
    pub fn mesh_axis(&self) -> Option<usize> {
        self.axes.iter().position(|axis| Change::is_mesh(&axis.key) && axis.values.len() > 1)
    }

    /// The finest run that shares this one's reference.
    pub fn finest(&self, run: usize) -> &Run {
        &self.runs[self.groups[self.runs[run].group].finest]
    }

    pub fn reference(&self, run: usize, shelf: Shelf) -> Result<&Choice> {
        let group = &self.groups[self.runs[run].group];
        group
            .reference
            .get_or_init(|| Reference::choose_with(&self.case(group.finest)?, self.effort, shelf))
            .as_ref()
            .map_err(Error::clone)
    }

    /// One run for each reference that may be a finer run, and that several of these runs need.
    pub fn sharing_finer_runs(&self, runs: &[usize]) -> Result<Vec<usize>> {
        let mut needs = vec![0; self.groups.len()];
        runs.iter().for_each(|&run| needs[self.runs[run].group] += 1);
        let mut sharing = Vec::new();
        for (group, _) in self.groups.iter().zip(needs).filter(|&(_, needs)| needs > 1) {
            if Reference::may_be_finer(&self.case(group.finest)?, self.effort) {
                sharing.push(group.finest);
            }
        }
        sharing.sort_unstable();
        Ok(sharing)
    }

    /// Samples the data of these runs, so that an impossible state stops the study before it starts.
    pub fn check_data(&self, runs: &[usize]) -> Result<()> {
        let problems: BTreeMap<usize, usize> = runs.iter().map(|&run| (self.runs[run].group, run)).collect();
        let check = |(_, &run): (&usize, &usize)| {
            let place = format!("{}, with {}", self.name, self.describe(run, |_| true));
            self.case(run).and_then(|case| case.data()).err().map(|error| error.within(place))
        };
        problems.par_iter().find_map_first(check).map_or(Ok(()), Err)
    }

    /// A run's values of the axes that `shown` accepts, in words.
    pub fn describe(&self, run: usize, shown: impl Fn(usize) -> bool) -> String {
        let part = |(_, (axis, &choice)): (usize, (&Axis, &usize))| match (
            axis.key.rsplit('.').next(),
            &axis.values[choice],
        ) {
            (Some("variant" | "preset"), value) => change::show(value),
            (key, value) => format!("{} = {}", key.unwrap_or_default(), change::show(value)),
        };
        let parts =
            self.axes.iter().zip(&self.runs[run].choices).enumerate().filter(|(index, _)| shown(*index));
        parts.map(part).collect::<Vec<_>>().join(", ")
    }
}
