//! Examples 5.5 to 5.10.

use super::claims::Claim;
use super::lab::{Batch, Lab, Section, balance, variants_and_robust, variations};
use super::rules;
use crate::error::Result;
use crate::plot::profiles::{self, Quantity};
use crate::plot::{Figure, Line, Series, convergence};
use crate::report::history::{History, network_figure};
use crate::report::tables;
use crate::table::{Table, row};

/// In a batch: each preset with its own coupling, then with the other.
const PAPER: usize = 0;
const ROBUST: usize = 4;
const PAPER_WITH_FLUX: usize = 5;
const ROBUST_WITH_GHOST: usize = 6;

/// Runs a case in every way, and writes what all network examples have in common.
fn example(lab: &Lab, section: &mut Section, name: &str, changes: &str, tag: &str) -> Result<Batch> {
    let swapped = variations([
        ("BP-OEDG, junction flux", "scheme.preset=paper scheme.coupling=flux"),
        ("BP-OEDG, robust, outside states", "scheme.coupling=ghost"),
    ]);
    let batch = lab.batch(name, changes, variants_and_robust().into_iter().chain(swapped))?;
    section.introduce(&batch);
    section.page.table(&batch.comparison());
    section.page.say(
        "The paper preset feeds the junction's outside states to the Lax–Friedrichs flux, and the robust preset uses the \
         rule's own flux. The balance of ρ and of y under each coupling, relative to the vehicles involved:",
    );
    let defects = |run: usize| {
        let defect = batch.runs[run].outcome().balance;
        format!("{}, {}", balance(defect.rho), balance(defect.y))
    };
    let rows = [
        row!["paper", defects(PAPER), defects(PAPER_WITH_FLUX)],
        row!["robust", defects(ROBUST_WITH_GHOST), defects(ROBUST)],
    ];
    section.page.table(&Table::new(["Preset", "Outside states", "Junction flux"], rows));
    let robust = &batch.runs[ROBUST];
    section.figure(&format!("{tag}network"), "The density on the network, robust preset", || {
        network_figure(&robust.case, &robust.simulation)
    });
    if robust.case.problem.roads.len() <= 8 {
        section.figure(&format!("{tag}profiles"), "Profiles, road by road", || {
            profiles::figure(&robust.case.problem, &batch.curves(&[PAPER, ROBUST]))
        });
        section.page.say("The vehicles that passed, with the robust preset:");
        section.page.table(&tables::junctions(&robust.simulation));
    }
    Ok(batch)
}

fn claim_match(section: &mut Section, batch: &Batch, item: &str) -> Result<()> {
    section.claim(batch.claim_match(item, 0..batch.runs[PAPER].case.problem.roads.len())?);
    Ok(())
}

fn claim_cited_results(section: &mut Section) {
    section.claim(Claim::not_checkable(
        "earlier studies",
        "agrees with two cited studies",
        "we have neither their data nor their figures",
    ));
}

pub fn two_way_diverge(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.say("The paper gives no v_ref; we take 1.");
    let batch = example(lab, section, "example-5.5", "", "")?;
    claim_match(section, &batch, "BP-OEDG")?;
    claim_cited_results(section);
    Ok(())
}

pub fn three_way_diverge(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.say("The paper gives no v_ref; we take 0.9.");
    for gamma in [0, 2] {
        section.page.heading(&format!("γ = {gamma}"));
        let batch = example(
            lab,
            section,
            "example-5.6",
            &format!("model.gamma={gamma}"),
            &format!("gamma-{gamma}-"),
        )?;
        claim_match(section, &batch, &format!("BP-OEDG, γ = {gamma}"))?;
    }
    claim_cited_results(section);
    Ok(())
}

pub fn merge(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.say(
        "The paper gives neither v_ref nor Δx; we take 0.5 and 1/150. It only cites its two junction rules, and ours are \
         reconstructed from its description. The data are constant on each road, so there is an exact solution. The paper calls \
         this junction diverging, which is a slip of wording.",
    );
    for rule in ["hb", "ghmw"] {
        let name = rule.to_uppercase();
        section.page.heading(&format!("The {name} rule"));
        let batch = example(lab, section, &format!("example-5.7-{rule}"), "", &format!("{rule}-"))?;
        section.claim(
            batch
                .claim_match(&format!("BP-OEDG, {name}"), 0..3)?
                .noting("with our reconstruction of the rule"),
        );
        for road in [1, 2] {
            section.claim(batch.claim_smoothness(
                &format!("road {}, {name}", road + 1),
                PAPER,
                road,
                true,
            )?);
        }
        if rule == "ghmw" {
            let judgement = rules::stays_in_range(
                &batch.averages(PAPER, 0, |u| u[2] / u[0])?,
                batch.runs[PAPER].outcome().failure.is_none(),
            );
            section.claim(Claim::new("c on road 1, GHMW", "no overshoot or undershoot", judgement));
        }
    }
    merge_convergence(lab, section)
}

