//! The shape of a solution: its bounds, its oscillation, and where its waves are.

use arz_solver::{Model, State};

use super::accuracy::Measured;
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use crate::field::Jump;
use crate::measure::{extent, turns};
use crate::text::{scientific, short};

/// Breaches of the bounds on v and w, relative to V: the least that is reported, the least that fails if it is
/// widespread, and the least that fails anywhere. Sound schemes without a bound-preserving limiter pass the second
/// beside a jump.
const BREACH: [f64; 3] = [1e-5, 0.02, 0.1];
/// A breach is widespread in this share of the finest mesh's cells.
const WIDESPREAD: f64 = 0.05;
/// Below this fraction of the largest density, a quotient by ρ is not judged.
const NEAR_VACUUM: f64 = 1e-6;
/// Total variation beyond the reference's: the least that is reported, and the least that fails.
const EXCESS_VARIATION: [f64; 2] = [0.03, 0.25];
/// Turns of the density beyond the reference's, from which it oscillates. A smeared contact adds a few.
const EXTRA_TURNS: usize = 6;
/// Jumps below this fraction of the density's range are not located.
const WEAK_JUMP: f64 = 0.1;

/// How far a state is beyond a bound.
type Excess<'a> = &'a dyn Fn(&Model, State) -> f64;

