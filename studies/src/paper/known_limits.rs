//! What refining a fixed mesh does not cure.

use rayon::prelude::*;

use super::lab::{Batch, Lab, Run, Section};
use crate::error::{Error, Result};
use crate::measure;
use crate::options::Effort;
use crate::plot::profiles::{self, Curve, Quantity};
use crate::plot::{Chart, Figure, Line, Series};
use crate::reference::Reference;
use crate::table::{Entry, Table, row};
use crate::text::{scientific, short, significant};

const MESHES: [usize; 4] = [100, 200, 400, 800];
const SCHEMES: [(&str, &str); 4] =
    [("bp-oedg", "BP-OEDG"), ("godunov", "Godunov"), ("glimm", "Glimm"), super::lagrangian::SCHEME];

fn refine(lab: &Lab, case: &str, gamma: u32) -> Result<Batch> {
    let runs = SCHEMES.iter().flat_map(|(key, name)| {
        MESHES.map(|cells| (name.to_string(), format!("scheme.variant={key} cells={cells}")))
    });
    lab.batch(case, &format!("model.gamma={gamma}"), runs)
}

/// A row for each scheme of a batch, with an entry for each mesh.
fn rows(labels: Vec<Entry>, batch: &Batch, entry: impl Fn(&Run) -> Option<String>) -> Vec<Vec<Entry>> {
    let line = |runs: &[Run]| {
        [labels.clone(), row![&*runs[0].label], runs.iter().map(|run| entry(run).into()).collect()].concat()
    };
    batch.runs.chunks(MESHES.len()).map(line).collect()
}

fn table(labels: &[&str], rows: Vec<Vec<Entry>>) -> Table {
    Table::new(
        labels
            .iter()
            .map(|label| label.to_string())
            .chain(["Scheme".to_owned()])
            .chain(MESHES.map(|n| format!("{n} cells"))),
        rows,
    )
}

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown(
"All three limits have one cause: a fixed cell averages drivers of different kinds, and gives the mixture a speed that none of \
         them has. Glimm's scheme samples and never averages, and pays by not conserving vehicles. The [Lagrangian scheme](lagrangian.md) \
         has neither flaw, but takes no prescribed ends, junctions or relaxation; with those, the limits stand. The DG schemes have \
         the robust preset here.");
    standing_queue(lab, section)?;
    released_queue(lab, section)?;
    overshoot(lab, section)
}

/// The finest run of each scheme, and the reference.
fn finest_curves(batch: &Batch) -> Vec<Curve> {
    let mut curves = batch.curves(&[1, 2, 3, 4].map(|scheme| scheme * MESHES.len() - 1));
    curves
        .iter_mut()
        .take(SCHEMES.len())
        .enumerate()
        .for_each(|(colour, curve)| curve.line = Line::Solid(colour));
    curves
}

fn standing_queue(lab: &Lab, section: &mut Section) -> Result<()> {
    let batch = refine(lab, "standing-queue", 3)?;
    let shock = batch.reference.field.jumps(0).into_iter().find(|jump| jump.is_shock);
    let shock = shock.ok_or_else(|| Error::Check("the standing queue has no shock".to_owned()))?;
    // The shock is where the density first rises by half of its exact jump.
    let level = batch.runs[0].case.problem.roads[0].initial.at(0.0).rho - 0.5 * shock.drop;
    let place = |run: &Run| {
        run.simulation
            .cells(0)
            .find(|cell| cell.average[0] > level)
            .map(|cell| significant(cell.x - 0.5 * cell.dx, 3))
    };
    section.page.heading("A standing queue's shock runs the wrong way");
    section.page.markdown(format!(
        "The flaw needs no vacuum. In `standing-queue`, fast traffic at ρ = 0.3 meets drivers who stand at ρ = 0.1, at x = 0.5. It must \
         stop behind them, and its shock runs back to x = {}. But a cell that holds both kinds of driver gives the mixture a speed, and \
         so the standing ones are pushed along, and refining helps very slowly. Godunov's scheme is spared only because the jump lies on a face.",
        significant(shock.x, 3)
    ));
    let lines = [
        rows(row!["the shock's place"], &batch, place),
        rows(row!["L1 error of ρ's averages"], &batch, |run| run.error().map(scientific)),
    ];
    section.page.table(&table(&["Measure"], lines.concat()));
    section.figure("standing-queue", "The standing queue on the finest mesh", || {
        let chart = |quantity| profiles::chart("", &finest_curves(&batch), 0, quantity).zoom(0.4, 0.7);
        Figure::new(2, [Quantity::Density, Quantity::Velocity].map(chart))
    });
    Ok(())
}

