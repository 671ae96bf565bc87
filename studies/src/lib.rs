//! The library behind `arz`, a verification and convergence-study workbench for the Aw–Rascle–Zhang traffic
//! model. The schemes themselves are in [`arz_solver`].
//!
//! ```
//! use arz_studies::Case;
//!
//! // A built-in case, or the path of a YAML file; the changes are those of `--set`.
//! let error = |cells: &str| -> Result<f64, arz_studies::Error> {
//!     let outcome = Case::load("nonlinear-wave", &[cells, "scheme.degree=3"])?.run()?;
//!     Ok(outcome.errors.expect("smooth periodic data have a Fourier reference").rho.l1_averages)
//! };
//! assert!(error("cells=40")? / error("cells=80")? > 10.0);
//! # Ok::<(), arz_studies::Error>(())
//! ```

mod case;
mod cli;
mod commands;
mod console;
mod error;
mod failure;
mod field;
mod files;
mod formula;
#[cfg(test)]
mod fuzz;
mod input;
mod limits;
mod measure;
mod outcome;
mod output;
mod page;
mod paper;
mod plot;
mod probes;
mod reference;
mod table;
mod text;

pub use arz_solver;
pub use case::Case;
pub use cli::main;
pub use error::Error;
pub use failure::Failure;
pub use measure::{Errors, Norms};
pub use outcome::Outcome;
