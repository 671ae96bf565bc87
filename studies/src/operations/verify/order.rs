//! Whether the errors fall as they should.

use super::accuracy::{Measured, distance};
use super::evidence::Evidence;
use super::finding::{Finding, Grade};
use super::refinement;
use crate::measure;
use crate::reference::Roughness;
use crate::text::scientific;

/// An observed order may fall this share of the expected one short, and at most this much. Slope limiters
/// cost a sound second-order code that much at extrema.
const SHORTFALL: (f64, f64) = (0.25, 0.5);
/// Two meshes give an order only if their widths differ by this factor.
pub const LEAST_RATIO: f64 = 1.2;
/// A mesh is about twice as fine as another from this factor.
pub const TWICE: f64 = 1.9;
/// An error is far too large at this many times the yardstick's, if it is also this share of its scale.
const FAR: (f64, f64) = (10.0, 0.01);
/// Below this order of the yardstick, the meshes are too coarse to show convergence.
const TOO_COARSE: f64 = 0.2;
/// An error as a multiple of what refinement may yet remove: up to the first it may all go, and beyond the second not.
const REMOVABLE: [f64; 2] = [1.3, 2.0];
/// An order has slowed at this share of the yardstick's.
const SLOWING: f64 = 0.75;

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

fn order(coarse: &Measured, fine: &Measured) -> Option<f64> {
    measure::order((coarse.file.dx, coarse.rho.l1), (fine.file.dx, fine.rho.l1), 0.0)
}

/// The error of a solution whose every wave is one cell out of place.
pub fn one_cell(mesh: &Measured) -> f64 {
    mesh.file.dx * mesh.exact_variation()
}

