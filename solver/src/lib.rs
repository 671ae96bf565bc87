//! Bound-preserving, oscillation-eliminating discontinuous Galerkin schemes for the Aw–Rascle–Zhang
//! traffic model, on roads and networks, after Chen, Cui, Wu and Xiong (arXiv:2409.16269).
//!
//! Results are the same to the bit for any number of threads and any vector width.
//!
//! ```
//! use arz_solver::{Model, Problem, Profile, RiemannSolution, Road, Settings, Simulation, State};
//!
//! // A queue dissolves into lighter traffic.
//! let model = Model::new(2.0, 1.0)?;
//! let (queue, ahead) = (State::new(0.8, 0.1), State::new(0.5, 0.2));
//! let road = Road::new("main", [0.0, 1.0], 200, Profile::steps(vec![(0.5, queue)], ahead));
//! let mut run = Simulation::new(&Problem::new(model, vec![road], 0.4), &Settings::default())?;
//! run.advance_to(0.4)?;
//!
//! let cell = run.cell(0, 100);
//! let exact = RiemannSolution::new(model, queue, ahead).sample((cell.x - 0.5) / 0.4);
//! assert!((cell.average[0] - exact.rho).abs() < 1e-3);
//! assert!(run.violations().is_empty() && run.balance().rho < 1e-14);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod baseline;
mod basis;
mod condition;
mod data;
mod dg;
mod domain;
mod ends;
mod error;
mod flux;
pub mod formula;
mod imposed;
mod junction;
mod lagrangian;
mod law;
mod lax_hopf;
mod model;
mod monitor;
mod outcome;
mod pace;
mod packet;
mod physics;
mod plain;
mod pressure;
mod problem;
mod profile;
mod projection;
mod reach;
mod riemann;
mod road;
mod run;
mod runge_kutta;
mod settings;
mod setup;
mod simd;
mod simulation;
mod source;
mod sum;
pub mod theory;
mod thresholds;
mod timeline;

pub use basis::{GAUSS_RULE, lobatto_rule};
pub use condition::Condition;
pub use data::DataRange;
#[cfg(feature = "kernel-benchmarks")]
#[doc(hidden)]
pub use dg::bench::KernelBench;
pub use domain::Constraint;
pub use error::InvalidInput;
pub use junction::{Junction, Passage, Rule};
pub use lax_hopf::{ExactProfile, LaxHopf, TooIntricate};
pub use model::{Conserved, Model, State};
pub use outcome::{
    Balance, Blockage, Breakdown, Cause, Cell, Entrance, InvariantDomain, Statistics, Violation,
};
pub use problem::Problem;
pub use profile::Profile;
pub use riemann::{FirstWave, RiemannSolution};
pub use road::{Boundary, Road};
pub use settings::{
    Bounds, Coupling, FirstBounds, Limit, Positivity, Preset, Settings, Site, Slack, TimeScheme, Variant,
    WaveSpeed,
};
pub use simulation::Simulation;
pub use source::{Forcing, Relaxation};
