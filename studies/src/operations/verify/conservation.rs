//! Whether vehicles are lost.

use arz_solver::Boundary;

use super::accuracy::Measured;
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use crate::field::gauss_points;
use crate::text::{scientific, short};

/// A defect below this fraction of the vehicles may come from single precision.
const ROUNDING: f64 = 1e-5;
/// With waves passing through open ends, a defect fails only above this fraction, and if it does not fall.
const LARGE: f64 = 1e-3;

/// The ends that are neither periodic nor at a junction, as road and side.
fn open_ends(evidence: &Evidence) -> Vec<(usize, usize)> {
    let problem = &evidence.case.problem;
    let mut open: Vec<[bool; 2]> = problem.roads.iter().map(|road| [!road.is_periodic(); 2]).collect();
    for junction in &problem.junctions {
        junction.incoming.iter().for_each(|&road| open[road][1] = false);
        junction.outgoing.iter().for_each(|&road| open[road][0] = false);
    }
    (0..open.len()).flat_map(|road| [(road, 0), (road, 1)]).filter(|&(road, side)| open[road][side]).collect()
}

/// The vehicles at the start; and how far a sound code that samples the data at its points may be from that.
fn initial_vehicles(evidence: &Evidence, mesh: &Measured) -> (f64, f64) {
    let (mut exact, mut sampled, mut split) = (0.0, 0.0, 0.0);
    for (road, values) in evidence.case.problem.roads.iter().zip(&mesh.file.roads) {
        for (cell, &x) in values.x.iter().enumerate() {
            let (a, b, width) = (values.faces[cell], values.faces[cell + 1], values.width(cell));
            let breaks = road.initial.breaks_between(a + 1e-6 * width, b - 1e-6 * width);
            exact += gauss_points(&[&[a], breaks, &[b]].concat(), 1)
                .map(|(x, weight)| weight * road.initial.at(x).rho)
                .sum::<f64>();
            sampled += width * road.initial.at(x).rho;
            split += breaks
                .iter()
                .map(|&x| width * (road.initial.at(x).rho - road.initial.at(x.next_up()).rho).abs())
                .sum::<f64>();
        }
    }
    (exact, 2.0 * (sampled - exact).abs() + split)
}

/// The vehicles that a mesh has too many, and the most that a conservative code could show. That is
/// `None` where waves pass through an open end, since the flux there then has an error of its own.
pub fn defect(evidence: &Evidence, mesh: &Measured) -> (f64, Option<f64>) {
    let (problem, field) = (&evidence.case.problem, &*evidence.reference.field);
    let on_road = |(index, road): (usize, &arz_solver::Road)| {
        road.length() * field.average(index, road.domain[0], road.domain[1])[0]
    };
    let exact =
        if mesh.file.points { problem.roads.iter().enumerate().map(on_road).sum() } else { mesh.vehicles[1] };
    let (mut steady, mut allowed) = initial_vehicles(evidence, mesh);
    allowed += ROUNDING * exact + mesh.rounding + 2.0 * (mesh.vehicles[1] - exact).abs();
    let mut varying = problem.is_forced();
    for (index, side) in open_ends(evidence) {
        let (road, values) = (&problem.roads[index], &mesh.file.roads[index]);
        let (state, cell) = (road.initial.at(road.domain[side]), side * (values.x.len() - 1));
        steady += problem.end_time * state.rho * state.v * if side == 0 { 1.0 } else { -1.0 };
        // A smeared wave may reach the end before the true one does. Its tail falls off towards the end,
        // which an error from a leak does not.
        let (travel, last) = (problem.end_time * evidence.data.speed_scale, values.x.len() - 1);
        let inward = ((travel / values.width(cell)).sqrt() as usize + 1).min(last);
        let error = |cell: usize| values.rho[cell] - mesh.expected[index][cell].rho;
        allowed +=
            2.0 * travel * error(cell).abs().min(3.0 * (error(cell) - error(cell.abs_diff(inward))).abs());
        // A flow that is imposed through a ghost cell, or that relaxes, has an error even if its total is steady.
        varying |= road.relaxation.is_some()
            || matches!(&road.ends[side], Boundary::Controlled(_))
            || matches!(&road.ends[side], Boundary::Prescribed(profile) if !profile.is_stepwise());
    }
    (mesh.vehicles[0] - exact, (!varying && (steady - exact).abs() <= ROUNDING * exact).then_some(allowed))
}

pub fn check(evidence: &Evidence) -> Finding {
    let defects: Vec<_> = evidence.meshes.iter().map(|mesh| defect(evidence, mesh)).collect();
    let last = defects.len() - 1;
    let said = |index: usize| {
        let (mesh, defect) = (&evidence.meshes[index], defects[index].0);
        let (change, percent) =
            (if defect < 0.0 { "lost" } else { "gained" }, short(100.0 * defect.abs() / mesh.vehicles[1]));
        format!(
            "{} vehicles are {change} in {} ({percent}% of all)",
            scientific(defect.abs()),
            mesh.file.label
        )
    };
    let (coarsest, finest) = (&evidence.meshes[0], evidence.finest());
    let persists = defects[last].0.abs() > LARGE * finest.vehicles[1] + evidence.reference.uncertainty
        && crate::measure::order(
            (coarsest.file.dx, defects[0].0.abs()),
            (finest.file.dx, defects[last].0.abs()),
            0.0,
        )
        .is_some_and(|order| order < 0.3);
    let beyond =
        defects.iter().rposition(|(defect, allowed)| allowed.is_some_and(|allowed| defect.abs() > allowed));
    match (beyond, defects[last].1) {
        (None, Some(_)) => Finding::new("conservation", Grade::Pass, "every vehicle is accounted for"),
        (None, None) if !persists => {
            let cause = match evidence.case.problem.is_forced() {
                true => "a source adds vehicles, and its quadrature",
                false => "waves pass through an open end, whose flux",
            };
            let detail =
                format!("{cause} may explain a difference of {} vehicles", scientific(defects[last].0));
            Finding::new("conservation", Grade::Note, detail)
        }
        _ => {
            let or =
                if open_ends(evidence).is_empty() { "" } else { ", or the flow through the ends is wrong" };
            Finding::new(
                "conservation",
                Grade::Fail,
                format!("{}: the update is not conservative{or}", said(beyond.unwrap_or(last))),
            )
        }
    }
}
