//! Where the paper's text cannot be followed, with the evidence.

use arz_solver::Model;

use super::lab::{Batch, Lab, Section, variations};
use super::printed::{self, TABLE_1_ERRORS, TABLE_1_MESHES, TABLE_2, W_BOUNDS};
use super::{local_bounds, smooth};
use crate::error::Result;
use crate::table::{Table, row};
use crate::text::{scientific, significant};

/// Steps allowed to a run with α_max: many times what the usual wave speed needs.
const STEPS: u64 = 5000;
const SPEEDS: [(&str, &str); 3] = [
    ("α_max as printed", "scheme.wave_speed=lemma-as-printed"),
    ("α_max, exponent corrected", "scheme.wave_speed=lemma"),
    ("our reading", ""),
];

pub fn compute(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown("Three parts of the text cannot be what produced the paper's numbers. Each is a setting, so every run here can be repeated with `--set`.");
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
    section.page.markdown(
        "Lemma 2.5's α_max divides by the smaller density at a face, so beside vacuum it is enormous. Its s̄ also has the \
         exponent γ − κ where s = v_ref z^κ ρ^(γ−κ+1) gives one more. We use 1.1 max(|v| + γp). The key is `scheme.wave_speed`.",
    );
    section.page.markdown(
        "The table shows what α_max does to the step, and how many steps the run to t = 0.1 would take at that length. We find α \
         anew at every stage. The flux's diffusion then fills the vacuum beside the jump, which lets α fall again: the last \
         columns show whether the run recovers.",
    );
    let mut rows = Vec::new();
    for (test, name) in [("T2a", "example-5.3-t2a"), ("T3", "example-5.3-t3")] {
        for run in lab
            .batch(name, &format!("scheme.preset=paper scheme.max_steps={STEPS}"), variations(SPEEDS))?
            .runs
        {
            let dt = run.simulation.statistics().shortest_step.map_or(f64::NAN, |step| step.0);
            let [alpha, dt, steps] =
                [run.case.settings.cfl * run.record.dx / dt, dt, run.case.problem.end_time / dt]
                    .map(scientific);
            rows.push(row![
                format!("{test}, γ = 2"),
                &*run.label,
                alpha,
                dt,
                steps,
                run.outcome().steps,
                run.fate(),
                run.error()
            ]);
        }
    }
    let headings = [
        "Test",
        "Wave speed",
        "Largest α",
        "Shortest step",
        "Steps at that length",
        "Steps taken",
        "End",
        "L1 error",
    ];
    section.page.table(&Table::new(headings, rows));

    section
        .page
        .say("The failure times of Table 2 are whole numbers of steps, so they tell which α the paper used:");
    let mut rows = Vec::new();
    for (gamma, (n, times)) in [1, 2].into_iter().flat_map(|gamma| TABLE_2.map(|row| (gamma, row))) {
        let common =
            format!("scheme.preset=paper scheme.variant=nonbp-oedg model.gamma={gamma} cells={}", 2 * n);
        let runs = lab.batch(smooth::CASE, &common, variations(SPEEDS))?.runs;
        let failed = runs
            .iter()
            .map(|run| run.outcome().failure.as_ref().map(|failure| scientific(failure.time)).into());
        rows.push([row![gamma, n, times[gamma]], failed.collect()].concat());
    }
    section
        .page
        .table(&Table::new(["γ", "N", "Printed"].into_iter().chain(SPEEDS.map(|speed| speed.0)), rows));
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
                "Chosen to fit: the data then have w = {}, where Example 5.4 quotes {quoted}; 1 gives {}",
                bounds(0.9),
                bounds(1.0)
            )
        ],
        row![
            "The first bounds of Example 5.4",
            "From the given data",
            format!(
                "Chosen to fit: sampling the projection gives w_max = {}, against the quoted {}",
                significant(sampled, 3),
                printed::value(W_BOUNDS[0])
            )
        ],
        row![
            "The number L of Gauss–Lobatto nodes",
            "The degree plus 1",
            "The volume integral's nodes must be among the limited ones"
        ],
        row![
            "The projection",
            "L2, piece by piece",
            "It keeps the initial mass exact, and fits Table 1 better than interpolation"
        ],
        row!["The union of two local domains", "Their bounding box", "The limiter needs a convex domain"],
        row![
            "The cubic's inner points",
            "Skipped where ρ ≤ 0",
            "They are not limited, so v may not exist there"
        ],
        row![
            "Points below half their cell's mean density",
            "Do not relax w_max or the bounds on c",
            "Chosen to fit Example 5.4, whose local bound otherwise grows to the global one. Guarding v_min and w_min too fits Table 1 worse"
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
