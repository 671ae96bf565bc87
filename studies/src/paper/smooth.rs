//! Example 5.1: Tables 1 and 2.

use rayon::prelude::*;

use super::claims::Claim;
use super::lab::{Batch, Lab, Section, variants_and_robust};
use super::printed::{self, TABLE_1_ERRORS, TABLE_1_MESHES, TABLE_1_ORDERS, TABLE_2};
use super::rules::{self, Rule};
use crate::error::Result;
use crate::plot::{Figure, Line, Series, convergence};
use crate::table::{Table, row};

pub const CASE: &str = "example-5.1";
/// The readings that were chosen because they fit each table.
const TABLE_1_FIT: &str = "the ring, nodes, projection and limiter's details";
const TABLE_2_FIT: &str = "the ring and the wave speed";

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown(
        "The case `example-5.1` carries ρ = 0.05(1 + cos πx) + 1e-8 round a ring at v = 0.15, to t = 0.05. The reference is \
         that formula, shifted. The ring is [0, 2] with Δx = 1/N, where the paper says [0, 1]: see [the departures](departures.md).",
    );
    table_1(lab, section)?;
    table_2(lab, section)?;
    section.page.heading("All four variants");
    section.page.say("The L1 error of ρ for γ = 2, with the paper preset unless marked.");
    let meshes = [20, 80, 320];
    let batches = meshes.map(|n| lab.batch(CASE, &format!("cells={}", 2 * n), variants_and_robust()));
    let batches: Vec<Batch> = batches.into_iter().collect::<Result<_>>()?;
    let line = |index: usize| {
        let entry = |batch: &Batch| {
            batch.runs[index]
                .record
                .l1_rho
                .map_or_else(|| batch.runs[index].fate(), crate::text::scientific)
                .into()
        };
        [row![&*batches[0].runs[index].label], batches.iter().map(entry).collect()].concat()
    };
    let headings = ["Scheme".to_owned()].into_iter().chain(meshes.map(|n| format!("N = {n}")));
    section.page.table(&Table::new(headings, (0..batches[0].runs.len()).map(line)));
    Ok(())
}

fn table_1(lab: &Lab, section: &mut Section) -> Result<()> {
    let refine = |gamma: usize| {
        lab.refine(CASE, &format!("scheme.preset=paper model.gamma={gamma}"), &TABLE_1_MESHES.map(|n| 2 * n))
    };
    let batches: Vec<Batch> = (0..3).into_par_iter().map(refine).collect::<Result<_>>()?;
    let (mut rows, mut charts) = (Vec::new(), Vec::new());
    for (gamma, batch) in batches.iter().enumerate() {
        for (mesh, (run, n)) in batch.runs.iter().zip(TABLE_1_MESHES).enumerate() {
            let (printed, error) = (TABLE_1_ERRORS[gamma][mesh], run.record.l1_rho);
            let claim = Claim::new(
                &format!("L1 error, γ = {gamma}, N = {n}"),
                printed,
                Rule::Error.number(printed, error),
            );
            let (printed_order, order) =
                (mesh.checked_sub(1).map(|i| TABLE_1_ORDERS[gamma][i]), batch.order(mesh, 0));
            let ratio = error.map(|error| format!("{:.2}", error / printed::value(printed)));
            rows.push(row![gamma, n, printed, error, ratio, claim.verdict.word(), printed_order, order]);
            section.claim(claim.fitted(TABLE_1_FIT).in_table(1));
            if let Some(printed) = printed_order {
                section.claim(
                    Claim::new(
                        &format!("order, γ = {gamma}, N = {n}"),
                        printed,
                        Rule::Order.number(printed, order),
                    )
                    .fitted(TABLE_1_FIT)
                    .in_table(1),
                );
            }
        }
        let computed: Vec<(f64, f64)> =
            batch.runs.iter().filter_map(|run| Some((run.record.dx, run.record.l1_rho?))).collect();
        let judgement = rules::keeps_order(batch.overall_order(), 3.0);
        section.claim(Claim::new(&format!("accuracy of BP-OEDG, γ = {gamma}"), "third order", judgement));
        let printed = TABLE_1_MESHES
            .iter()
            .zip(TABLE_1_ERRORS[gamma])
            .map(|(&n, error)| (1.0 / n as f64, printed::value(error)));
        let series = vec![
            Series::new("computed", Line::Marked(0), computed),
            Series::new("printed", Line::Printed(1), printed),
        ];
        charts.push(crate::plot::Chart {
            guides: vec![3.0],
            ..convergence::chart(&format!("γ = {gamma}"), "L1 error of ρ", series)
        });
    }
    section.page.heading("Table 1: errors and orders of BP-OEDG");
    section.page.say("The error is taken at the three Gauss–Lobatto nodes of each cell. Single entries are sensitive to how the limiter acts in the few cells beside vacuum, and an order inherits the scatter of two of them.");
    let headings =
        ["γ", "N", "Printed", "L1 computed", "Ratio", "Verdict", "Printed order", "order computed"];
    section.page.table(&Table::new(headings, rows));
    section.figure("convergence", "Computed and printed errors", || Figure::new(3, charts));
    Ok(())
}

fn table_2(lab: &Lab, section: &mut Section) -> Result<()> {
    let (mut rows, mut outcomes) = (Vec::new(), Vec::new());
    for gamma in 0..3 {
        let common = format!("scheme.preset=paper scheme.variant=nonbp-oedg model.gamma={gamma}");
        let batch = lab.refine(CASE, &common, &TABLE_2.map(|(n, _)| 2 * n))?;
        for (run, (n, times)) in batch.runs.iter().zip(TABLE_2) {
            let time = run.outcome().failure.as_ref().map(|failure| failure.time);
            let judgement = Rule::FailureTime.number(times[gamma], time);
            let claim = Claim::new(&format!("failure time, γ = {gamma}, N = {n}"), times[gamma], judgement);
            rows.push(row![gamma, n, times[gamma], &*claim.computed, claim.verdict.word()]);
            outcomes.push(run.outcome().clone());
            section.claim(claim.fitted(TABLE_2_FIT).in_table(2));
        }
    }
    let judgement = rules::loses_positivity(&outcomes.iter().collect::<Vec<_>>());
    section.claim(Claim::new("nonBP-OEDG", "fails by negative density", judgement));
    section.page.heading("Table 2: when nonBP-OEDG fails");
    section.page.say(
        "The failure time is the start of the step in which the density at a node is first not positive. The times are whole \
         numbers of steps, and we chose the wave speed whose steps fit them.",
    );
    section.page.table(&Table::new(["γ", "N", "Printed", "Computed", "Verdict"], rows));
    Ok(())
}