pub fn check(evidence: &Evidence) -> Finding {
    let (meshes, roughness, expected) =
        (&evidence.meshes, evidence.reference.roughness, evidence.expected.order);
    let smooth = roughness == Roughness::Smooth;
    // The last mesh whose error still means something.
    let fine = meshes.iter().rposition(|mesh| mesh.rho.l1 > 30.0 * evidence.floor() + mesh.rounding);
    let Some(fine) = fine.filter(|&fine| fine > 0 || meshes.len() == 1) else {
        let (finest, error) = (evidence.finest(), scientific(evidence.finest().rho.l1));
        if let Some(expected) =
            expected.filter(|_| finest.rho.l1 > 30.0 * evidence.floor() + 1e-6 * finest.vehicles[1])
        {
            let detail = format!(
                "the error, {error}, is at the files' last digit, so the expected order {expected} is not shown: print more digits"
            );
            return Finding::new("order", Grade::Fail, detail);
        }
        return Finding::new(
            "order",
            Grade::Note,
            format!("the error, {error}, is at round-off or at the files' last digit, so it has no order"),
        );
    };
    // With jumps the error scatters with where they fall in their cells, so take a longer stretch.
    let apart = |&coarse: &usize| meshes[coarse].file.dx >= LEAST_RATIO * meshes[fine].file.dx;
    let Some(coarse) = (0..fine).rev().filter(apart).take(if smooth { 1 } else { 2 }).last() else {
        return one_mesh(evidence);
    };
    let observed = order(&meshes[coarse], &meshes[fine]).unwrap_or(0.0);
    let doubt = match evidence.is_uncertain(&meshes[fine]) {
        true => format!(
            " (not supported by the reference, whose own error may be {})",
            scientific(evidence.reference.uncertainty)
        ),
        false => String::new(),
    };
    let said = format!("the observed order is {observed:.2}{doubt}");
    let sound = evidence
        .yardstick(coarse)
        .zip(evidence.yardstick(fine))
        .and_then(|(coarse, fine)| order(coarse, fine));
    let usual = match roughness {
        Roughness::Smooth => 0.6,
        Roughness::Fan | Roughness::Shock => 0.45,
        _ => 0.3,
    };
    let least =
        sound.filter(|&sound| sound >= TOO_COARSE).map_or(usual, |sound| f64::min(usual, 0.6 * sound));
    let (needed, claim) = match expected {
        Some(expected) => {
            (expected - (SHORTFALL.0 * expected).min(SHORTFALL.1), format!("the expected order {expected}"))
        }
        None => (least, "convergence".to_owned()),
    };
    let hint = mistaken_values(evidence).map(|hint| format!("; {hint}"));
    let mut used: Vec<&Measured> = (0..fine).rev().filter(apart).take(2).map(|mesh| &meshes[mesh]).collect();
    used.reverse();
    used.push(&meshes[fine]);
    // How many times the error is what further refinement could still remove.
    let beyond = refinement::remaining(&used).map_or(f64::NAN, |remaining| meshes[fine].rho.l1 / remaining);
    if let [_, before, last] = used[..]
        && let Some((late, sound)) = order(before, last).zip(sound)
        && observed >= needed
        && doubt.is_empty()
        && beyond > REMOVABLE[1]
        && late < SLOWING * sound.min(1.0)
        && (smooth || last.rho.l1 > one_cell(last))
    {
        let detail = format!(
            "{said}, but {late:.2} over the last two meshes: the solutions settle, and not on the reference"
        );
        return Finding::new("order", Grade::Fail, detail);
    }
    if observed >= needed {
        let barely = expected.is_some_and(|expected| observed < 0.9 * expected);
        let (grade, enough) = if barely { (Grade::Note, "just enough") } else { (Grade::Pass, "enough") };
        return Finding::new(
            "order",
            grade,
            format!("{said}, {enough} for {claim}{}", hint.unwrap_or_default()),
        );
    }
    // An error that the reference's own could explain may well fall as it should.
    let at_best = [
        meshes[coarse].rho.l1 + evidence.reference.uncertainty,
        meshes[fine].rho.l1 - evidence.reference.uncertainty,
    ];
    if !doubt.is_empty()
        && measure::order((meshes[coarse].file.dx, at_best[0]), (meshes[fine].file.dx, at_best[1]), 0.0)
            .is_none_or(|order| order >= needed)
    {
        return Finding::new(
            "order",
            Grade::Note,
            format!("{said}, so {claim} can be neither shown nor ruled out"),
        );
    }
    let sharp = matches!(roughness, Roughness::Shock | Roughness::Contact)
        && meshes[fine].rho.l1 <= one_cell(&meshes[fine]);
    if sharp && expected.is_none_or(|expected| expected <= 1.0) {
        let detail = format!(
            "{said}, but the error is less than one cell's worth, and scatters with where a jump falls in its cell"
        );
        return Finding::new("order", Grade::Note, detail);
    }
    let as_good = evidence.yardstick(fine).is_some_and(|sound| meshes[fine].rho.l1 <= 2.0 * sound.rho.l1);
    if expected.is_none() && as_good && sound.is_some_and(|sound| sound < TOO_COARSE) {
        return Finding::new(
            "order",
            Grade::Note,
            format!("{said}; Godunov's scheme does not converge on these meshes either"),
        );
    }
    if expected.is_none() && observed > 0.0 && beyond <= REMOVABLE[0] {
        let detail = format!(
            "{said}, but the solutions still change by as much as their error needs: add a finer mesh"
        );
        return Finding::new("order", Grade::Note, detail);
    }
    let cause = hint.unwrap_or_else(|| match observed < least {
        true => "; the solutions do not converge to the reference".to_owned(),
        false if !smooth && expected > Some(1.0) => "; only a smooth case can show such an order".to_owned(),
        false => String::new(),
    });
    Finding::new("order", Grade::Fail, format!("{said}, below the {needed:.2} needed for {claim}{cause}"))
}

/// Cell averages and point values differ at second order, so taking one for the other caps the order at 2.
fn mistaken_values(evidence: &Evidence) -> Option<&'static str> {
    let (finest, points) = (evidence.finest(), evidence.finest().file.points);
    let better = || distance(&finest.file, &*evidence.reference.field, !points, 1) < 0.5 * finest.rho.l1;
    (evidence.reference.roughness == Roughness::Smooth && better()).then_some(match points {
        true => "the values look like cell averages, which taken for point values cap the order at 2: leave out --points, and give the cells' centres",
        false => "the values look like point values, which taken for cell averages cap the order at 2: use --points",
    })
}

/// Without an order, the size of the error must do.
fn one_mesh(evidence: &Evidence) -> Finding {
    let finest = evidence.finest();
    let (error, sound) =
        (finest.rho.l1, evidence.finest_yardstick().map(|sound| sound.rho.l1.max(one_cell(finest))));
    let said = format!("the L1 error is {}", scientific(error));
    match sound.filter(|sound| error > FAR.0 * sound && error > FAR.1 * finest.vehicles[1]) {
        Some(sound) => Finding::new(
            "accuracy",
            Grade::Fail,
            format!("{said}, far above the {} of a first-order scheme on such a mesh", scientific(sound)),
        ),
        None => Finding::new(
            "accuracy",
            Grade::Note,
            format!("{said}; for an order and a firmer verdict, add a mesh about twice as fine"),
        ),
    }
}
