//! The command line. Each command parses its arguments, calls one operation, and publishes its report.

mod cases;
mod compare;
mod console;
mod converge;
mod exact;
mod main;
mod options;
mod output;
mod paper;
mod paper_check;
mod riemann;
mod run;
mod schema;
mod solution;
mod source;
mod study;
mod verify;

pub use self::main::{main, main_within};
