//! A run that is advanced in pieces.

use std::time::Instant;

use arz_studies::{self as arz, serde_json};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use crate::convert::{self, Cells};
use crate::operations::Case;
use crate::worker::{SLICE, guarded, pool};

/// The solver gives threads no work on so few cells, and to hand it over would cost more than a step.
const SMALL: usize = 4000;

#[pyclass]
pub struct Steering(arz::Steering);

/// Does work that may use threads, without the interpreter.
fn threaded<T: Send>(
    py: Python,
    cells: usize,
    work: impl FnOnce() -> Result<T, arz::Error> + Send,
) -> PyResult<T> {
    let pool = (cells > SMALL).then(|| pool(py)).transpose()?;
    py.detach(|| guarded(|| if let Some(pool) = pool { pool.install(work) } else { work() }))
}

#[pymethods]
impl Steering {
    #[new]
    fn new(py: Python, case: &Case) -> PyResult<Self> {
        threaded(py, usize::MAX, || arz::Steering::new(&case.0).map(Self))
    }

    fn time(&self) -> f64 {
        self.0.simulation().time()
    }

    fn advance(&mut self, py: Python, time: f64) -> PyResult<()> {
        let cells = self.0.simulation().problem().cells();
        loop {
            let (start, mut paused) = (Instant::now(), false);
            let go_on = || {
                paused = start.elapsed() > SLICE;
                !paused
            };
            threaded(py, cells, || self.0.advance(time, go_on))?;
            if !paused || self.time() >= time {
                return Ok(());
            }
            py.check_signals()?;
        }
    }

    fn set_end(&mut self, road: &str, side: &str, values: Vec<(PyBackedStr, f64)>) -> PyResult<()> {
        let values: Vec<(&str, f64)> = values.iter().map(|(key, value)| (&**key, *value)).collect();
        guarded(|| self.0.set_end(road, side, &values))
    }

    fn state<'py>(&self, py: Python<'py>) -> PyResult<Cells<'py>> {
        convert::cells(py, guarded(|| Ok(self.0.solution()))?)
    }

    fn passed(&self, road: &str) -> PyResult<(f64, f64)> {
        guarded(|| Ok(self.0.simulation().passed(self.0.road(road)?).into()))
    }

    fn outcome(&self) -> PyResult<String> {
        let outcome = guarded(|| Ok(self.0.outcome()))?;
        let arz::Outcome { time, steps, retries, failure, violations, balance, queues, warnings, .. } =
            outcome;
        let all = serde_json::json!({
            "time": time, "steps": steps, "retries": retries, "failure": failure,
            "violations": violations, "balance": balance, "queues": queues, "warnings": warnings,
        });
        Ok(all.to_string())
    }
}
