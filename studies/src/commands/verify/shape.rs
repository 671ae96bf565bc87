//! The shape of a solution: its bounds, its oscillation, and where its waves are.

use arz_solver::State;

use super::{Evidence, Finding, Grade};
use crate::measure::total_variation;
use crate::plot::extent;
use crate::text::{scientific, short};

/// Breaches of the bounds on v and w, relative to V: the least that is reported, and the least that fails.
/// Sound schemes without a bound-preserving limiter lie between.
const BREACH: [f64; 2] = [1e-5, 0.02];
/// Below this fraction of the largest density, a quotient by ρ is not judged.
const NEAR_VACUUM: f64 = 1e-6;
/// Total variation beyond the reference's: the least that is reported, and the least that fails.
const EXCESS_VARIATION: [f64; 2] = [0.03, 0.25];
/// Jumps below this fraction of the density's range are not located.
const WEAK_JUMP: f64 = 0.1;

/// The cell, over all meshes, at which `excess` is greatest, if that is positive; with words on where it is.
fn worst(evidence: &Evidence, excess: impl Fn(State) -> f64) -> Option<(f64, State, String)> {
    let (mut worst, mut most, mut count) = (None, 0.0, 0);
    for mesh in &evidence.meshes {
        for (road, values) in mesh.file.roads.iter().enumerate() {
            for cell in 0..values.x.len() {
                let state = State::new(values.rho[cell], values.v[cell]);
                let amount = excess(state);
                count += usize::from(amount > 0.0);
                if amount > most {
                    most = amount;
                    worst = Some((amount, state, &mesh.file.label, road, values.x[cell]));
                }
            }
        }
    }
    worst.map(|(amount, state, file, road, x)| {
        (amount, state, format!("at {} in {file} ({count} cell(s) in all)", evidence.place(road, x)))
    })
}

pub fn bounds(evidence: &Evidence) -> Vec<Finding> {
    let (data, model, mut findings) = (&evidence.data, evidence.case.problem.model, Vec::new());
    if let Some((.., place)) = worst(evidence, |state| f64::from(!state.rho.is_finite())) {
        findings.push(Finding::new(
            "finite values",
            Grade::Fail,
            format!("the density is NaN or infinite {place}"),
        ));
    }
    if let Some((_, state, place)) = worst(evidence, |state| -state.rho) {
        findings.push(Finding::new(
            "positive density",
            Grade::Fail,
            format!("negative density: rho = {} {place}", short(state.rho)),
        ));
    }
    // Junctions make states outside the data's own range, and the reference has them.
    let exact = || evidence.finest().expected.iter().flatten().filter(|state| state.rho > 0.0);
    let [v_min, v_max] = extent(exact().map(|state| state.v).chain(data.v));
    let [w_min, w_max] = extent(exact().map(|&state| model.marker(state)).chain(data.w));
    // A file has no c, so w is known only where c is 1 throughout.
    let plain = data.c == [1.0; 2] && exact().all(|state| !((state.c - 1.0).abs() > 1e-9));
    let w = |state: State| if plain || model.gamma() == 0.0 { model.marker(state) } else { f64::NAN };
    let checks: [(&'static str, &dyn Fn(State) -> f64); 4] = [
        ("v ≥ v_min", &|state| v_min - state.v),
        ("w ≥ w_min", &|state| w_min - w(state)),
        ("w ≤ w_max", &|state| w(state) - w_max),
        ("v ≤ v_max", &|state| state.v - v_max),
    ];
    for (index, (bound, excess)) in checks.into_iter().enumerate() {
        let judged = |state: State| {
            if state.rho > NEAR_VACUUM * data.rho[1] {
                excess(state) / data.speed_scale - BREACH[0]
            } else {
                0.0
            }
        };
        if let Some((relative, state, place)) = worst(evidence, judged) {
            let (unavoidable, gross) = (index == 3, relative > BREACH[1] || evidence.arguments.strict_bounds);
            let excuse =
                if unavoidable { "; no conservative scheme can keep this bound at a contact" } else { "" };
            let detail = format!("the bound is broken by {} {place}{excuse}", scientific(excess(state)));
            findings.push(Finding::new(
                bound,
                if gross && !unavoidable { Grade::Fail } else { Grade::Note },
                detail,
            ));
        }
    }
    if findings.is_empty() {
        let detail = if evidence.finest().v.is_some() {
            "every bound holds"
        } else {
            "the density is in bounds; without v, no more can be checked"
        };
        findings.push(Finding::new("bounds", Grade::Pass, detail));
    }
    findings
}

pub fn oscillation(evidence: &Evidence) -> Finding {
    let mesh = evidence.finest();
    let found: f64 = mesh.file.roads.iter().map(|values| total_variation(values.rho.iter().copied())).sum();
    let exact: f64 =
        mesh.expected.iter().map(|states| total_variation(states.iter().map(|state| state.rho))).sum();
    // A nearly constant solution has no variation to compare with.
    let excess = (found - exact) / exact.max(0.01 * evidence.data.rho[1]);
    let said =
        format!("the total variation of rho is {}, against the reference's {}", short(found), short(exact));
    match EXCESS_VARIATION.iter().filter(|&&level| excess > level).count() {
        0 => Finding::new("smoothness", Grade::Pass, said),
        1 => Finding::new("smoothness", Grade::Note, format!("mild over- or undershoots: {said}")),
        _ => Finding::new("smoothness", Grade::Fail, format!("spurious oscillation: {said}")),
    }
}

/// Locates each jump by equal areas, which smearing does not move.
pub fn waves(evidence: &Evidence) -> Option<Finding> {
    let (mesh, data) = (evidence.finest(), &evidence.data);
    let (travel, [low, high]) = (
        data.v[1].max(data.w[1]) * evidence.case.problem.end_time,
        extent(mesh.expected.iter().flatten().map(|s| s.rho)),
    );
    let mut shifts = Vec::new();
    for (road, values) in mesh.file.roads.iter().enumerate() {
        for jump in evidence
            .reference
            .field
            .jumps(road)
            .into_iter()
            .filter(|jump| jump.drop.abs() > WEAK_JUMP * (high - low))
        {
            let near: Vec<usize> = (0..values.x.len())
                .filter(|&cell| (values.x[cell] - jump.x).abs() < 0.5 * jump.clearance)
                .collect();
            let width = near.iter().map(|&cell| values.width(cell)).fold(0.0, f64::max);
            let shift: f64 = near
                .iter()
                .map(|&cell| {
                    values.width(cell) * (values.rho[cell] - mesh.expected[road][cell].rho) / jump.drop
                })
                .sum();
            // A first-order scheme spreads a contact over about √(Δx V t), and lets it drift by a part of that.
            let allowed = 3.0 * width + if jump.is_shock { 0.25 } else { 0.5 } * (width * travel).sqrt();
            shifts.extend((!near.is_empty()).then_some((shift.abs() / allowed, shift, road, jump)));
        }
    }
    let (ratio, shift, road, jump) = shifts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let (kind, side) =
        (if jump.is_shock { "shock" } else { "contact" }, if shift > 0.0 { "right" } else { "left" });
    Some(match ratio > 1.0 {
        true => {
            let detail = format!(
                "misplaced wave: the {kind} at {} lies about {} too far {side}",
                evidence.place(road, jump.x),
                short(shift.abs())
            );
            Finding::new("wave positions", Grade::Fail, detail)
        }
        false => Finding::new("wave positions", Grade::Pass, "every jump is where it should be"),
    })
}
