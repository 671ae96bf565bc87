//! The order of degrees 1 to 5, by when the limiter acts.

use super::lab::{Lab, Section};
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
    Ok(())
}
