//! Table 4: the bounds that break without the limiter.

use arz_solver::{Constraint, Site};
use rayon::prelude::*;

use super::claims::{self, Claim};
use super::lab::{Batch, Lab, Run, Section};
use super::printed::{RIEMANN_TESTS, RiemannTest};
use crate::error::Result;
use crate::table::{Table, row};
use crate::text::scientific;

/// The monitor's tolerances. The verdicts use the first, which is its default.
const TOLERANCES: [&str; 4] = ["1e-8", "1e-6", "1e-4", "1e-2"];
/// Steps within which a breach counts as coming in "a few".
const FEW_STEPS: f64 = 10.0;

/// When a bound first broke at this kind of site, and which ones broke in that step.
fn first_breach(run: &Run, at: Site) -> Option<(f64, Vec<Constraint>)> {
    let breaches = || run.outcome().violations.iter().filter(|breach| breach.at == at);
    let time = breaches().next()?.time;
    Some((time, breaches().filter(|breach| breach.time == time).map(|breach| breach.constraint).collect()))
}

fn when(time: Option<f64>) -> String {
    time.map_or("none".to_owned(), |time| if time == 0.0 { "step 1".to_owned() } else { scientific(time) })
}

fn list(constraints: &[Constraint]) -> String {
    let mut sorted = constraints.to_vec();
    sorted.sort();
    sorted.dedup();
    sorted.iter().map(Constraint::to_string).collect::<Vec<_>>().join(", ")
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
    let (mut rows, mut by_tolerance, mut early) = (Vec::new(), Vec::new(), 0);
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
        let first_step = run.simulation.statistics().shortest_step.map_or(0.0, |step| step.0);
        early += usize::from(node_time.is_some_and(|time| time <= FEW_STEPS * first_step));

        let broken: Vec<Constraint> =
            run.outcome().violations.iter().map(|breach| breach.constraint).collect();
        let holds = test.broken.iter().all(|bound| broken.contains(bound));
        let claim = Claim::statement(
            &format!("bounds broken, {}", test.label()),
            &list(test.broken),
            list(&broken),
            holds,
        );
        section.claim(claim.noting("at nodes or in averages, at any time").in_table(4));
        let item = format!("time of the breach, {}", test.label());
        let cut_short = if average.is_none() && test.gamma == 0 {
            "; ln ρ does not exist at a negative node, so the run ends there"
        } else {
            ""
        };
        let claim = match test.time {
            Some(printed) => Claim::number(&item, printed, average_time, claims::BREACH_TIME)
                .noting(&format!("in averages; at nodes: {}{cut_short}", when(node_time))),
            None => Claim::statement(&item, "step 1", when(node_time), node_time == Some(0.0))
                .noting(&format!("at nodes; in averages: {}", when(average_time))),
        };
        section.claim(claim.in_table(4));
    }
    let computed = format!("at a node within {FEW_STEPS} steps, in {early} of {} tests", rows.len());
    section.claim(Claim::statement(
        "nonBP-OEDG",
        "leaves the domain within a few steps",
        computed,
        early == rows.len(),
    ));

    section.page.heading("Table 4: what breaks without the limiter");
    section.page.say(
        "The paper says neither where it looks for a breach nor how large one must be, so both kinds are here. These runs of \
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
