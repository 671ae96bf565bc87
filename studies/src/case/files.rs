//! The data files of a case, each read once however many runs use it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::form::Place;
use super::restart;
use super::series::{Data, Series, parse_for, parse_observations};
use crate::error::Result;
use crate::input::arrays::{Contents, Cut};
use crate::input::column::Gaps;
use crate::input::layout::Layout;

/// What a file is read as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    /// Points, between which values are interpolated.
    Points(Place),
    Observations,
    /// The roads and times of a solution.
    Solution,
}

/// A file and how it was read; for arrays, also where they were cut.
type Key = (PathBuf, Purpose, Layout, Option<Option<u64>>);

pub struct Files {
    folder: PathBuf,
    loaded: Mutex<BTreeMap<Key, Arc<Series>>>,
}

impl Files {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, loaded: Mutex::default() }
    }

    /// The name by which the filled case finds a file from anywhere.
    pub fn absolute(&self, name: &str) -> String {
        let path = self.folder.join(name);
        std::path::absolute(&path).unwrap_or(path).display().to_string()
    }

    /// `at` is where a matrix of space and time is cut: a time for initial data, and otherwise a position.
    pub fn load(
        &self,
        name: &str,
        purpose: Purpose,
        layout: &Layout,
        at: Option<f64>,
    ) -> Result<Arc<Series>> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let mut key = (self.folder.join(name), purpose, layout.clone(), None);
        let cut_at = (key.0.clone(), purpose, layout.clone(), Some(at.map(f64::to_bits)));
        if let Some(series) = loaded.get(&key).or(loaded.get(&cut_at)) {
            return Ok(series.clone());
        }
        let (contents, label) = (Contents::read(&key.0, layout)?, key.0.display().to_string());
        if let Contents::Arrays(_) = contents {
            key = cut_at;
        }
        let is_initial = matches!(purpose, Purpose::Solution | Purpose::Points(Place::Initial));
        let data = Data {
            contents: &contents,
            layout,
            cut: at.filter(|_| !is_initial).map_or(Cut::Time(at), Cut::Place),
        };
        let columns = match purpose {
            Purpose::Points(place) => parse_for(data, place, &[], Gaps::None),
            Purpose::Observations => parse_observations(data),
            Purpose::Solution => restart::parse(data),
        };
        let columns = columns.map_err(|error| error.within(&label))?;
        let series = if purpose == Purpose::Solution {
            Series { label, columns }
        } else {
            Series::sorted(label, columns)?
        };
        Ok(loaded.entry(key).or_insert(Arc::new(series)).clone())
    }

    /// Every file loaded so far, in the order of their names.
    pub fn all(&self) -> Vec<(PathBuf, Arc<Series>)> {
        let loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        loaded.iter().map(|(key, series)| (key.0.clone(), series.clone())).collect()
    }
}
