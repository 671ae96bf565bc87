//! What one check of `verify` found.

use serde_json::{Value, json};

/// The version of `verdict.json`.
const FORMAT: u32 = 1;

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
    pub(crate) fn new(check: &'static str, grade: Grade, detail: impl Into<String>) -> Self {
        Self { check, grade, detail: detail.into() }
    }

    pub(crate) fn word(&self) -> &'static str {
        ["ok", "note", "FAIL"][self.grade as usize]
    }
}

/// The keys that every `verdict.json` has.
pub fn json(findings: &[Finding]) -> Value {
    let check = |finding: &Finding| json!({"name": finding.check, "status": finding.word().to_lowercase(), "message": finding.detail});
    let passed = findings.iter().all(|finding| finding.grade != Grade::Fail);
    json!({"format": FORMAT, "passed": passed, "checks": findings.iter().map(check).collect::<Vec<_>>()})
}
