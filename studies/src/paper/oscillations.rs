//! Example 5.2: what OE does.

use super::lab::{Lab, Section, VARIANTS, variants_and_robust};
use crate::error::Result;
use crate::plot::profiles;

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let batch = lab.batch("example-5.2", "", variants_and_robust())?;
    section.introduce(&batch);
    section.page.say("The exact density falls monotonically, so any total variation beyond its drop of 0.3 is oscillation.");
    section.page.table(&batch.comparison());
    section.figure("profiles", "The four variants, with a zoom on the contact", || {
        profiles::figure_with_zoom(
            &batch.runs[0].case.problem,
            &batch.curves(&[0, 1, 2, 3]),
            Some(&*batch.reference.field),
        )
    });
    for (run, smooth) in [(0, true), (2, false), (3, false)] {
        section.claim(batch.claim_smoothness(VARIANTS[run].1, run, 0, smooth)?);
    }
    Ok(())
}