/// The cell, over all meshes, at which `excess` is greatest, if that is positive; with words on where it is.
fn worst(
    evidence: &Evidence,
    needs_v: bool,
    excess: impl Fn(&Model, State) -> f64,
) -> Option<(f64, State, String)> {
    let (mut worst, mut most, mut count) = (None, 0.0, 0);
    for mesh in evidence.meshes.iter().filter(|mesh| mesh.file.has_v || !needs_v) {
        for (road, values) in mesh.file.roads.iter().enumerate() {
            for cell in 0..values.x.len() {
                let state = State::new(values.rho[cell], values.v[cell]);
                let amount = excess(evidence.case.problem.model_of(road), state);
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

/// The states towards which relaxation pulls traffic, over the densities of the data and the reference.
fn equilibria(evidence: &Evidence) -> impl Iterator<Item = (&Model, State)> {
    let (problem, data) = (&evidence.case.problem, &evidence.data);
    let relaxing =
        problem.roads.iter().enumerate().filter_map(|(index, road)| Some((index, road.relaxation.as_ref()?)));
    relaxing.flat_map(move |(road, relaxation)| {
        let [low, high] =
            extent(evidence.finest().expected[road].iter().map(|state| state.rho).chain(data.rho));
        (0..=100).map(move |step| {
            let rho = low + (high - low) * f64::from(step) / 100.0;
            (problem.model_of(road), State::new(rho, relaxation.speed(rho)))
        })
    })
}

pub fn bounds(evidence: &Evidence) -> Vec<Finding> {
    let (data, problem, mut findings) = (&evidence.data, &evidence.case.problem, Vec::new());
    if let Some((.., place)) = worst(evidence, false, |_, state| f64::from(!state.rho.is_finite())) {
        findings.push(Finding::new(
            "finite values",
            Grade::Fail,
            format!("the density is NaN or infinite {place}"),
        ));
    }
    let lost_v =
        |_: &Model, state: State| f64::from(!state.v.is_finite() && state.rho > NEAR_VACUUM * data.rho[1]);
    if let Some((.., place)) = worst(evidence, true, lost_v) {
        findings.push(Finding::new(
            "finite velocity",
            Grade::Fail,
            format!("the velocity is NaN or infinite {place}"),
        ));
    }
    if let Some((_, state, place)) = worst(evidence, false, |_, state| -state.rho) {
        findings.push(Finding::new(
            "positive density",
            Grade::Fail,
            format!("negative density: rho = {} {place}", short(state.rho)),
        ));
    }
    // Junctions make states outside the data's own range, and the reference has them.
    let exact = || {
        let roads = evidence.finest().expected.iter().enumerate();
        let states =
            roads.flat_map(|(road, states)| states.iter().map(move |&state| (problem.model_of(road), state)));
        states.filter(|(_, state)| state.rho > 0.0)
    };
    let reached = || exact().chain(equilibria(evidence));
    let [v_min, v_max] = extent(reached().map(|(_, state)| state.v).chain(data.v));
    let [w_min, w_max] = extent(reached().map(|(model, state)| model.marker(state)).chain(data.w));
    // Manufactured sources leave no bounds but v ≥ 0.
    let [v_min, v_max, w_min, w_max] = if problem.is_forced() {
        [0.0, f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY]
    } else {
        [v_min, v_max, w_min, w_max]
    };
    // A file has no c, so w is known only where c is 1 throughout.
    let plain = data.c == [1.0; 2] && exact().all(|(_, state)| !((state.c - 1.0).abs() > 1e-9));
    let w = |model: &Model, state: State| {
        if plain || model.gamma() == 0.0 { model.marker(state) } else { f64::NAN }
    };
    let checks: [(&'static str, Excess); 4] = [
        ("v ≥ v_min", &|_, state| v_min - state.v),
        ("w ≥ w_min", &|model, state| w_min - w(model, state)),
        ("w ≤ w_max", &|model, state| w(model, state) - w_max),
        ("v ≤ v_max", &|_, state| state.v - v_max),
    ];
    for (index, (bound, excess)) in checks.into_iter().enumerate() {
        let judged = |model: &Model, state: State| {
            if state.rho > NEAR_VACUUM * data.rho[1] {
                excess(model, state) / data.speed_scale - BREACH[0]
            } else {
                0.0
            }
        };
        if let Some((relative, _, place)) = worst(evidence, true, judged) {
            let file = &evidence.finest().file;
            let cells = file.roads.iter().enumerate().flat_map(|(road, values)| {
                let states = values.rho.iter().zip(&values.v).map(|(&rho, &v)| State::new(rho, v));
                states.filter(move |&state| judged(problem.model_of(road), state) > BREACH[1])
            });
            let is_widespread = cells.count() as f64 > WIDESPREAD * file.cells as f64;
            let (unavoidable, gross) =
                (index == 3, relative > BREACH[2] || is_widespread || evidence.expected.strict_bounds);
            let excuse =
                if unavoidable { "; no conservative scheme can keep this bound at a contact" } else { "" };
            let detail = format!(
                "the bound is broken by {} {place}{excuse}",
                scientific((relative + BREACH[0]) * data.speed_scale)
            );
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
    let (found, exact) = (mesh.variation(), mesh.exact_variation());
    // A nearly constant solution has no variation to compare with.
    let scale = exact.max(0.01 * evidence.data.rho[1]);
    let extra_turns = mesh.file.roads.iter().zip(&mesh.expected).map(|(values, states)| {
        let exact: Vec<f64> = states.iter().map(|state| state.rho).collect();
        turns(&values.rho, 0.005 * scale).saturating_sub(turns(&exact, 0.005 * scale))
    });
    let (excess, wiggles) = ((found - exact) / scale, extra_turns.sum::<usize>() >= EXTRA_TURNS);
    let said =
        format!("the total variation of rho is {}, against the reference's {}", short(found), short(exact));
    if excess > EXCESS_VARIATION[1] && wiggles {
        Finding::new("smoothness", Grade::Fail, format!("spurious oscillation: {said}"))
    } else if excess > EXCESS_VARIATION[0] {
        Finding::new("smoothness", Grade::Note, format!("over- or undershoots: {said}"))
    } else {
        Finding::new("smoothness", Grade::Pass, said)
    }
}

/// How far right of its place a jump lies, by equal areas, which smearing does not move; and the width of
/// the cells there.
fn shift(mesh: &Measured, road: usize, jump: &Jump) -> Option<(f64, f64)> {
    let values = &mesh.file.roads[road];
    let near = || (0..values.x.len()).filter(|&cell| (values.x[cell] - jump.x).abs() < 0.5 * jump.clearance);
    let area: f64 =
        near().map(|cell| values.width(cell) * (values.rho[cell] - mesh.expected[road][cell].rho)).sum();
    Some((area / jump.drop, near().map(|cell| values.width(cell)).reduce(f64::max)?))
}

pub fn waves(evidence: &Evidence) -> Option<Finding> {
    let (mesh, coarsest, data) = (evidence.finest(), &evidence.meshes[0], &evidence.data);
    let travel = data.v[1].max(data.w[1]) * evidence.case.problem.end_time;
    let [low, high] = extent(mesh.expected.iter().flatten().map(|state| state.rho));
    let judge = |(road, jump): (usize, Jump)| {
        let (found, width) = shift(mesh, road, &jump)?;
        let sound = evidence
            .finest_yardstick()
            .and_then(|sound| shift(sound, road, &jump))
            .map_or(0.0, |sound| sound.0.abs());
        // A first-order scheme spreads a contact over about √(Δx V t), and lets it drift by a part of that.
        let allowed =
            3.0 * width + 3.0 * sound + if jump.is_shock { 0.25 } else { 0.5 } * (width * travel).sqrt();
        let before = shift(coarsest, road, &jump).map(|(shift, width)| (width, shift.abs()));
        let closing = before
            .and_then(|before| crate::measure::order(before, (width, found.abs()), 0.0))
            .is_some_and(|order| order > 0.3);
        Some((if closing { 0.0 } else { found.abs() / allowed }, found, road, jump))
    };
    let jumps = (0..mesh.file.roads.len())
        .flat_map(|road| evidence.reference.field.jumps(road).into_iter().map(move |jump| (road, jump)));
    let strong = jumps.filter(|(_, jump)| jump.drop.abs() > WEAK_JUMP * (high - low));
    let (ratio, shift, road, jump) = strong.filter_map(judge).max_by(|a, b| a.0.total_cmp(&b.0))?;
    if ratio <= 1.0 {
        return Some(Finding::new(
            "wave positions",
            Grade::Pass,
            "every jump is where it should be, for these meshes",
        ));
    }
    let (kind, side) =
        (if jump.is_shock { "shock" } else { "contact" }, if shift > 0.0 { "right" } else { "left" });
    let detail = format!(
        "misplaced wave: the {kind} at {} lies about {} too far {side}",
        evidence.place(road, jump.x),
        short(shift.abs())
    );
    Some(Finding::new("wave positions", Grade::Fail, detail))
}
