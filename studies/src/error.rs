//! Errors, sorted by the exit status that they lead to.

use std::fmt::Display;
use std::path::Path;

/// Why an operation or a command did not succeed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault. The text names the file, the line or key, and what would be right.
    #[error("{0}")]
    BadInput(String),
    /// The system failed us, as with a full disk.
    #[error("{0}")]
    System(String),
    /// A check did not hold.
    #[error("{0}")]
    Check(String),
    /// The scheme broke down.
    #[error("{0}")]
    Breakdown(String),
    /// The caller [cancelled](crate::Options::cancel) the operation.
    #[error("cancelled")]
    Cancelled,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The status with which `arz` exits.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::System(_) | Self::Check(_) => 1,
            Self::BadInput(_) => 2,
            Self::Breakdown(_) => 3,
            Self::Cancelled => 130,
        }
    }

    pub(crate) fn cannot_write(path: &Path, cause: impl Display) -> Self {
        Self::System(format!("cannot write {}: {cause}", path.display()))
    }

    /// Says where bad input was found.
    pub(crate) fn within(self, place: impl Display) -> Self {
        match self {
            Self::BadInput(message) => Self::BadInput(format!("{place}: {message}")),
            other => other,
        }
    }
}

/// An [`Error::BadInput`] from a format string.
macro_rules! bad_input {
    ($($format:tt)*) => { $crate::error::Error::BadInput(format!($($format)*)) };
}
pub(crate) use bad_input;
