//! Seven variants on four kinds of problem, and the two presets.

use rayon::prelude::*;

use super::lab::{Batch, Lab, Section, VARIANTS, balance, variations};
use crate::error::Result;
use crate::plot::{Fate, Figure, Line, Series, SurvivalMap, convergence};
use crate::table::{Table, row};

const CASES: [(&str, &str); 4] = [
    ("smooth", "nonlinear-wave"),
    ("shock", "shock"),
    ("contact", "contact"),
    ("near vacuum", "example-5.3-t2a"),
];
/// The tables show the last.
const MESHES: [usize; 4] = [40, 80, 160, 320];

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    let schemes: Vec<(&str, &str)> = VARIANTS
        .into_iter()
        .chain([("godunov", "Godunov"), ("glimm", "Glimm"), super::lagrangian::SCHEME])
        .collect();
    let solve = |&(_, case): &(&str, &str)| {
        let runs = schemes.iter().flat_map(|(key, name)| {
            MESHES.map(|cells| (name.to_string(), format!("scheme.variant={key} cells={cells}")))
        });
        lab.batch(case, "", runs)
    };
    let batches: Vec<Batch> = CASES.par_iter().map(solve).collect::<Result<_>>()?;
    section.page.markdown(
        "- On a ring or a road with free ends, without relaxation, use `lagrangian`. It keeps contacts sharp and v in range; \
         [its page](lagrangian.md) shows where it gains.\n\
         - For prescribed ends, junctions or relaxation, use `bp-oedg`, the default. Distrust its v at contacts and beside vacuum: \
         see [known limits](limits.md).\n\
         - A high degree pays on smooth data alone. At a jump every degree is of first order.\n\
         - The other variants are there to compare with.",
    );
    section.page.say(
        "Seven variants with the robust preset, the DG ones of degree 2. The plots show the L1 error of ρ as a function: a \
         polynomial in each cell, or a constant. The tables add that of its cell averages, which at a jump depends on where in \
         its cell the jump falls. Work is cells times stages.",
    );
    section.figure("work-precision", "Errors against work", || {
        let chart = |(&(kind, _), batch): (&(&str, &str), &Batch)| {
            let series = batch.runs.chunks(MESHES.len()).enumerate().map(|(index, runs)| {
                let points = runs
                    .iter()
                    .filter_map(|run| Some((run.outcome().cell_stages as f64, run.outcome().errors?.rho.l1)));
                Series::new(&runs[0].label, Line::Marked(index), points)
            });
            convergence::work_chart(kind, "L1 error of ρ", series.collect())
        };
        Figure::new(2, CASES.iter().zip(&batches).map(chart))
    });
    let finest = |batch: &'_ Batch| {
        (0..schemes.len()).map(|scheme| (scheme + 1) * MESHES.len() - 1).take(batch.runs.len())
    };
    section.figure("survival", "Which variants stay in bounds", || {
        let rows = CASES.iter().zip(&batches).map(|(case, batch)| {
            (case.0.to_owned(), finest(batch).map(|run| Fate::of(batch.runs[run].outcome())).collect())
        });
        Figure::new(
            1,
            [SurvivalMap {
                schemes: schemes.iter().map(|scheme| scheme.1.to_owned()).collect(),
                rows: rows.collect(),
            }],
        )
    });
    for ((kind, case), batch) in CASES.iter().zip(&batches) {
        section.page.heading(&format!("The {kind} case"));
        section.page.markdown(format!(
            "`{case}` on {} cells. Reference: {}.",
            MESHES[MESHES.len() - 1],
            batch.reference.description
        ));
        let rows = finest(batch).map(|index| {
            let (run, outcome) = (&batch.runs[index], batch.runs[index].outcome());
            let overshoot = Some(outcome.max_velocity - outcome.data_max_velocity)
                .filter(|&excess| excess > 1e-12)
                .unwrap_or(0.0);
            let finished = [run.if_finished(overshoot), run.if_finished(outcome.total_variation)];
            row![
                &*run.label,
                run.fate(),
                outcome.errors.map(|errors| errors.rho.l1),
                run.error(),
                run.if_finished(outcome.cell_stages),
                finished[0],
                finished[1],
                run.if_finished(balance(outcome.balance.rho))
            ]
        });
        section.page.table(&Table::new(
            [
                "Scheme",
                "End",
                "L1 error",
                "L1 of averages",
                "Work",
                "Overshoot of v",
                "Total variation of ρ",
                "Vehicle balance",
            ],
            rows,
        ));
    }
    presets(lab, section)
}

fn presets(lab: &Lab, section: &mut Section) -> Result<()> {
    let mut rows = Vec::new();
    for (kind, case) in CASES {
        let batch =
            lab.batch(case, "cells=320", variations([("paper", "scheme.preset=paper"), ("robust", "")]))?;
        rows.extend(batch.runs.iter().map(|run| {
            row![
                kind,
                &*run.label,
                run.fate(),
                run.error(),
                run.outcome().cell_stages,
                run.outcome().retries,
                run.outcome().total_variation
            ]
        }));
    }
    section.page.heading("The paper preset against the robust one");
    section.page.say("BP-OEDG of degree 2 on 320 cells.");
    section.page.table(&Table::new(
        ["Case", "Preset", "End", "L1 of averages", "Work", "Retries", "Total variation of ρ"],
        rows,
    ));
    Ok(())
}
