//! Example 5.4: local against global bounds.

use super::claims::{self, Claim};
use super::lab::{Lab, Run, Section, variations};
use super::overshoot::{self, Peaks};
use super::printed::W_BOUNDS;
use crate::error::Result;
use crate::table::{Table, row};
use crate::text::short;

pub const CASE: &str = "example-5.4";
/// Left of here the exact velocity is at most that of the near vacuum; right of it the other wave begins.
const LEFT_OF: f64 = 0.6;

fn largest_velocity_on_the_left(run: &Run) -> f64 {
    let cells = run.simulation.cells(0).filter(|cell| cell.x < LEFT_OF);
    cells.map(|cell| run.case.problem.model.state(cell.average).v).fold(0.0, f64::max)
}

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let runs = variations([
        ("BP-OEDG, local", ""),
        ("BP-OEDG, global", "scheme.bounds=global"),
        ("BPDG, local", "scheme.variant=bpdg"),
        ("BPDG, global", "scheme.variant=bpdg scheme.bounds=global"),
        ("nonBP-OEDG", "scheme.variant=nonbp-oedg"),
        ("DG", "scheme.variant=dg"),
        ("BP-OEDG, local, robust", "scheme.preset=robust"),
        ("BP-OEDG, global, robust", "scheme.preset=robust scheme.bounds=global"),
    ]);
    let batch = lab.batch(CASE, "scheme.preset=paper scheme.max_steps=30000", runs)?;
    section.introduce(&batch);
    let problem = &batch.runs[0].case.problem;
    let exact = problem.roads[0].initial.at(0.0).v;
    section.page.say(format!(
        "The paper preset, unless marked. Left of x = {LEFT_OF} the exact velocity is at most {exact}. Runs with global bounds are \
         sensitive to details, so the table also has the largest velocity at any node and time, and the number of steps."
    ));
    let peaks = Peaks::of(&batch, LEFT_OF)?;
    let rows = batch.runs.iter().zip(&peaks).map(|(run, peaks)| {
        let [last, ever] = [largest_velocity_on_the_left(run), peaks.largest()].map(|v| run.if_finished(v));
        row![&*run.label, run.fate(), last, ever, run.outcome().steps, run.error()]
    });
    let headings = [
        "Scheme",
        "End",
        "Largest v on the left, last averages",
        "The same at nodes, over time",
        "Steps",
        "L1 error of ρ's averages",
    ];
    section.page.table(&Table::new(headings, rows));
    section.figure("velocity", "The velocity left of x = 0.6", || overshoot::figure(&batch, &peaks));

    let near_the_jump = problem.model.marker(problem.roads[0].initial.at(0.5));
    section.claim(Claim::number(
        "global upper bound on w",
        W_BOUNDS[0],
        Some(batch.runs[0].simulation.data().w[1]),
        claims::BOUND,
    ));
    section.claim(Claim::number(
        "local upper bound on w near x = 0.25",
        W_BOUNDS[1],
        Some(near_the_jump),
        claims::BOUND,
    ));
    for (run, paper, overshoots) in [(1, "v overshoots", true), (0, "no such overshoot", false)] {
        let largest = largest_velocity_on_the_left(&batch.runs[run]);
        let holds = batch.runs[run].outcome().failure.is_none()
            && (largest > exact * (1.0 + claims::OVERSHOOT)) == overshoots;
        let claim = Claim::statement(
            &batch.runs[run].label,
            paper,
            format!("the last averages reach {} for the exact {exact}", short(largest)),
            holds,
        );
        section.claim(
            claim.noting(&format!(
                "sensitive to round-off; at nodes over time: {}",
                short(peaks[run].largest())
            )),
        );
    }
    Ok(())
}
