//! The report of `exact`.

use super::page::{Page, Report};
use crate::case::Case;
use crate::error::Result;
use crate::operations::exact::warnings;
use crate::plot::Format;
use crate::plot::profiles::{self, Curve};
use crate::reference::{self, Reference};

/// Every file but `solution.csv`.
pub fn report(case: &Case, reference: &Reference, format: Option<Format>) -> Result<Report> {
    let sentence = reference::describe(Ok(reference));
    let mut page = Page::new(&format!("Reference solution of {}", case.name), format);
    page.say(format!("{} {sentence}", case.describe_problem()));
    page.figure("profiles", "The reference at the end time", || {
        profiles::figure(&case.problem, &[Curve::of_reference(&case.problem, &*reference.field)])
    });
    Ok(Report { warnings: warnings(case, reference), ..page.into_report([], sentence)? })
}
