//! What the meshes say of each other, with no help from the reference.
//!
//! Solutions that tend to a wrong limit settle while their error stays. Those of a sound code that converges slowly
//! go on changing by as much as their error needs.

use super::accuracy::Measured;

/// The least order at which changes are supposed to fall.
const SLOWEST: f64 = 0.25;

/// The L1 distance between the errors of two meshes, averaged on the coarser one.
fn change(coarse: &Measured, fine: &Measured) -> f64 {
    let on_road = |road: usize| {
        let (wide, narrow, mut cell) = (&coarse.file.roads[road], &fine.file.roads[road], 0);
        let mut total = 0.0;
        for (own, faces) in wide.faces.windows(2).enumerate() {
            let mut vehicles = wide.width(own) * coarse.error(road, own);
            while cell < narrow.x.len() {
                let overlap = narrow.faces[cell + 1].min(faces[1]) - narrow.faces[cell].max(faces[0]);
                vehicles -= overlap.max(0.0) * fine.error(road, cell);
                if narrow.faces[cell + 1] > faces[1] {
                    break;
                }
                cell += 1;
            }
            total += vehicles.abs();
        }
        total
    };
    (0..coarse.file.roads.len()).map(on_road).sum()
}

/// How far the last of these meshes may yet move, if the changes go on falling as they do; or, for two meshes, as
/// they do at a smeared contact.
pub fn remaining(meshes: &[&Measured]) -> Option<f64> {
    let [.., coarse, fine] = meshes else { return None };
    let last = change(coarse, fine);
    let order = match meshes {
        [.., first, _, _] => {
            crate::measure::order((first.file.dx, change(first, coarse)), (coarse.file.dx, last), 0.0)?
        }
        _ => 0.5,
    };
    Some(last / (libm::pow(coarse.file.dx / fine.file.dx, order.max(SLOWEST)) - 1.0))
}
