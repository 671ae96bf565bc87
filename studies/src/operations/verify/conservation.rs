//! Whether vehicles are lost, or the second conserved quantity y.

use arz_solver::{Boundary, Road, State};

use super::accuracy::{MOST_ROUNDING, Measured, rounding};
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::refinement;
use crate::field::gauss_points;
use crate::text::{scientific, short};

/// A defect below this fraction of the vehicles may come from single precision.
const ROUNDING: f64 = 1e-5;
/// With waves passing through open ends, a defect fails only above this fraction, and if it does not fall.
const LARGE: f64 = 1e-3;
/// A problem that was fitted to a solution leaves up to this fraction of its error as a defect.
const FITTED: f64 = 0.35;
/// A wave is taken to travel this much further than it should.
const HEADSTART: f64 = 1.1;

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

/// Whether no wave reaches an open end, not even the false one that a smeared contact sends out.
fn is_quiet(evidence: &Evidence, index: usize, side: usize) -> bool {
    let (problem, mesh) = (&evidence.case.problem, evidence.finest());
    let (road, model, x) = (&problem.roads[index], problem.model_of(index), &mesh.file.roads[index].x);
    let own = road.initial.at(road.domain[side]);
    let differs =
        |state: State| (state.rho - own.rho).abs() > 1e-9 * own.rho || (state.v - own.v).abs() > 1e-9 * own.v;
    let steady = match &road.ends[side] {
        Boundary::Free => true,
        Boundary::Prescribed(profile) => {
            profile.is_stepwise()
                && profile.breaks_between(0.0, problem.end_time).is_empty()
                && !differs(profile.at(0.0))
        }
        _ => false,
    };
    let states = x.iter().map(|&x| road.initial.at(x)).chain(mesh.expected[index].iter().copied());
    let towards = |state: State| if side == 0 { -model.first_speed(state) } else { state.v };
    let reach = HEADSTART
        * problem.end_time
        * states.filter(|state| state.rho > 0.0).map(towards).fold(0.0, f64::max);
    // Waves start at the other end too, unless that is free.
    let is_free = matches!(road.ends[1 - side], Boundary::Free) && problem.junctions.is_empty();
    steady
        && road.relaxation.is_none()
        && (is_free || reach < road.length())
        && !x.iter().any(|&x| (x - road.domain[side]).abs() <= reach && differs(road.initial.at(x)))
}

/// Whether the flow through every open end is known, so that a sound code has nothing to get wrong there.
pub fn is_strict(evidence: &Evidence) -> bool {
    !evidence.case.problem.is_forced()
        && open_ends(evidence).into_iter().all(|(road, side)| is_quiet(evidence, road, side))
}

/// A conserved quantity, from a road's place and a state.
type Density<'a> = &'a dyn Fn(usize, State) -> f64;

/// How far a sound code that samples the initial data at its points may be from their integral.
fn sampling(evidence: &Evidence, mesh: &Measured, density: Density) -> f64 {
    let (mut missed, mut split) = (0.0, 0.0);
    for (index, (road, values)) in evidence.case.problem.roads.iter().zip(&mesh.file.roads).enumerate() {
        let at = |x: f64| density(index, road.initial.at(x));
        for (cell, &x) in values.x.iter().enumerate() {
            let (a, b, width) = (values.faces[cell], values.faces[cell + 1], values.width(cell));
            let breaks = road.initial.breaks_between(a + 1e-6 * width, b - 1e-6 * width);
            let exact: f64 =
                gauss_points(&[&[a], breaks, &[b]].concat(), 1).map(|(x, weight)| weight * at(x)).sum();
            missed += width * at(x) - exact;
            split += breaks.iter().map(|&x| width * (at(x) - at(x.next_up())).abs()).sum::<f64>();
        }
    }
    2.0 * missed.abs() + split
}

/// What the open ends may add to a defect although no wave should reach them.
fn at_ends(evidence: &Evidence, mesh: &Measured) -> f64 {
    let (ends, travel) = (open_ends(evidence), evidence.case.problem.end_time * evidence.data.speed_scale);
    // A smeared wave's tail falls off towards the end, which an error from a leak does not.
    let tail = |&(road, side): &(usize, usize)| {
        let last = mesh.file.roads[road].x.len() - 1;
        let (cell, error) = (side * last, |cell: usize| mesh.error(road, cell));
        let inward = ((travel / mesh.file.roads[road].width(cell)).sqrt() as usize + 1).min(last);
        2.0 * travel * error(cell).abs().min(3.0 * (error(cell) - error(cell.abs_diff(inward))).abs())
    };
    ends.iter().map(tail).sum::<f64>()
        + if evidence.is_fitted && !ends.is_empty() { FITTED * mesh.rho.l1 } else { 0.0 }
}

/// The reference's integral of one of (ρ, y, z).
fn total(evidence: &Evidence, quantity: usize) -> f64 {
    let on_road = |(index, road): (usize, &Road)| {
        road.length() * evidence.reference.field.average(index, road.domain[0], road.domain[1])[quantity]
    };
    evidence.case.problem.roads.iter().enumerate().map(on_road).sum()
}

/// The vehicles that a mesh has too many, and the most that a conservative code could show. That is
/// `None` where waves pass through an open end, since the flux there then has an error of its own.
pub fn defect(evidence: &Evidence, mesh: &Measured) -> (f64, Option<f64>) {
    let exact = if mesh.file.points { total(evidence, 0) } else { mesh.vehicles[1] };
    let allowed = || {
        let quadrature = 2.0 * (mesh.vehicles[1] - exact).abs();
        sampling(evidence, mesh, &|_, state| state.rho)
            + ROUNDING * exact
            + mesh.rounding
            + quadrature
            + at_ends(evidence, mesh)
    };
    (mesh.vehicles[0] - exact, is_strict(evidence).then(allowed))
}

