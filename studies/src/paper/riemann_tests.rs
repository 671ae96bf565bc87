//! Example 5.3: the twelve Riemann tests, and T2b without w ≤ w_max.

use rayon::prelude::*;

use super::lab::{Batch, Lab, Section, variants_and_robust, variations};
use super::overshoot::{self, Peaks};
use super::printed::{RIEMANN_TESTS, RiemannTest, T2B_TIME};
use super::violations;
use crate::error::Result;
use crate::plot::Figure;
use crate::plot::profiles;
use crate::table::{Entry, Table, row};
use crate::text::{scientific, short};

/// The places of the two presets' BP-OEDG in a batch.
const PRESETS: [usize; 2] = [0, 4];

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let solve = |test: &RiemannTest| {
        lab.batch(&test.case(), &format!("model.gamma={}", test.gamma), variants_and_robust())
    };
    let batches: Vec<Batch> = RIEMANN_TESTS.par_iter().with_max_len(1).map(solve).collect::<Result<_>>()?;
    section.page.markdown(
        "The cases `example-5.3-t1a` to `example-5.3-t3`, on 300 cells to t = 0.1, with v_ref = 0.9. The reference is the \
         exact Riemann solution. The table gives the L1 error of ρ's cell averages, with the `paper` preset unless marked.",
    );
    let line = |(test, batch): (&RiemannTest, &Batch)| {
        let entry = |run: &super::lab::Run| match run.error() {
            Some(error) => Entry::from(
                scientific(error) + if run.outcome().in_bounds() { "" } else { ", out of bounds" },
            ),
            None => run.fate().into(),
        };
        [row![test.label()], batch.runs.iter().map(entry).collect()].concat()
    };
    let headings = ["Test"].into_iter().chain(batches[0].runs.iter().map(|run| &*run.label));
    section.page.table(&Table::new(headings, RIEMANN_TESTS.iter().zip(&batches).map(line)));

    section.page.heading("Velocities");
    section.page.markdown(
        "No conservative scheme on a fixed mesh can keep v ≤ v_max. With γ = 0 the bound w ≤ w_max allows v up to w_max − v_ref ln ρ, which \
         is large beside vacuum. T3 does not converge to its exact solution at all. [Known limits](limits.md) follows both \
         under refinement.",
    );
    let speeds = RIEMANN_TESTS.iter().zip(&batches).map(|(test, batch)| {
        let [paper, robust] = PRESETS.map(|index| batch.runs[index].outcome());
        row![
            test.label(),
            paper.data_max_velocity,
            paper.max_velocity,
            paper.max_node_velocity,
            robust.max_velocity,
            robust.max_node_velocity
        ]
    });
    let headings = [
        "Test",
        "Exact largest v",
        "Last averages, paper",
        "Nodes and time, paper",
        "Last averages, robust",
        "Nodes and time, robust",
    ];
    section.page.table(&Table::new(headings, speeds));

    section.page.heading("Profiles");
    let pairs: Vec<_> = RIEMANN_TESTS.iter().zip(&batches).collect();
    for tests in pairs.chunk_by(|a, b| a.0.name == b.0.name) {
        let name = tests[0].0.name;
        section.figure(&name.to_lowercase(), &format!("Test {name}"), || {
            let rows = tests.iter().map(|(test, batch)| {
                let (columns, mut charts) =
                    profiles::charts(&batch.runs[0].case.problem, &batch.curves(&PRESETS));
                charts
                    .iter_mut()
                    .for_each(|chart| (chart.title, chart.x.range) = (test.label(), Some([0.4, 0.9])));
                (columns, charts)
            });
            let (columns, charts): (Vec<usize>, Vec<_>) = rows.unzip();
            Figure::new(columns[0], charts.concat())
        });
    }
    for (test, batch) in pairs {
        let claim = batch.claim_match(&format!("BP-OEDG on {}", test.label()), [0])?;
        let limit = "on this mesh; under refinement it tends to another solution, as the known limits show";
        section.claim(if test.name == "T3" { claim.noting(limit) } else { claim });
    }
    violations::table_4(lab, section)?;
    without_w_max(lab, section)
}

fn without_w_max(lab: &Lab, section: &mut Section) -> Result<()> {
    let runs = variations([("BP-OEDG", ""), ("without w ≤ w_max", "scheme.unenforced=[w_max]")]);
    let batch = lab.batch(
        "example-5.3-t2b",
        &format!("scheme.preset=paper model.gamma=0 end_time={T2B_TIME}"),
        runs,
    )?;
    let peaks = Peaks::of(lab, &batch, 1.0)?;
    section.page.heading("T2b without w ≤ w_max");
    section.page.say(format!(
        "γ = 0, to t = {T2B_TIME}. The exact velocity is at most {}.",
        short(batch.runs[0].outcome().data_max_velocity)
    ));
    let rows = batch.runs.iter().zip(&peaks).map(|(run, peaks)| {
        row![&*run.label, run.fate(), run.outcome().max_velocity, peaks.largest(), run.outcome().steps]
    });
    section.page.table(&Table::new(
        ["Scheme", "End", "Largest v, last averages", "Largest v, at nodes after any step", "Steps"],
        rows,
    ));
    section.figure("w-max", "The velocity with and without the bound", || overshoot::figure(&batch, &peaks));
    let items = ["T2b, γ = 0", "T2b, γ = 0, without w ≤ w_max", "the bound w ≤ w_max"];
    for claim in overshoot::claims(&batch, &peaks, batch.runs[0].outcome().data_max_velocity, items) {
        section.claim(claim);
    }
    Ok(())
}
