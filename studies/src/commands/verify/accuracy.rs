//! Errors against the reference, and the order at which they fall.

use arz_solver::State;

use super::submission::{RoadValues, Submission};
use super::{Evidence, Finding, Grade};
use crate::case::change::Change;
use crate::measure::{self, Norms, ROUND_OFF};
use crate::reference::{Field, Roughness};
use crate::text::scientific;

/// An observed order may fall this share of the expected one short, and at most this much. Slope limiters
/// cost a sound second-order code that much at extrema.
const SHORTFALL: (f64, f64) = (0.25, 0.5);
/// Without an expected order, an error below this fraction of the vehicles passes whatever its order: the
/// file's printed digits may be all that is left.
const NEGLIGIBLE: f64 = 1e-6;
/// One mesh fails if its error is this many times Godunov's, and this fraction of the vehicles.
const FAR: (f64, f64) = (10.0, 0.01);

/// The reference as the file's values should be: averaged over the cell, or at the point.
pub fn expected(field: &dyn Field, road: usize, values: &RoadValues, cell: usize, points: bool) -> State {
    if points {
        return field.state(road, values.x[cell]);
    }
    field.model().state(field.average(road, values.faces[cell], values.faces[cell + 1]))
}

/// The L1 error of ρ, from every `stride`-th cell.
pub fn distance(file: &Submission, field: &dyn Field, points: bool, stride: usize) -> f64 {
    let road = |(road, values): (usize, &RoadValues)| -> f64 {
        let error = |cell: usize| {
            values.width(cell) * (values.rho[cell] - expected(field, road, values, cell, points).rho).abs()
        };
        (0..values.x.len()).step_by(stride).map(error).sum()
    };
    file.roads.iter().enumerate().map(road).sum::<f64>() * stride as f64
}

/// A file beside the reference.
pub struct Measured {
    pub file: Submission,
    pub expected: Vec<Vec<State>>,
    pub rho: Norms,
    pub v: Option<Norms>,
    /// The vehicles in the file, and in the reference.
    pub vehicles: [f64; 2],
}

impl Measured {
    pub fn new(file: Submission, field: &dyn Field, points: bool) -> Self {
        let (mut rho, mut v, mut vehicles, mut all) = (Norms::default(), None::<Norms>, [0.0; 2], Vec::new());
        for (road, values) in file.roads.iter().enumerate() {
            let states: Vec<State> =
                (0..values.x.len()).map(|cell| expected(field, road, values, cell, points)).collect();
            for (cell, exact) in states.iter().enumerate() {
                let width = values.width(cell);
                rho.add(values.rho[cell] - exact.rho, width);
                if (values.v[cell] - exact.v).is_finite() && exact.rho > 0.0 {
                    v.get_or_insert_default().add(values.v[cell] - exact.v, width);
                }
                vehicles = [vehicles[0] + width * values.rho[cell], vehicles[1] + width * exact.rho];
            }
            all.push(states);
        }
        Self { file, expected: all, rho: rho.finish(), v: v.map(Norms::finish), vehicles }
    }
}

impl Evidence<'_> {
    /// Errors up to this size say nothing.
    pub(super) fn floor(&self) -> f64 {
        let length: f64 = self.case.problem.roads.iter().map(|road| road.length()).sum();
        ROUND_OFF * self.finest().vehicles[1] + length * self.reference.resolution
    }

    /// The order of the L1 error from the mesh `coarse` to the mesh `fine`.
    pub(super) fn order(&self, coarse: usize, fine: usize) -> Option<f64> {
        let [a, b] = [coarse, fine].map(|mesh| (self.meshes[mesh].file.dx, self.meshes[mesh].rho.l1));
        measure::order(a, b, self.floor())
    }
}

pub fn what_to_expect(roughness: Roughness) -> &'static str {
    match roughness {
        Roughness::Smooth => "The solution is smooth, so a scheme should show its full order.",
        Roughness::Fan => "The solution has a fan, whose kinks limit any scheme to about order 1.",
        Roughness::Shock => "The solution has a shock, which limits any scheme to order 1.",
        Roughness::Contact => {
            "The solution has a contact, which limits a scheme of order p to p/(p + 1): 0.5 for first order, 0.67 for \
             second. A shock alone would limit it to 1."
        }
        Roughness::Unknown => {
            "If the solution has a shock, that limits any scheme to order 1, and a contact to less."
        }
    }
}