/// Fails a code that keeps its vehicles but not y = ρ(v + p), where nothing should change that. On an open road the w
/// of the entering drivers is taken off, so that waves through the left end carry nothing.
pub fn of_y(evidence: &Evidence) -> Option<Finding> {
    let (problem, mesh) = (&evidence.case.problem, evidence.finest());
    let ([road], [values]) = (&problem.roads[..], &mesh.file.roads[..]) else { return None };
    let (model, (vehicles, allowed)) = (problem.model_of(0), defect(evidence, mesh));
    let is_known = road.is_periodic()
        || (is_quiet(evidence, 0, 1) && (matches!(road.ends[0], Boundary::Free) || is_quiet(evidence, 0, 0)));
    let has_sources = road.relaxation.is_some() || problem.is_forced();
    if !is_known
        || has_sources
        || evidence.data.c != [1.0; 2]
        || allowed.is_some_and(|allowed| vehicles.abs() > allowed)
    {
        return None;
    }
    let first = road.initial.at(road.domain[0]);
    let entering = if road.is_periodic() || first.rho == 0.0 { 0.0 } else { model.marker(first) };
    let y = |state: State| if state.rho > 0.0 { state.rho * (model.marker(state) - entering) } else { 0.0 };
    let states: Vec<State> = values.rho.iter().zip(&values.v).map(|(&rho, &v)| State::new(rho, v)).collect();
    let sum = |states: &[State]| {
        states.iter().enumerate().map(|(cell, &state)| values.width(cell) * y(state)).sum::<f64>()
    };
    // A file's v may be an average of its own, and not that of the averages of ρ and y. The two differ by about what y
    // loses when neighbours are mixed.
    let mixing = |(cell, pair): (usize, &[State])| {
        let mixed = State::new(0.5 * (pair[0].rho + pair[1].rho), 0.5 * (pair[0].v + pair[1].v));
        values.width(cell) * (y(pair[0]) + y(pair[1]) - 2.0 * y(mixed)).abs()
    };
    let (exact, scale) = (total(evidence, 1) - entering * total(evidence, 0), evidence.data.speed_scale);
    let smeared = |(_, side): (usize, usize)| {
        let cell = side * (states.len() - 1);
        2.0 * problem.end_time * scale * (y(states[cell]) - y(mesh.expected[0][cell])).abs()
    };
    let printed = rounding(values, &values.v).min(MOST_ROUNDING * scale * road.length()) / road.length();
    let allowed = states.windows(2).enumerate().map(mixing).sum::<f64>()
        + sampling(evidence, mesh, &|_, state| y(state))
        + 2.0 * (sum(&mesh.expected[0]) - exact).abs()
        + open_ends(evidence).into_iter().map(smeared).sum::<f64>()
        + printed * mesh.vehicles[1]
        + 2.0 * scale * (ROUNDING * mesh.vehicles[1] + mesh.rounding + evidence.reference.uncertainty)
        + if evidence.is_fitted { scale * FITTED * mesh.rho.l1 } else { 0.0 };
    let defect = sum(&states) - exact;
    (defect.abs() > allowed).then(|| {
        let detail = format!(
            "the balance of y = ρ(v + p) is off by {} in {}: the update does not conserve it, or the code solves another problem",
            scientific(defect),
            mesh.file.label
        );
        Finding::new("conservation of y", Grade::Fail, detail)
    })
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
        .is_some_and(|order| order < 0.3)
        && refinement::remaining(&evidence.meshes.iter().collect::<Vec<_>>()).is_none_or(|remaining| defects[last].0.abs() > remaining)
        // A more diffusive scheme lets more through an end, by as much as it is worse in ρ.
        && evidence.finest_yardstick().is_none_or(|sound| {
            defects[last].0.abs() > 2.0 * defect(evidence, sound).0.abs() * (finest.rho.l1 / sound.rho.l1).max(1.0)
        });
    let beyond =
        defects.iter().rposition(|(defect, allowed)| allowed.is_some_and(|allowed| defect.abs() > allowed));
    let (grade, detail) = match (beyond, defects[last].1) {
        (None, Some(_)) if defects[last].0.abs() <= ROUNDING * finest.vehicles[1] => {
            (Grade::Pass, "every vehicle is accounted for".to_owned())
        }
        (None, Some(_)) => {
            let grade =
                if defects[last].0.abs() > LARGE * finest.vehicles[1] { Grade::Note } else { Grade::Pass };
            (grade, format!("{}, which rounding, sampling or smearing at an end could explain", said(last)))
        }
        (None, None) if !persists => {
            let cause = match evidence.case.problem.is_forced() {
                true => "a source adds vehicles, whose quadrature",
                false => "waves pass through an open end, whose flux",
            };
            (Grade::Note, format!("{}; {cause} has an error of its own", said(last)))
        }
        _ => {
            let or = match open_ends(evidence).is_empty() {
                true => "the ends are not joined as they should be",
                false => "the wrong number has passed the ends",
            };
            (
                Grade::Fail,
                format!("{}: the update is not conservative, or {or}", said(beyond.unwrap_or(last))),
            )
        }
    };
    Finding::new("conservation", grade, detail)
}
