//! End-to-end tests: they run `arz` as a user would, each in a scratch folder.

mod awkward;
mod commands;
#[cfg(unix)]
mod docs;
mod ends;
mod exact;
#[cfg(unix)]
mod faults;
mod files;
mod formats;
mod harness;
mod lagrangian;
mod layers;
mod library;
mod limits;
#[cfg(unix)]
mod manufactured;
mod model;
mod networks;
mod ordinary;
mod paper;
#[cfg(unix)]
mod program;
mod released;
mod restart;
#[cfg(unix)]
mod slurm;
mod steering;
mod study;
mod verify;
mod yaml;
