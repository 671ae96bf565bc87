//! Example 5.4: local against global bounds.

use super::claims::Claim;
use super::lab::{Lab, Section, variations};
use super::overshoot::{self, Peaks};
use super::printed::W_BOUNDS;
use super::rules::{self, Rule};
use crate::error::Result;
use crate::table::{Table, row};
use crate::text::significant;

pub const CASE: &str = "example-5.4";
/// Left of here the exact velocity is at most that of the near vacuum; right of it the other wave begins.
const LEFT_OF: f64 = 0.6;
/// Where the near vacuum ends.
const JUMP: f64 = 0.25;

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let runs = variations([
        ("BP-OEDG, local", ""),
        ("BP-OEDG, global", "scheme.bounds=global"),
        ("BP-OEDG, local, as printed", "scheme.thin_guard=false"),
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
        "The paper preset, unless marked. Left of x = {LEFT_OF} the exact velocity is at most {exact}. An overshoot lives at a few \
         nodes for a few steps, so what the last averages show of it is partly chance. The verdicts use the nodes. As printed, a local bound is \
         relaxed at every stage, so at a node with almost no vehicles it can grow to the global one. Both presets guard against that."
    ));
    let peaks = Peaks::of(lab, &batch, LEFT_OF)?;
    let rows = batch.runs.iter().zip(&peaks).map(|(run, peaks)| {
        let [last, ever] =
            [overshoot::in_last_averages(run, LEFT_OF), peaks.largest()].map(|v| run.if_finished(v));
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

    let items = ["BP-OEDG, local", "BP-OEDG, global", "local against global bounds"];
    let [without, with, bound] = overshoot::claims(&batch, &peaks, exact, items);
    section.claim(without);
    for claim in [with, bound] {
        section.claim(claim.fitted("our guard on thin points"));
    }
    let judgement =
        rules::mitigates([2, 1].map(|run| batch.runs[run].if_finished(peaks[run].largest())), exact);
    section.claim(Claim::new(
        "local bounds as printed, against global ones",
        "lessens the overshoot",
        judgement,
    ));
    quoted_bounds(lab, section)
}

/// The upper bounds on w that the solver holds in its first step.
fn quoted_bounds(lab: &Lab, section: &mut Section) -> Result<()> {
    let case = lab.case(CASE, "scheme.preset=paper scheme.watch=local")?;
    let (mut run, road) = (case.start()?, &case.problem.roads[0]);
    let (global, cell) = (run.invariant_domain(0, 0).w[1], (JUMP / road.dx()).round() as usize);
    let stepped = run.advance_while(case.problem.end_time, |_| false);
    // The limiter must also have kept the bound that the monitor found.
    let local = (stepped.is_ok() && run.violations().is_empty()).then(|| run.invariant_domain(0, cell).w[1]);
    let claim =
        Claim::new("global upper bound on w", W_BOUNDS[0], Rule::Bound.number(W_BOUNDS[0], Some(global)));
    section.claim(claim.fitted("v_ref, and sampling the data"));
    let claim = Claim::new(
        "local upper bound on w near x = 0.25",
        W_BOUNDS[1],
        Rule::Bound.number(W_BOUNDS[1], local),
    );
    let (w, slack) = (case.problem.model.marker(road.initial.at(JUMP.next_up())), road.dx().sqrt());
    let note = format!(
        "the data have w = {} there, and the paper's own slack adds {}% at each stage",
        significant(w, 3),
        significant(100.0 * slack, 2)
    );
    section.claim(claim.noting(&note).fitted("v_ref"));
    Ok(())
}
