//! Table 4: the bounds that break without the limiter.

use arz_solver::{Constraint, Site};
use rayon::prelude::*;

use super::claims::Claim;
use super::lab::{Batch, Lab, Run, Section};
use super::printed::{RIEMANN_TESTS, RiemannTest};
use super::rules::{self, list, when};
use crate::error::Result;
use crate::table::{Table, row};

/// The monitor's tolerances. The verdicts use the first, which is its default.
const TOLERANCES: [&str; 4] = ["1e-8", "1e-6", "1e-4", "1e-2"];

fn first_breach(run: &Run, at: Site) -> Option<(f64, Vec<Constraint>)> {
    rules::first_breach(&run.outcome().violations, at)
}

pub fn table_4(lab: &Lab, section: &mut Section) -> Result<()> {
    let solve = |test: &RiemannTest| {
        let common = format!(
            "scheme.preset=paper scheme.variant=nonbp-oedg scheme.break_at=average scheme.max_steps=5000 model.gamma={}",
            test.gamma
        );
        lab.batch(
            &test.case(),
            &common,
            TOLERANCES.map(|tolerance| (tolerance.to_owned(), format!("scheme.tolerance={tolerance}"))),
        )
    };
    let batches: Vec<Batch> = RIEMANN_TESTS.par_iter().map(solve).collect::<Result<_>>()?;
    let (mut rows, mut by_tolerance, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    for (test, batch) in RIEMANN_TESTS.iter().zip(&batches) {
        let run = &batch.runs[0];
        let [node, average] = [Site::Node, Site::Average].map(|at| first_breach(run, at));
        let [node_time, average_time] =
            [&node, &average].map(|breach| breach.as_ref().map(|breach| breach.0));
        let bounds = |breach: &Option<(f64, Vec<Constraint>)>| breach.as_ref().map(|breach| list(&breach.1));
        let printed_time = test.time.unwrap_or("step 1");
        rows.push(row![
            test.label(),
            list(test.broken),
            printed_time,
            bounds(&node),
            when(node_time),
            bounds(&average),
            when(average_time),
            run.fate()
        ]);
        let times =
            batch.runs.iter().map(|run| when(first_breach(run, Site::Average).map(|breach| breach.0)).into());
        by_tolerance.push([row![test.label(), printed_time], times.collect()].concat());
        let mut start = run.case.start()?;
        // The step is planned even if it then breaks down.
        let _ = start.advance_while(run.case.problem.end_time, |_| false);
        starts.push((run.outcome(), start.statistics().shortest_step.map_or(0.0, |step| step.0)));

        let breaches = &run.outcome().violations;
        let claims = [
            Claim::new(
                &format!("bounds broken, {}", test.label()),
                &list(test.broken),
                rules::broken_bounds(breaches, test.broken),
            )
            .noting(&format!(
                "first at nodes: {}, in {}",
                bounds(&node).unwrap_or_default(),
                when(node_time)
            )),
            Claim::new(
                &format!("time of the breach, {}", test.label()),
                printed_time,
                rules::breach_time(breaches, test.broken, test.time),
            )
            .noting(&format!("any bound in an average: {}", when(average_time))),
        ];
        let cut_short = average.is_none() && run.outcome().failure.is_some();
        for claim in claims {
            let why = "ln ρ does not exist at a negative node, so our run ends before any average can break";
            let claim = if cut_short {
                Claim::not_checkable(&claim.item, &claim.paper, &claim.note).noting(why)
            } else {
                claim
            };
            section.claim(claim.in_table(4));
        }
    }
    section.claim(Claim::new(
        "nonBP-OEDG",
        "leaves the domain within a few steps",
        rules::breaks_early(&starts),
    ));

    section.page.heading("Table 4: what breaks without the limiter");
    section.page.say(
        "The paper says neither where it looks for a breach nor how large one must be, so both kinds are here. At nodes all twelve \
         break in the first step, so the printed times can only be those of averages, and the verdicts use averages throughout. These runs of \
         nonBP-OEDG go on past a negative density at a node, until an average is not positive or the state is not finite.",
    );
    let headings = [
        "Test",
        "Printed bounds",
        "Printed time",
        "First at nodes",
        "When",
        "First in averages",
        "When",
        "End",
    ];
    section.page.table(&Table::new(headings, rows));
    section.page.say("The time of the first breach in an average, by the size that counts as one, relative to the largest speed:");
    section.page.table(&Table::new(["Test", "Printed"].into_iter().chain(TOLERANCES), by_tolerance));
    Ok(())
}