pub fn check(evidence: &Evidence) -> Finding {
    let (finest, roughness) = (evidence.finest(), evidence.reference.roughness);
    let (smooth, error) = (roughness == Roughness::Smooth, scientific(finest.rho.l1));
    if evidence.meshes.len() == 1 {
        return one_mesh(evidence);
    }
    // The last mesh whose error still means something.
    let Some(fine) = evidence
        .meshes
        .iter()
        .rposition(|mesh| mesh.rho.l1 > 30.0 * evidence.floor())
        .filter(|&fine| fine > 0)
    else {
        return Finding::new(
            "order",
            Grade::Note,
            format!("the error, {error}, is at round-off, so it has no order"),
        );
    };
    // With jumps the error scatters with where they fall in their cells, so take a longer stretch.
    let coarse = fine.saturating_sub(if smooth { 1 } else { 2 });
    let order = evidence.order(coarse, fine).unwrap_or(f64::NEG_INFINITY);
    let observed = if order.is_finite() {
        format!("the observed order is {order:.2}")
    } else {
        "the error grows from round-off".to_owned()
    };
    let least = match roughness {
        Roughness::Smooth => 0.6,
        Roughness::Fan | Roughness::Shock => 0.45,
        _ => 0.3,
    };
    let (needed, claim) = match evidence.arguments.expect_order {
        Some(expected) => {
            (expected - (SHORTFALL.0 * expected).min(SHORTFALL.1), format!("the expected order {expected}"))
        }
        None if finest.rho.l1 < NEGLIGIBLE * finest.vehicles[1] => {
            (f64::NEG_INFINITY, "convergence".to_owned())
        }
        None => (least, "convergence".to_owned()),
    };
    if order >= needed {
        let hint = mistaken_values(evidence).map_or(String::new(), |hint| format!("; {hint}"));
        let barely = evidence.arguments.expect_order.is_some_and(|expected| order < 0.9 * expected);
        let (grade, enough) = if barely { (Grade::Note, "just enough") } else { (Grade::Pass, "enough") };
        return Finding::new("order", grade, format!("{observed}, {enough} for {claim}{hint}"));
    }
    let cause = match mistaken_values(evidence) {
        Some(hint) => format!("; {hint}"),
        None if order < least => "; the solutions do not converge to the reference".to_owned(),
        None if !smooth && evidence.arguments.expect_order > Some(1.0) => {
            "; only a smooth case can show such an order".to_owned()
        }
        None => String::new(),
    };
    Finding::new("order", Grade::Fail, format!("{observed}, below the {needed:.2} needed for {claim}{cause}"))
}

/// Cell averages and point values differ at second order, so taking one for the other caps the order at 2.
fn mistaken_values(evidence: &Evidence) -> Option<&'static str> {
    let (finest, points) = (evidence.finest(), evidence.arguments.points);
    let otherwise = distance(&finest.file, &*evidence.reference.field, !points, 1);
    (evidence.reference.roughness == Roughness::Smooth && otherwise < 0.5 * finest.rho.l1).then_some(match points {
        true => "the values look like cell averages, which taken for point values cap the order at 2: leave out --points",
        false => "the values look like point values, which taken for cell averages cap the order at 2: use --points",
    })
}

/// One mesh has no order, so Godunov's scheme on as many cells is the yardstick.
fn one_mesh(evidence: &Evidence) -> Finding {
    let finest = evidence.finest();
    let said = format!("the L1 error is {}", scientific(finest.rho.l1));
    if finest.rho.l1 > FAR.1 * finest.vehicles[1] {
        let cells = finest.file.cells.div_ceil(finest.file.roads.len()).min(2000);
        let changes = [
            Change::new("scheme", serde_yaml::Mapping::new()),
            Change::new("scheme.variant", "godunov"),
            Change::cells(cells),
        ];
        let yardstick = evidence.source.case(&changes).ok().and_then(|case| {
            let run = case.solve().ok().filter(|run| run.breakdown.is_none())?;
            Some(measure::errors(&case, &run.simulation, &*evidence.reference.field).rho.l1_averages)
        });
        if let Some(godunov) = yardstick.filter(|godunov| finest.rho.l1 > FAR.0 * godunov) {
            let detail = format!(
                "{said}, far above the {} of a first-order scheme on such a mesh",
                scientific(godunov)
            );
            return Finding::new("accuracy", Grade::Fail, detail);
        }
    }
    Finding::new(
        "accuracy",
        Grade::Note,
        format!("{said}; one mesh gives no order, so add a finer one for a firmer verdict"),
    )
}
