//! The operations: values in, a result out. They know nothing of arguments, the terminal or an output folder.

pub mod exact;
pub mod riemann;
pub mod run;
pub mod side_by_side;
pub mod solve;
pub mod source;
pub mod steering;
pub mod study;
pub mod verify;
