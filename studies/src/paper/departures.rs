//! Where the paper's text cannot be followed, with the evidence.

use arz_solver::Model;

use super::lab::{Batch, Lab, Section, variations};
use super::printed::{self, TABLE_1_ERRORS, TABLE_1_MESHES, W_BOUNDS};
use super::{local_bounds, smooth};
use crate::error::Result;
use crate::table::{Table, row};
use crate::text::{scientific, significant};

/// Steps allowed to a run with α_max: many times what the usual wave speed needs.
const STEPS: u64 = 5000;

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown("Three parts of the text fail when they are run as printed. Each is a setting, so every run here can be repeated with `--set`.");
    let meshes = TABLE_1_MESHES.map(|n| 2 * n);
    let ours = lab.refine(smooth::CASE, "scheme.preset=paper", &meshes)?;

    section.page.heading("The literal domain of Example 5.1");
    section.page.markdown(
        "The paper makes [0, 1] periodic, but cos πx has period 2. On [0, 1] the data jump at the seam, and the stated exact \
         solution is not the solution. We use [0, 2] with Δx = 1/N. BP-OEDG with γ = 2, literally with `roads.main.domain=[0,1]`:",
    );
    let literal = lab.refine(smooth::CASE, "scheme.preset=paper roads.main.domain=[0,1]", &TABLE_1_MESHES)?;
    section.page.table(&beside_table_1(&literal, &ours));

    section.page.heading("The literal ε_r of the limiter");
    section.page.markdown(
        "The paper's second step aims at H_r ≥ min(1e-12, H_r(mean)). Where c is constant, H_r(mean) is 1e-9 ρ, so every cell \
         with ρ below 1e-3 is flattened. We aim at 0. Literally, with `scheme.margin=1e-12`:",
    );
    let literal = lab.refine(smooth::CASE, "scheme.preset=paper scheme.margin=1e-12", &meshes)?;
    section.page.table(&beside_table_1(&literal, &ours));

    wave_speed(lab, section)?;
    unstated(lab, section)
}

fn beside_table_1(literal: &Batch, ours: &Batch) -> Table {
    let rows = TABLE_1_MESHES.iter().enumerate().map(|(i, &n)| {
        row![
            n,
            TABLE_1_ERRORS[2][i],
            literal.runs[i].record.l1_rho,
            literal.order(i, 0),
            ours.runs[i].record.l1_rho,
            ours.order(i, 0)
        ]
    });
    Table::new(
        ["N", "Printed", "L1, literal", "order, literal", "L1, our reading", "order, our reading"],
        rows,
    )
}

fn wave_speed(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.heading("The literal α_max");
    section.page.markdown(format!(
        "Lemma 2.5's α_max divides by the smaller density at a face, so beside vacuum it is enormous. Its s̄ also has the exponent \
         γ − κ where s = v_ref z^κ ρ^(γ−κ+1) gives one more. We use 1.1 max(|v| + γp), which gives the steps that the times of \
         Table 2 are multiples of. Each run is to t = 0.1 and is allowed {STEPS} steps; the key is `scheme.wave_speed`."
    ));
    let mut rows = Vec::new();
    for (test, name) in [("T2a", "example-5.3-t2a"), ("T3", "example-5.3-t3")] {
        let speeds = variations([
            ("as printed", "scheme.wave_speed=lemma-as-printed"),
            ("exponent corrected", "scheme.wave_speed=lemma"),
            ("our reading", ""),
        ]);
        for run in lab.batch(name, &format!("scheme.preset=paper scheme.max_steps={STEPS}"), speeds)?.runs {
            let alpha = run
                .simulation
                .statistics()
                .shortest_step
                .map(|(dt, _)| scientific(run.case.settings.cfl * run.record.dx / dt));
            let end =
                run.outcome().failure.as_ref().map_or_else(|| run.fate(), |failure| failure.cause.clone());
            rows.push(row![
                format!("{test}, γ = 2"),
                &*run.label,
                alpha,
                run.outcome().steps,
                scientific(run.outcome().time),
                end,
                run.error()
            ]);
        }
    }
    section.page.table(&Table::new(
        ["Test", "Wave speed", "Largest α", "Steps", "Time reached", "End", "L1 error of ρ's averages"],
        rows,
    ));
    Ok(())
}

fn unstated(lab: &Lab, section: &mut Section) -> Result<()> {
    let projected = lab.case(local_bounds::CASE, "scheme.variant=dg")?.start()?;
    let samples =
        projected.cells(0).flat_map(|cell| (0..1000).map(move |i| cell.at(f64::from(i) / 499.5 - 1.0)));
    let sampled = samples.filter(|u| u[0] > 0.0).map(|u| u[1] / u[0]).fold(f64::MIN, f64::max);
    let initial = &projected.problem().roads[0].initial;
    let bounds = |v_ref: f64| {
        let markers = Model::new(0.0, v_ref).map(|model| [1.0, 0.5].map(|x| model.marker(initial.at(x))));
        markers.map_or(String::new(), |[global, local]| {
            format!("{} and {}", significant(global, 6), significant(local, 3))
        })
    };
    section.page.heading("What the paper leaves open");
    let quoted = format!("{} and {}", W_BOUNDS[0], W_BOUNDS[1]);
    let rows = [
        row![
            "v_ref in Examples 5.2 to 5.4",
            "0.9",
            format!(
                "It gives the bounds {} where Example 5.4 quotes {quoted}; 1 gives {}",
                bounds(0.9),
                bounds(1.0)
            )
        ],
        row![
            "The first bounds of Example 5.4",
            "From the given data",
            format!(
                "Sampling the projection gives w_max = {}, against the quoted {}",
                significant(sampled, 3),
                printed::value(W_BOUNDS[0])
            )
        ],
        row![
            "The number L of Gauss–Lobatto nodes",
            "The degree plus 1",
            "The volume integral's nodes must be among the limited ones"
        ],
        row!["The projection", "L2, piece by piece", "It keeps the initial mass exact"],
        row!["The union of two local domains", "Their bounding box", "The limiter needs a convex domain"],
        row![
            "The cubic's inner points",
            "Skipped where ρ ≤ 0",
            "They are not limited, so v may not exist there"
        ],
        row!["An average outside its bounds", "Halve the step and retry", "Clipping it would lose vehicles"],
    ];
    section.page.table(&Table::new(["Question", "Our reading", "Why"], rows));
    section.page.markdown(
        "The paper also says that the limiter keeps the order. Applied at every stage it does not: see [the page on order](order.md). \
         Its coupling at junctions loses vehicles: see [Example 5.7](example-5.7.md).",
    );
    Ok(())
}
