//! The four variants on problems that the paper does not treat.

use super::lab::{Batch, Lab, Run, Section, VARIANTS, balance};
use crate::error::Result;
use crate::plot::profiles::{self, Quantity};
use crate::plot::{Figure, Line};
use crate::table::{Entry, Table, row};
use crate::text::{scientific, short, significant};

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown(
        "The paper's model has no relaxation, one pressure law, and whole states at its ends. This page runs the built-in \
         cases that go beyond it, with the `robust` preset and degree 2 unless a table says otherwise. Errors are L1 errors of ρ.",
    );
    section.page.markdown(
        "OE costs accuracy at the jamiton's shock and at the kinks of the imposed flows. But without it, a false standing jump \
         can form where the first wave speed is 0. That spoils the stiff fan, and throttles the lane drop and the on-ramp.",
    );
    orders(lab, section)?;
    jamiton(lab, section)?;
    stiff(lab, section)?;
    let flows = [
        ("stop-and-go", "Flows imposed at both ends", "", &[0][..]),
        ("lane-drop", "A lane drop", "", &[0, 1]),
        ("ramp-meter", "A metered on-ramp", "end_time=100", &[0, 1, 2]),
    ];
    for (name, heading, changes, roads) in flows {
        let batch = variants(lab, name, changes)?;
        section.page.heading(heading);
        section.introduce(&batch);
        section.page.table(&batch.comparison());
        if let Some(queue) = batch.runs[0].outcome().queues.first() {
            section.page.say(format!(
                "With BP-OEDG, {} vehicles wait to enter the {}.",
                short(queue.vehicles),
                queue.road
            ));
        }
        section.figure(name, heading, || {
            let curves = batch.curves(&[3, 2, 0]);
            let chart = |road: usize, quantity| {
                profiles::chart(batch.runs[0].case.road_name(road), &curves, road, quantity)
            };
            let charts = [Quantity::Density, Quantity::Velocity]
                .map(|quantity| roads.iter().map(move |&road| chart(road, quantity)));
            Figure::new(roads.len().max(2), charts.into_iter().flatten())
        });
    }
    Ok(())
}

fn variants(lab: &Lab, case: &str, changes: &str) -> Result<Batch> {
    lab.batch(case, changes, VARIANTS.map(|(key, name)| (name.to_owned(), format!("scheme.variant={key}"))))
}

/// Each variant on each mesh.
fn refined(lab: &Lab, case: &str, changes: &str, meshes: &[usize]) -> Result<Batch> {
    let runs = VARIANTS.iter().flat_map(|(key, name)| {
        meshes.iter().map(move |cells| (name.to_string(), format!("scheme.variant={key} cells={cells}")))
    });
    lab.batch(case, changes, runs)
}

/// A row for each variant: how its finest run ended, an entry for each mesh, and the last order.
fn refinement(batch: &Batch, meshes: &[usize], entry: impl Fn(&Run) -> Option<String>) -> Table {
    let line = |(index, runs): (usize, &[Run])| {
        let (finest, order) = (&runs[runs.len() - 1], batch.order((index + 1) * meshes.len() - 1, 1));
        let errors = runs.iter().map(|run| Entry::from(entry(run))).collect();
        let ending = row![
            order.map(|order| format!("{order:.2}")),
            finest.if_finished(balance(finest.outcome().balance.rho))
        ];
        [row![&*finest.label, finest.fate()], errors, ending].concat()
    };
    let headings = ["Scheme", "End"]
        .map(str::to_owned)
        .into_iter()
        .chain(meshes.iter().map(|cells| format!("{cells} cells")));
    Table::new(
        headings.chain(["Order", "Vehicle balance"].map(str::to_owned)),
        batch.runs.chunks(meshes.len()).enumerate().map(line),
    )
}

