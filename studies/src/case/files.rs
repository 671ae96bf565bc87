//! The data files of a case, each read once however many runs use it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use super::form::Place;
use super::restart;
use super::series::{Series, parse_for, parse_observations};
use crate::error::Result;
use crate::input::column::Gaps;
use crate::input::decode;
use crate::limits::TABLE_BYTES;

/// What a file is read as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    /// Points, between which values are interpolated.
    Points(Place),
    Observations,
    /// The roads and times of a solution.
    Solution,
}

pub struct Files {
    folder: PathBuf,
    loaded: Mutex<BTreeMap<(PathBuf, Purpose), Arc<Series>>>,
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

    pub fn load(&self, name: &str, purpose: Purpose) -> Result<Arc<Series>> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (self.folder.join(name), purpose);
        if let Some(series) = loaded.get(&key) {
            return Ok(series.clone());
        }
        let (text, label) = (decode::read(&key.0, TABLE_BYTES)?, key.0.display().to_string());
        let columns = match purpose {
            Purpose::Points(place) => parse_for(&text, place, &[], Gaps::None),
            Purpose::Observations => parse_observations(&text),
            Purpose::Solution => restart::parse(&text),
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
