//! A study: a case, and the keys of it to vary.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_yaml::{Mapping, Value};

use crate::case::change::{self, Change};
use crate::case::{Case, Source};
use crate::error::Result;
use crate::input::yaml::{self, Document, Fault};
use crate::limits;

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

#[derive(Clone)]
pub(crate) struct Axis {
    pub key: String,
    /// As tables and plots show them.
    pub values: Vec<Value>,
    pub written: Vec<Value>,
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

/// A case, and the keys of it to vary. [`study`](crate::study) runs every combination.
#[derive(Clone)]
pub struct Study {
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    /// The study file, if it has one.
    pub(crate) path: Option<PathBuf>,
    pub(crate) source: Source,
    pub(crate) axes: Vec<Axis>,
}

impl std::fmt::Debug for Study {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let keys: Vec<&str> = self.axes.iter().map(|axis| &*axis.key).collect();
        f.debug_struct("Study").field("name", &self.name).field("keys", &keys).finish_non_exhaustive()
    }
}

impl Study {
    /// `vary` is a JSON object like the key of that name in a study file: `{"cells": [20, 40]}`.
    pub fn new(case: &Case, vary: &serde_json::Value) -> Result<Self> {
        let document = Document::parse("vary".to_owned(), format!("{vary:#}\n"))?;
        let axes = axes(&document.value.as_mapping().cloned().unwrap_or_default())
            .map_err(|fault| document.explain(fault))?;
        Ok(Self {
            name: "the study".to_owned(),
            description: None,
            path: None,
            source: case.source.clone(),
            axes,
        })
    }

    /// Loads a study file. Each of `changes` is a `KEY=VALUE` for its case, as for `--set`.
    pub fn load(path: impl AsRef<Path>, changes: &[&str]) -> Result<Self> {
        let (path, document) = (path.as_ref(), Document::read(path.as_ref())?);
        let mut spec: StudySpec = yaml::typed(&document.value).map_err(|fault| document.explain(fault))?;
        // Only the document has the values' spelling, which an id needs.
        spec.vary = document.value["vary"].as_mapping().cloned().unwrap_or_default();
        let axes = axes(&spec.vary).map_err(|fault| document.explain(fault.under("vary")))?;
        let source = Source::open(Path::new(&spec.case), path.parent().unwrap_or(Path::new("")));
        let mut source = source.map_err(|error| error.within(&document.label))?;
        source.changes = Change::parse_all(changes)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, description: spec.description, path: Some(path.to_owned()), source, axes })
    }
}