fn released_queue(lab: &Lab, section: &mut Section) -> Result<()> {
    const CASE: &str = "example-5.3-t3";
    let (mut lines, mut charts) = (Vec::new(), Vec::new());
    for gamma in [0, 2] {
        let batch = refine(lab, CASE, gamma)?;
        let emptied = lab.case(CASE, &format!("model.gamma={gamma} roads.main.initial.1.rho=0"))?;
        let vacuum = Reference::choose(&emptied, Effort::Exact, &lab.options)?.map_err(Error::Check)?;
        lines.extend(rows(row![gamma as usize, "the exact solution"], &batch, |run| {
            run.error().map(scientific)
        }));
        let from_vacuum = |run: &Run| {
            run.if_finished(scientific(
                measure::errors(&run.case, &run.simulation, &*vacuum.field).rho.l1_averages,
            ))
        };
        lines.extend(rows(row![gamma as usize, "the fan into vacuum"], &batch, from_vacuum));
        let curves = finest_curves(&batch);
        let reach = if gamma == 0 { [0.5, 0.95] } else { [0.64, 0.7] };
        charts.push(
            profiles::chart(&format!("γ = {gamma}"), &curves, 0, Quantity::Density).zoom(reach[0], reach[1]),
        );
    }
    section.page.heading("T3 tends to another solution");
    section.page.say(
        "In T3's exact solution a few slow vehicles, at a density of 1e-11, hold back a whole queue. Averaging a cell wipes out \
         their velocity, and the queue fans out as if into true vacuum. The L1 distance of ρ's averages from each solution:",
    );
    section.page.table(&table(&["γ", "Distance from"], lines));
    section.figure("t3", "T3 on the finest mesh", || Figure::new(2, charts));
    Ok(())
}

fn overshoot(lab: &Lab, section: &mut Section) -> Result<()> {
    let tests = [("contact", "contact", 2), ("T2a", "example-5.3-t2a", 1), ("T2a", "example-5.3-t2a", 0)];
    let batches: Vec<Batch> =
        tests.par_iter().map(|&(_, case, gamma)| refine(lab, case, gamma)).collect::<Result<_>>()?;
    let (mut lines, mut balances, mut charts) = (Vec::new(), Vec::new(), Vec::new());
    for ((name, _, gamma), batch) in tests.iter().zip(&batches) {
        let (label, exact) = (format!("{name}, γ = {gamma}"), batch.runs[0].outcome().data_max_velocity);
        lines.extend(rows(row![&*label, exact], batch, |run| {
            run.if_finished(short(run.outcome().max_velocity))
        }));
        balances.extend(rows(row![&*label], batch, |run| {
            run.if_finished(super::lab::balance(run.outcome().balance.rho))
        }));
        let series = batch.runs.chunks(MESHES.len()).enumerate().map(|(colour, runs)| {
            Series::new(
                &runs[0].label,
                Line::Marked(colour),
                runs.iter().map(|run| (run.case.road_cells() as f64, run.outcome().max_velocity)),
            )
        });
        let level = Series::new(
            "exact",
            Line::Reference,
            [MESHES[0], MESHES[MESHES.len() - 1]].map(|cells| (cells as f64, exact)),
        );
        charts.push(Chart::new(&label, "cells", "largest v", series.chain([level])).log_x());
    }
    section.page.heading("The velocity overshoot");
    section.page.say(
        "Averaging two states of equal velocity gives a faster one. The largest v in the last cell averages:",
    );
    section.page.table(&table(&["Test", "Exact"], lines));
    section.figure("overshoot", "The largest velocity against the mesh", || Figure::new(3, charts));
    section.page.say("The vehicle balance of the same runs:");
    section.page.table(&table(&["Test"], balances));
    Ok(())
}
