//! The runs that a study asks for.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::OnceLock;

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::spec::{Axis, Study};
use crate::case::change::{self, Change};
use crate::case::{Case, Source};
use crate::error::{Error, Result};
use crate::files::hex;
use crate::options::{Effort, Options};
use crate::reference::{Choice, Reference, Shelf};

/// One run of a study.
pub struct Combination {
    /// For each axis, the place of this run's value.
    pub choices: Vec<usize>,
    /// Of everything that its result depends on, but for the program and the mesh of a finer run.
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
    pub runs: Vec<Combination>,
    pub inputs: Vec<PathBuf>,
    groups: Vec<Group>,
    effort: Effort,
}

pub fn digest(parts: &[&[u8]]) -> String {
    hex(&parts
        .iter()
        .fold(Sha256::new(), |hasher, part| hasher.chain_update(part).chain_update([0]))
        .finalize()[..16])
}

impl Plan {
    /// Checks the keys of every run before any is started.
    pub fn new(study: &Study, options: &Options) -> Result<Self> {
        let Study { name, description, path, source, axes } = study.clone();
        let label = path.as_ref().map_or(name.clone(), |path| path.display().to_string());
        let (runs, groups, inputs) = (Vec::new(), Vec::new(), Vec::new());
        let mut plan = Self { name, description, source, axes, runs, inputs, groups, effort: Effort::Any };
        plan.list_runs(options).map_err(|error| error.within(label))?;
        plan.inputs = plan.source.inputs().into_iter().chain(path).collect();
        Ok(plan)
    }

    /// The runs, gathered by their values of the axes that `by` accepts, in the order of first appearance.
    pub fn gather(
        &self,
        runs: impl IntoIterator<Item = usize>,
        by: impl Fn(usize) -> bool,
    ) -> Vec<Vec<usize>> {
        let (mut places, mut groups) = (HashMap::new(), Vec::new());
        for run in runs {
            let key: Vec<usize> = (0..self.axes.len())
                .filter(|&axis| by(axis))
                .map(|axis| self.runs[run].choices[axis])
                .collect();
            let place = *places.entry(key).or_insert(groups.len());
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(run);
        }
        groups
    }

    fn list_runs(&mut self, options: &Options) -> Result<()> {
        let (mut files, mut groups) = (HashMap::new(), HashMap::new());
        for index in 0..self.axes.iter().map(|axis| axis.values.len()).product() {
            options.check()?;
            let choices = self.choices(index);
            let case = self.case_of(&choices)?;
            if index == 0 {
                let is_fit =
                    self.mesh_axis().is_none() && case.probes.iter().any(|probe| probe.observed.is_some());
                self.effort = options.effort.unwrap_or(if is_fit { Effort::Exact } else { Effort::Any });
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
            let fingerprint = digest(&[keys.to_string().as_bytes(), data.as_bytes(), &[self.effort as u8]]);

            keys["scheme"] = case.is_endless().into();
            keys["roads"].as_array_mut().into_iter().flatten().for_each(|road| drop(road["cells"].take()));
            let (count, cells) = (groups.len(), case.problem.cells());
            let group = *groups.entry(digest(&[keys.to_string().as_bytes()])).or_insert(count);
            if group == count {
                self.groups.push(Group { finest: index, reference: OnceLock::new() });
            } else if cells > self.runs[self.groups[group].finest].cells {
                self.groups[group].finest = index;
            }
            self.runs.push(Combination {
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
    pub fn finest(&self, run: usize) -> &Combination {
        &self.runs[self.groups[self.runs[run].group].finest]
    }

    pub fn reference(&self, run: usize, options: &Options, shelf: Shelf) -> Result<&Choice> {
        let group = &self.groups[self.runs[run].group];
        group
            .reference
            .get_or_init(|| Reference::choose_with(&self.case(group.finest)?, self.effort, options, shelf))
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
    pub fn check_data(&self, runs: &[usize], options: &Options) -> Result<()> {
        let problems: BTreeMap<usize, usize> = runs.iter().map(|&run| (self.runs[run].group, run)).collect();
        let check = |(_, &run): (&usize, &usize)| {
            let place = format!("{}, with {}", self.name, self.describe(run, |_| true));
            options.check().and_then(|()| self.case(run)?.data()).err().map(|error| error.within(place))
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
