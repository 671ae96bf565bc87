//! The order of degrees 1 to 5, by when the limiter acts.

use rayon::prelude::*;

use super::claims::Claim;
use super::lab::{Lab, Section};
use super::rules;
use crate::error::Result;
use crate::plot::{Figure, Line, Series, convergence};
use crate::table::{Table, row};

const MESHES: [usize; 4] = [20, 40, 80, 160];
const LIMITING: [(&str, &str); 3] = [
    ("at every stage", "scheme.limit=stage"),
    ("at the end of the step", "scheme.limit=step"),
    ("not at all", "scheme.variant=nonbp-oedg"),
];

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown(
        "Example 5.1 only carries a profile along, so it never exercises the first wave family. The case `nonlinear-wave` does. \
         Inner Runge–Kutta stages overshoot a smooth extremum by O(Δt²), and limiting them costs order. The `robust` preset \
         therefore limits at the end of the step. Errors are the L1 error of ρ's cell averages; above degree 3, the fourth-order \
         time scheme bounds the order.",
    );
    let mut charts = Vec::new();
    for (when, changes) in LIMITING {
        let runs = (1..=5).flat_map(|degree| {
            MESHES.map(|cells| (format!("degree {degree}"), format!("scheme.degree={degree} cells={cells}")))
        });
        let batch = lab.batch("nonlinear-wave", changes, runs)?;
        let (mut rows, mut series) = (Vec::new(), Vec::new());
        for (degree, runs) in batch.runs.chunks(MESHES.len()).enumerate() {
            // Below this the digits belong to the reference as much as to the scheme.
            let shown = |error: f64| {
                if error < 1e-11 { format!("{error:.0e}") } else { crate::text::scientific(error) }
            };
            let errors = runs.iter().map(|run| run.error().map(shown).into());
            let orders = (1..MESHES.len()).map(|mesh| {
                batch
                    .order(degree * MESHES.len() + mesh, 1)
                    .filter(|_| runs[mesh].error() > Some(1e-11))
                    .into()
            });
            rows.push(row![degree + 1].into_iter().chain(errors).chain(orders).collect());
            let points = runs
                .iter()
                .filter_map(|run| Some((run.record.dx, run.error().filter(|&error| error > 1e-11)?)));
            series.push(Series::new(&runs[0].label, Line::Marked(degree), points));
        }
        section.page.heading(&format!("Limited {when}"));
        let headings = ["Degree".to_owned()]
            .into_iter()
            .chain(MESHES.map(|n| format!("{n} cells")))
            .chain(MESHES[1..].iter().map(|n| format!("order to {n}")));
        section.page.table(&Table::new(headings, rows));
        let mut chart = convergence::chart(&format!("limited {when}"), "L1 error of ρ's averages", series);
        chart.y.range = Some([2e-12, 5e-3]);
        chart.guides = if charts.is_empty() { vec![2.0] } else { vec![2.0, 4.0] };
        charts.push(chart);
        if charts.len() == LIMITING.len() {
            section
                .page
                .say(format!("Reference: {}. Errors below 1e-11 get no order.", batch.reference.description));
        }
    }
    section.figure("convergence", "Errors against the cell width", || Figure::new(3, charts));
    uniform_speed(lab, section)?;
    kept_orders(lab, section)
}

fn uniform_speed(lab: &Lab, section: &mut Section) -> Result<()> {
    let mut rows = Vec::new();
    for (degree, levelling) in (2..=4usize).flat_map(|degree| [(degree, false), (degree, true)]) {
        let batch = lab.refine(
            "uniform-speed",
            &format!("scheme.degree={degree} scheme.levelling={levelling}"),
            &MESHES,
        )?;
        let orders = (1..MESHES.len()).map(|mesh| batch.order(mesh, 1).into());
        let first = row![degree, if levelling { "on" } else { "off" }, batch.runs[MESHES.len() - 1].error()];
        rows.push(first.into_iter().chain(orders).collect());
    }
    section.page.heading("Uniform speed");
    section.page.markdown(
        "In `uniform-speed` every node lies on the bound v = v_min, and truncation error breaks it in every cell. The `robust` preset \
         first *levels* such a cell: it gives the nodes one speed, and leaves the density alone. An order far above the degree marks \
         the mesh on which the breach falls within the bound's slack.",
    );
    let headings = ["Degree", "Levelling"]
        .map(String::from)
        .into_iter()
        .chain([format!("L1, {} cells", MESHES[MESHES.len() - 1])]);
    section
        .page
        .table(&Table::new(headings.chain(MESHES[1..].iter().map(|n| format!("order to {n}"))), rows));
    Ok(())
}

/// The paper's remarks that OE (Section 3) and the limiter (Section 4.2) leave the order as it is.
fn kept_orders(lab: &Lab, section: &mut Section) -> Result<()> {
    /// Fine enough that a poor start on a coarse mesh earns no order.
    const MESHES: [usize; 2] = [160, 640];
    // Degree 3 gets the fourth-order method, since the paper allows any that is strong-stability-preserving.
    let tests =
        [("nonlinear-wave", 2, "ssprk3"), ("nonlinear-wave", 3, "ssprk104"), ("uniform-speed", 2, "ssprk3")];
    let refine = |&(case, degree, method): &(&str, u32, &str)| -> Result<Vec<_>> {
        let common = format!("scheme.preset=paper scheme.degree={degree} scheme.time_scheme={method}");
        let refine = |variant| lab.refine(case, &format!("{common} scheme.variant={variant}"), &MESHES);
        ["dg", "nonbp-oedg", "bp-oedg"].into_iter().map(refine).collect()
    };
    let found: Vec<_> = tests.par_iter().map(refine).collect::<Result<_>>()?;
    for ((case, degree, _), batches) in tests.iter().zip(found) {
        for (part, [without, with]) in ["OE", "the limiter"].into_iter().zip(batches.array_windows()) {
            let expected = without.order(1, 1).unwrap_or(f64::INFINITY).min(f64::from(degree + 1));
            let order = with.order(1, 1);
            let item = format!("{part} on {case}, degree {degree}");
            let claim = Claim::new(&item, "keeps the order", rules::keeps_order(order, expected));
            section
                .claim(claim.noting(&format!("of the averages, from {} to {} cells", MESHES[0], MESHES[1])));
        }
    }
    Ok(())
}
