//! A result becomes files, and text to print. Nothing here writes or prints.

pub mod exact;
pub mod history;
pub mod page;
pub mod plots;
pub mod run;
pub mod side_by_side;
pub mod study;
pub mod tables;
mod trajectories;
pub mod verify;
