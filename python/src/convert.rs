//! The library's values as Python's.

use arz_studies::polars::prelude::{AnyValue, DataFrame, DataType};
use arz_studies::{Error, Plot, Solution, serde_json};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

pyo3::import_exception!(arz._errors, InputError);
pyo3::import_exception!(arz._errors, Breakdown);
pyo3::import_exception!(arz._errors, NoReference);

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::BadInput(_) => InputError::new_err(message),
        Error::Breakdown(_) => Breakdown::new_err(message),
        Error::Check(_) => NoReference::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(message),
        _ => PyOSError::new_err(message),
    }
}

pub fn json(text: &str) -> Result<serde_json::Value, Error> {
    serde_json::from_str(text).map_err(|error| Error::BadInput(error.to_string()))
}

/// The time; and each road's id, with x, dx, ρ, v, w and c one after the other.
pub type Cells<'py> = (f64, Vec<(String, Bound<'py, PyByteArray>)>);

pub fn cells(py: Python<'_>, solution: Solution) -> PyResult<Cells<'_>> {
    let road = |road: arz_studies::RoadSolution| {
        let numbers = [&road.x, &road.dx, &road.rho, &road.v, &road.w, &road.c];
        let bytes = PyByteArray::new_with(py, numbers.len() * size_of_val(&road.x[..]), |bytes| {
            let slots = bytes.as_chunks_mut().0.iter_mut();
            slots.zip(numbers.into_iter().flatten()).for_each(|(slot, number)| *slot = number.to_ne_bytes());
            Ok(())
        })?;
        Ok((road.id, bytes))
    };
    Ok((solution.time, solution.roads.into_iter().map(road).collect::<PyResult<_>>()?))
}

/// Each column's name, the name of its type, and its entries.
pub type Columns = Vec<(String, &'static str, Vec<Py<PyAny>>)>;

pub fn columns(py: Python, frame: &DataFrame) -> PyResult<Columns> {
    let column = |column: &arz_studies::polars::prelude::Column| {
        let entry = |row: usize| match column.get(row) {
            Ok(AnyValue::Int64(count)) => count.into_py_any(py),
            Ok(AnyValue::Float64(number)) => number.into_py_any(py),
            other => other.as_ref().ok().and_then(AnyValue::get_str).into_py_any(py),
        };
        let kind = match column.dtype() {
            DataType::Int64 => "int",
            DataType::Float64 => "float",
            _ => "str",
        };
        Ok((column.name().to_string(), kind, (0..frame.height()).map(entry).collect::<PyResult<_>>()?))
    };
    frame.columns().iter().map(column).collect()
}

/// Each one's name and SVG.
pub type Plots = Vec<(String, String)>;

pub fn plots(plots: Vec<Plot>) -> Plots {
    plots.into_iter().map(|plot| (plot.name, plot.svg)).collect()
}