fn merge_convergence(lab: &Lab, section: &mut Section) -> Result<()> {
    const MESHES: [usize; 5] = [40, 80, 160, 320, 640];
    let (mut rows, mut charts) = (Vec::new(), Vec::new());
    for rule in ["hb", "ghmw"] {
        let mut series = Vec::new();
        for (colour, (preset, coupling)) in
            [("paper", "outside states"), ("robust", "junction flux")].into_iter().enumerate()
        {
            let batch =
                lab.refine(&format!("example-5.7-{rule}"), &format!("scheme.preset={preset}"), &MESHES)?;
            let points: Vec<(f64, f64)> =
                batch.runs.iter().filter_map(|run| Some((run.record.dx, run.record.l1_rho?))).collect();
            let order = batch.overall_order();
            rows.push(
                [
                    row![rule.to_uppercase(), preset],
                    batch.runs.iter().map(|run| run.record.l1_rho.into()).collect(),
                    row![order],
                ]
                .concat(),
            );
            series.push(Series::new(&format!("{preset}, {coupling}"), Line::Marked(colour), points));
        }
        charts.push(convergence::chart(&rule.to_uppercase(), "L1 error of ρ", series));
    }
    section.page.heading("Convergence to the exact junction solution");
    section.page.say("The L1 error of ρ by cells on each road, and the order from the first mesh to the last. Shocks and contacts keep it below 1.");
    let headings = ["Rule", "Preset"]
        .map(String::from)
        .into_iter()
        .chain(MESHES.map(|n| format!("L1, {n}")))
        .chain(["order".to_owned()]);
    section.page.table(&Table::new(headings, rows));
    section.figure("convergence", "Errors against the cell width", || Figure::new(2, charts));
    Ok(())
}

pub fn three_way_merge(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.say(
        "The paper gives no v_ref; we take 0.9. It calls this junction diverging, which is a slip of wording. That the three \
         incoming roads send the same traffic follows from their equal data, and gets no verdict.",
    );
    let batch = example(lab, section, "example-5.8", "", "")?;
    claim_match(section, &batch, "BP-OEDG")?;
    Ok(())
}

pub fn seven_roads(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown(
        "**The layout is inferred.** The paper shows it only in a figure, which we do not have. From its text we take the GHMW \
         rule and three junctions: A leads roads 2 and 4 into 1 and 3, B leads 3 and 6 into 5, and C leads 5 into 4 and 7. We \
         take v_ref = 0.9.",
    );
    let batch = example(lab, section, "example-5.9", "", "")?;
    let case = &batch.runs[ROBUST].case;
    let mut history = History::default();
    lab.follow(case, &mut history)?;
    section.figure("space-time", "The density in space and time, robust preset", || history.space_time(case));
    let inferred = "on the inferred layout";
    section.claim(batch.claim_match("the waves on roads 3, 4 and 5", [2, 3, 4])?.noting(inferred));
    for road in [0, 2] {
        section.claim(
            batch.claim_smoothness(&format!("road {}", road + 1), PAPER, road, true)?.noting(inferred),
        );
    }
    let judgement = rules::stays_in_range(
        &batch.averages(PAPER, 6, |u| u[0])?,
        batch.runs[PAPER].outcome().failure.is_none(),
    );
    section.claim(Claim::new("road 7", "no overshoot or undershoot", judgement).noting(inferred));
    Ok(())
}

pub fn grid(lab: &Lab, section: &mut Section) -> Result<()> {
    section.page.markdown(
        "**This network is a stand-in.** The paper shows its layout, and which road starts with which profile, only in a figure \
         that we do not have. Ours has the same size: a one-way grid of 5 × 5 junctions with four entries and four exits, and the \
         paper's four profiles spread over it. We take v_ref = 0.9.",
    );
    let batch = example(lab, section, "example-5.10", "", "")?;
    section.figure("profiles", "Roads 1, 26 and 44 of the stand-in", || {
        let curves = batch.curves(&[PAPER, ROBUST]);
        Figure::new(
            3,
            [1, 26, 44]
                .map(|road| profiles::chart(&format!("road {road}"), &curves, road - 1, Quantity::Density)),
        )
    });
    section
        .claim(batch.claim_match("BP-OEDG on 48 roads and 25 junctions", 0..48)?.noting("on the stand-in"));
    section.claim(Claim::not_checkable(
        "roads 1, 26 and 44",
        "the profiles in its figure",
        "the layout is only in a figure",
    ));
    Ok(())
}
