//! Measured states along a road or over time.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use arz_solver::{Model, State};

use super::speed::state_from;
use crate::error::{Error, Result, bad_input};
use crate::input::column::{Column, Wanted};
use crate::input::columns::Columns;

/// Data may stop this fraction of the range short of it, which is the rounding of ten printed digits.
const COVER_TOLERANCE: f64 = 1e-9;
/// Where a file gives two of v, w and y, they must agree this well.
const AGREEMENT: f64 = 1e-4;

/// A file's rows, sorted along their axis.
pub struct Series {
    /// The file's name in messages.
    pub label: String,
    /// The axis comes first.
    pub columns: Columns,
}

impl Series {
    fn read(path: &Path, axis: Column, states: bool) -> Result<Self> {
        let wanted = match states {
            true => Wanted {
                required: &[axis, Column::Rho],
                optional: &[Column::V, Column::W, Column::Y, Column::C],
                non_finite: false,
            },
            false => Wanted { required: &[axis], optional: &[Column::Rho, Column::V], non_finite: false },
        };
        let mut series = Self { label: path.display().to_string(), columns: Columns::read(path, &wanted)? };
        if states && series.speeds().next().is_none() {
            return Err(bad_input!("{}: the header has no column `v`, `w` or `y`", series.label));
        }
        if series.columns.values.len() == 1 {
            return Err(bad_input!("{}: the header has no column `rho` or `v`", series.label));
        }
        series.sort()?;
        Ok(series)
    }

    /// Sorts the rows, and drops those that only repeat another.
    fn sort(&mut self) -> Result<()> {
        let axis = self.axis();
        if axis.is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        let mut order: Vec<usize> = (0..axis.len()).collect();
        order.sort_by(|&a, &b| axis[a].total_cmp(&axis[b]));
        let differ =
            |a: usize, b: usize| self.columns.values.iter().any(|(_, values)| values[a] != values[b]);
        if let Some(&[a, b]) = order.array_windows().find(|&&[a, b]| axis[a] == axis[b] && differ(a, b)) {
            let (name, other) = (self.columns.values[0].0.name(), self.columns.lines[a]);
            return Err(self.fault(
                b,
                format!("{name} = {} is also on line {other}, with other values; keep one", axis[b]),
            ));
        }
        order.dedup_by(|a, b| axis[*a] == axis[*b]);
        self.columns.lines = order.iter().map(|&row| self.columns.lines[row]).collect();
        for (_, values) in &mut self.columns.values {
            *values = order.iter().map(|&row| values[row]).collect();
        }
        Ok(())
    }

    pub fn fault(&self, row: usize, message: impl std::fmt::Display) -> Error {
        self.columns.fault(row, message).within(&self.label)
    }

    pub fn axis(&self) -> &[f64] {
        &self.columns.values[0].1
    }

    /// Those of v, w and y that the file has. The first is the one used.
    fn speeds(&self) -> impl Iterator<Item = Column> {
        [Column::V, Column::W, Column::Y].into_iter().filter(|&column| self.columns.get(column).is_some())
    }

    fn state(&self, model: &Model, speed: Column, value: impl Fn(&[f64]) -> f64) -> State {
        let get = |column| self.columns.get(column).map_or(1.0, &value);
        state_from(model, get(Column::Rho), (speed, get(speed)), get(Column::C))
    }

    /// The state with each column interpolated linearly.
    pub fn state_at(&self, model: &Model, s: f64) -> State {
        let axis = self.axis();
        let after = axis.partition_point(|&point| point < s).min(axis.len() - 1);
        let before = after.saturating_sub(1);
        let weight =
            if after > 0 { ((s - axis[before]) / (axis[after] - axis[before])).min(1.0) } else { 1.0 };
        let speed = self.speeds().next().unwrap_or(Column::V);
        let between = |u: &[f64], weight: f64| {
            if weight == 1.0 { u[after] } else { u[before] + weight * (u[after] - u[before]) }
        };
        let rho = self.columns.get(Column::Rho).unwrap_or_default();
        // An empty row has no velocity and no label, so the traffic beside it keeps those of the other row.
        match [before, after].map(|row| rho[row] == 0.0) {
            [true, false] => State { rho: between(rho, weight), ..self.state(model, speed, |u| u[after]) },
            [false, true] => State { rho: between(rho, weight), ..self.state(model, speed, |u| u[before]) },
            _ => self.state(model, speed, |u| between(u, weight)),
        }
    }

    /// Checks that the rows are possible states, and cover the range.
    pub fn check_states(&self, model: &Model, [from, to]: [f64; 2]) -> Result<()> {
        let (axis, name) = (self.axis(), self.columns.values[0].0.name());
        let (last, slack) = (axis.len() - 1, COVER_TOLERANCE * (to - from));
        if from <= to && (axis[0] > from + slack || axis[last] < to - slack) {
            let message = format!(
                "the data cover {name} from {} to {}, but must cover {from} to {to}; nothing is extrapolated",
                axis[0], axis[last]
            );
            return Err(self.fault(if axis[0] > from + slack { 0 } else { last }, message));
        }
        let speeds: Vec<Column> = self.speeds().collect();
        for row in 0..=last {
            let state = self.state(model, speeds[0], |values| values[row]);
            state.check().map_err(|error| self.fault(row, error))?;
            for &other in speeds[1..].iter().filter(|_| state.rho > 0.0) {
                let v = self.state(model, other, |values| values[row]).v;
                if !((v - state.v).abs() <= AGREEMENT * (state.v + model.marker(state).abs())) {
                    let (a, b) = (speeds[0].name(), other.name());
                    return Err(self.fault(
                        row,
                        format!("{a} and {b} disagree under this model; keep one of the columns"),
                    ));
                }
            }
        }
        Ok(())
    }
}

/// A file, the name of its axis, and whether it holds states.
type Request = (PathBuf, &'static str, bool);

/// The data files of a case, each read once however many runs use it.
pub struct Files {
    folder: PathBuf,
    loaded: Mutex<HashMap<Request, Arc<Series>>>,
}

impl Files {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, loaded: Mutex::default() }
    }

    /// Loads states, or else observations. Makes `name` absolute, so that the filled case works anywhere.
    pub fn load(&self, name: &mut String, axis: Column, states: bool) -> Result<Arc<Series>> {
        let path = self.folder.join(&*name);
        *name = std::path::absolute(&path).unwrap_or_else(|_| path.clone()).display().to_string();
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (path, axis.name(), states);
        if let Some(series) = loaded.get(&key) {
            return Ok(series.clone());
        }
        let series = Arc::new(Series::read(&key.0, axis, states)?);
        Ok(loaded.entry(key).or_insert(series).clone())
    }

    /// Every file loaded so far, in the order of their names.
    pub fn all(&self) -> Vec<(PathBuf, Arc<Series>)> {
        let loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let mut all: Vec<_> = loaded.iter().collect();
        all.sort_by_key(|(key, _)| *key);
        all.into_iter().map(|(key, series)| (key.0.clone(), series.clone())).collect()
    }
}
