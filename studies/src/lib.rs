//! The library behind `arz`, a verification and convergence-study workbench for the Aw–Rascle–Zhang traffic
//! model. The schemes themselves are in [`arz_solver`].
//!
//! A [`Case`] is a problem and a scheme. Each operation takes one and returns a result; none prints or writes.
//!
//! | Operation | Result |
//! |---|---|
//! | [`run`] solves the case | A [`Run`]: its [`Solution`], violations and figures |
//! | [`exact`] averages its reference solution | An [`Exact`] |
//! | [`converge`] and [`compare`] run it on several meshes, or with several schemes | A [`Comparison`] |
//! | [`study`] runs every combination of the keys that a [`Study`] varies | A [`Sweep`] |
//! | [`verify`] judges another program's [`Samples`] | A [`Verdict`] |
//! | [`riemann`] solves one jump | Its [`Waves`] |
//! | [`Steering`] advances it in pieces, between which its ends may change | Its [`Solution`] at any time |
//! | [`source`] writes a manufactured solution in a [`Language`] | Its text |
//!
//! Tables are frames of [`polars`], which prints them only with its feature `fmt`; a [`Comparison`], [`Sweep`] or
//! [`Verdict`] prints as it is. [`Options`] report progress and cancel.
//!
//! ```
//! use arz_studies::{Case, Options, Samples, converge, verify};
//!
//! let case = Case::from_yaml("
//!     model: {gamma: 2, v_ref: 1}
//!     end_time: 0.2
//!     scheme: {degree: 3}
//!     roads:
//!       - domain: [0, 1]
//!         cells: 20
//!         periodic: true
//!         initial: {rho: 0.4 + 0.2*sin(2*pi*x), v: 0.5 + 0.1*cos(2*pi*x)}
//! ")?;
//! let options = Options::default();
//!
//! // A convergence study: degree 3 is of about fourth order.
//! let study = converge(&case, &[40, 80], &options)?;
//! assert!(study.table().column("order_l1_rho")?.f64()?.get(1) > Some(3.5));
//!
//! // An array of cell averages, which would come from your own solver.
//! let mut rho = study.runs()[1].solution().roads.remove(0).rho;
//! let judge = |rho: &[f64]| verify(&case, &[Samples::from_arrays(&[("rho", rho)])?], Default::default(), &options);
//! assert!(judge(&rho)?.passed());
//! rho[7] += 0.5;
//! assert!(!judge(&rho)?.passed());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod cli;
mod error;
mod failure;
mod field;
mod files;
mod formula;
#[cfg(test)]
mod fuzz;
mod host;
mod input;
mod limits;
mod measure;
mod operations;
mod options;
mod outcome;
mod paper;
mod plot;
mod probes;
mod reference;
mod report;
mod solution;
mod table;
mod text;

pub use case::Case;
pub use cli::{main, main_within};
pub use error::Error;
pub use failure::Failure;
pub use host::Host;
pub use input::layout::Layout;
pub use measure::{Errors, Norms};
pub use operations::exact::{Exact, exact};
pub use operations::riemann::{Waves, riemann};
pub use operations::run::{Run, run};
pub use operations::side_by_side::{Comparison, compare, converge};
pub use operations::source::{Language, source};
pub use operations::steering::Steering;
pub use operations::study::spec::Study;
pub use operations::study::{Sweep, study};
pub use operations::verify::evidence::Expectations;
pub use operations::verify::finding::{Finding, Grade};
pub use operations::verify::samples::Samples;
pub use operations::verify::{Verdict, verify};
pub use options::{Effort, Options, Progress};
pub use outcome::{Breach, Outcome, Queue};
pub use report::plots::Plot;
pub use solution::{RoadSolution, Solution};
pub use {arz_solver, polars, serde_json};
