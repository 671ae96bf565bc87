//! `arz._native`: the library's operations for Python. The package around it has the signatures and the docstrings.
//!
//! Numbers cross as bytes, which numpy views, and all else as JSON or lists.
#![cfg(feature = "module")]

mod convert;
mod operations;
mod results;
mod steering;
mod worker;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::operations::{Case, Samples, Study, riemann};
    #[pymodule_export]
    use crate::results::{Comparison, Run, Sweep, Verdict};
    #[pymodule_export]
    use crate::steering::Steering;
    #[pymodule_export]
    use crate::worker::panic;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The command. `python` is the interpreter, and `code` this module's file.
    #[pyfunction]
    fn main(py: Python, python: PathBuf, code: PathBuf, arguments: Vec<OsString>) -> u8 {
        let host = arz_studies::Host::new(python, vec!["-m".to_owned(), "arz".to_owned()], code);
        py.detach(|| arz_studies::main_within(host, arguments))
    }
}