fn orders(lab: &Lab, section: &mut Section) -> Result<()> {
    const MESHES: [usize; 2] = [40, 80];
    let mut rows = Vec::new();
    for (case, degree) in
        ["relaxing-wave", "manufactured"].into_iter().flat_map(|case| (1..=4).map(move |k| (case, k)))
    {
        let batch = refined(lab, case, &format!("scheme.degree={degree}"), &MESHES)?;
        let entry =
            |variant: usize| {
                let (run, order) = (&batch.runs[2 * variant + 1], batch.order(2 * variant + 1, 0));
                let figures = run.outcome().errors.zip(order);
                Entry::from(figures.map_or(run.fate(), |(errors, order)| {
                    format!("{} ({order:.2})", scientific(errors.rho.l1))
                }))
            };
        rows.push([row![case, degree as usize], (0..VARIANTS.len()).map(entry).collect()].concat());
    }
    section.page.heading("Order on smooth problems");
    section.page.markdown(
        "`relaxing-wave` is on a ring, against Fourier collocation. `manufactured` has a formula law, relaxation and open ends. \
         The error on 80 cells, and in brackets the order from 40. The ring's first wave speed passes through 0, which \
         costs even degrees up to half an order, as it does without relaxation.",
    );
    section
        .page
        .table(&Table::new(["Case", "Degree"].into_iter().chain(VARIANTS.map(|variant| variant.1)), rows));
    Ok(())
}

fn jamiton(lab: &Lab, section: &mut Section) -> Result<()> {
    const MESHES: [usize; 3] = [100, 200, 400];
    let batch = refined(lab, "jamiton", "", &MESHES)?;
    let [a, b] = batch.runs[0].case.problem.roads[0].domain;
    let vehicles = (b - a) * batch.reference.field.average(0, a, b)[0];
    section.page.heading("One lap of a jamiton");
    section.page.markdown(format!(
        "The case `jamiton`: {} Reference: {}. The error of the averages, as a share of the vehicles:",
        batch.runs[0].case.describe_problem().replace('*', "\\*"),
        batch.reference.description
    ));
    let share = |run: &Run| run.error().map(|error| format!("{}%", significant(100.0 * error / vehicles, 2)));
    section.page.table(&refinement(&batch, &MESHES, share));
    let later = variants(lab, "jamiton", "end_time=4.65 cells=100")?;
    section.figure("jamiton", "The jamiton on 100 cells, after a lap and a half", || {
        let curves = later.curves(&[3, 2, 0]);
        Figure::new(
            2,
            [Quantity::Density, Quantity::Velocity].map(|quantity| profiles::chart("", &curves, 0, quantity)),
        )
    });
    Ok(())
}

fn stiff(lab: &Lab, section: &mut Section) -> Result<()> {
    const MESHES: [usize; 3] = [100, 200, 400];
    let case = "model.gamma=1 model.relaxation.time=1e-7 model.relaxation.speed=0.8-0.5*rho end_time=0.4 \
        roads.main.initial.0.rho=0.9 roads.main.initial.1.rho=0.2 roads.main.exact.rho=min(0.9,max(0.2,0.8-(x-0.5)/t))";
    let batch = refined(lab, "standing-queue", case, &MESHES)?;
    section.page.heading("Stiff relaxation");
    section.page.say(
        "With p = ρ, V = 0.8 − 0.5ρ and τ = 1e-7, a queue at ρ = 0.9 dissolves into traffic at 0.2. The reference is the fan of \
         the limit, the LWR model. Its middle stands still. Without OE a jump stays there that no mesh removes, as it does in \
         such a fan without relaxation. The error of the averages:",
    );
    section.page.table(&refinement(&batch, &MESHES, |run| run.error().map(scientific)));
    section.figure("stiff", "The fan on 400 cells", || {
        let mut curves = batch.curves(&[3 * MESHES.len() - 1, MESHES.len() - 1]);
        [2, 0].into_iter().zip(&mut curves).for_each(|(colour, curve)| curve.line = Line::Solid(colour));
        Figure::new(1, [profiles::chart("", &curves, 0, Quantity::Density).zoom(0.4, 0.8)])
    });
    Ok(())
}
