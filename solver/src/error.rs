//! Input that the solver refuses.

use std::fmt::Display;

/// A model, problem or setting that makes no sense. The text names the quantity and what would be right.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidInput(String);

impl InvalidInput {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(crate) fn within(self, place: impl Display) -> Self {
        Self(format!("{place}: {}", self.0))
    }

    pub(crate) fn unless_at_least(name: &str, value: f64, least: f64) -> Result<(), Self> {
        if value >= least && value.is_finite() {
            return Ok(());
        }
        Err(Self(format!("{name} is {value:?}; it must be a finite number, {least} or more")))
    }

    pub(crate) fn unless_positive(name: &str, value: f64) -> Result<(), Self> {
        if value > 0.0 && value.is_finite() {
            return Ok(());
        }
        Err(Self(format!("{name} is {value:?}; it must be a finite number above 0")))
    }
}
