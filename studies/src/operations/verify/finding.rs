//! What one check of `verify` found.

/// How a check came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grade {
    /// It holds.
    Pass,
    /// Worth knowing, but common in sound codes.
    Note,
    /// It does not hold.
    Fail,
}

/// What one check found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The check's name, such as `conservation`.
    pub check: &'static str,
    /// How it came out.
    pub grade: Grade,
    /// What was measured, in words.
    pub detail: String,
}

impl Finding {
    pub(super) fn new(check: &'static str, grade: Grade, detail: impl Into<String>) -> Self {
        Self { check, grade, detail: detail.into() }
    }

    pub(crate) fn word(&self) -> &'static str {
        ["ok", "note", "FAIL"][self.grade as usize]
    }
}
