//! What the operations take, and their calls.

use std::path::PathBuf;
use std::sync::Arc;

use arz_studies::arz_solver::{State, Variant};
use arz_studies::{self as arz, Effort, Error, Expectations, Layout, Options, serde_json};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::{self, Cells, InputError, json};
use crate::results::{Comparison, Run, Sweep, Verdict};
use crate::worker::{guarded, wait};

fn options(reference: Option<&str>) -> PyResult<Options> {
    let effort = match reference {
        None => return Ok(Options::default()),
        Some("none") => Effort::None,
        Some("exact") => Effort::Exact,
        Some("cheap") => Effort::Cheap,
        Some("any") => Effort::Any,
        Some(other) => {
            return Err(InputError::new_err(format!(
                "reference is `{other}`; it may be none, exact, cheap or any"
            )));
        }
    };
    Ok(Options::default().reference(effort))
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

#[pyclass(frozen)]
pub struct Case(pub Arc<arz::Case>);

#[pymethods]
impl Case {
    #[staticmethod]
    fn load(py: Python, name: PathBuf, changes: Vec<String>) -> PyResult<Self> {
        py.detach(|| guarded(|| Ok(Self(arz::Case::load(name, &borrowed(&changes))?.into()))))
    }

    #[staticmethod]
    fn parse(py: Python, text: &str, changes: Vec<String>) -> PyResult<Self> {
        py.detach(|| guarded(|| Ok(Self(arz::Case::parse(text, &borrowed(&changes))?.into()))))
    }

    /// The most on any road.
    fn cells(&self) -> usize {
        self.0.problem().roads.iter().map(|road| road.cells).max().unwrap_or(0)
    }

    fn run(&self, py: Python, reference: Option<&str>) -> PyResult<Run> {
        let case = self.0.clone();
        wait(py, options(reference)?, move |options| Ok(Run::alone(arz::run(&case, options)?)))
    }

    /// The solution at each output time, the reference's name, and warnings.
    fn exact<'py>(
        &self,
        py: Python<'py>,
        reference: Option<&str>,
    ) -> PyResult<(Vec<Cells<'py>>, String, Vec<String>)> {
        let case = self.0.clone();
        let exact = wait(py, options(reference)?, move |options| arz::exact(&case, options))?;
        let all = exact.earlier_solutions.into_iter().chain([exact.solution]);
        Ok((
            all.map(|own| convert::cells(py, own)).collect::<PyResult<_>>()?,
            exact.description,
            exact.warnings,
        ))
    }

    fn converge(&self, py: Python, cells: Vec<usize>, reference: Option<&str>) -> PyResult<Comparison> {
        let case = self.0.clone();
        wait(py, options(reference)?, move |options| {
            Ok(Comparison(arz::converge(&case, &cells, options)?.into()))
        })
    }

    fn compare(&self, py: Python, variants: Vec<String>, reference: Option<&str>) -> PyResult<Comparison> {
        let case = self.0.clone();
        let variants: Vec<Variant> = serde_json::from_value(variants.into())
            .map_err(|error| InputError::new_err(error.to_string()))?;
        wait(py, options(reference)?, move |options| {
            Ok(Comparison(arz::compare(&case, &variants, options)?.into()))
        })
    }

    fn verify(
        &self,
        py: Python,
        samples: Vec<Py<Samples>>,
        order: Option<f64>,
        points: bool,
        strict: bool,
    ) -> PyResult<Verdict> {
        let (case, mut expected) = (self.0.clone(), Expectations::default());
        (expected.order, expected.points, expected.strict_bounds) = (order, points, strict);
        let samples: Vec<arz::Samples> = samples.iter().map(|own| own.get().0.clone()).collect();
        wait(py, Options::default(), move |options| {
            Ok(Verdict(arz::verify(&case, &samples, expected, options)?.into()))
        })
    }

    /// Of a time, and each road's id with its numbers as [`convert::cells`] lays them out.
    fn plot(&self, time: f64, roads: Vec<(String, PyBackedBytes)>) -> PyResult<convert::Plots> {
        let road = |(id, bytes): &(String, PyBackedBytes)| {
            let all = numbers(bytes);
            let count = all.len() / 6;
            arz::RoadSolution::new(id, std::array::from_fn(|row| all[row * count..][..count].to_vec()))
        };
        guarded(|| {
            Ok(convert::plots(vec![
                arz::Solution::new(time, roads.iter().map(road).collect()).plot(&self.0)?,
            ]))
        })
    }
}

fn numbers(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|number| f64::from_ne_bytes(*number)).collect()
}

#[pyclass(frozen)]
pub struct Study(arz::Study);

#[pymethods]
impl Study {
    #[new]
    fn new(case: &Case, vary: &str) -> PyResult<Self> {
        guarded(|| arz::Study::new(&case.0, &json(vary)?).map(Self))
    }

    #[staticmethod]
    fn load(path: PathBuf, changes: Vec<String>) -> PyResult<Self> {
        guarded(|| arz::Study::load(path, &borrowed(&changes)).map(Self))
    }

    fn run(&self, py: Python, reference: Option<&str>) -> PyResult<Sweep> {
        let study = self.0.clone();
        wait(py, options(reference)?, move |options| Ok(Sweep(arz::study(&study, options)?.into())))
    }
}

/// The columns, the names and the time axis.
type Keys = (Vec<String>, Vec<(String, String)>, Option<usize>);

fn layout(keys: Keys) -> Layout {
    let mut layout = Layout::default();
    (layout.columns, layout.names, layout.time_axis) = keys;
    layout
}

#[pyclass(frozen)]
pub struct Samples(arz::Samples);

#[pymethods]
impl Samples {
    #[new]
    fn new(
        label: &str,
        arrays: Vec<(String, Vec<usize>, PyBackedBytes)>,
        roads: Option<Vec<String>>,
        keys: Keys,
    ) -> PyResult<Self> {
        let arrays = arrays.into_iter().map(|(name, shape, bytes)| (name, shape, numbers(&bytes))).collect();
        guarded(|| {
            let samples = arz::Samples::from_matrices(arrays, &layout(keys))?.labelled(label);
            Ok(Self(match roads {
                Some(ids) => samples.on_roads(&borrowed(&ids))?,
                None => samples,
            }))
        })
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, keys: Keys) -> PyResult<Self> {
        wait(py, Options::default(), move |_| arz::Samples::read_as(path, &layout(keys)).map(Self))
    }
}

/// The waves as JSON, ρ, v and c at each x/t, and warnings.
#[pyfunction]
pub fn riemann(
    model: &str,
    states: [[f64; 3]; 2],
    at: Vec<f64>,
) -> PyResult<(String, Vec<[f64; 3]>, Vec<String>)> {
    let [left, right] = states.map(|[rho, v, c]| State { rho, v, c });
    guarded(|| {
        if let Some(xi) = at.iter().find(|xi| !xi.is_finite()) {
            return Err(Error::BadInput(format!("x/t is {xi}; it must be a finite number")));
        }
        let waves = arz::riemann(&json(model)?, left, right)?;
        let samples =
            at.iter().map(|&xi| waves.solution.sample(xi)).map(|state| [state.rho, state.v, state.c]);
        Ok((waves.json(None).to_string(), samples.collect(), waves.warnings))
    })
}
