//! Recovering a mesh from the positions in a file.

/// Positions may be off by this fraction of the road's extent, as four printed decimals are.
const PRINTED: f64 = 6e-5;

fn slack([a, b]: [f64; 2], count: usize) -> f64 {
    (PRINTED * a.abs().max(b.abs())).min(0.05 * (b - a) / count as f64)
}

/// Whether one of so many positions lies on an end of the road.
pub fn is_end(x: f64, domain: [f64; 2], count: usize) -> bool {
    domain.iter().any(|end| (x - end).abs() <= slack(domain, count))
}

pub fn midway(x: &[f64], [a, b]: [f64; 2]) -> Vec<f64> {
    [a].into_iter().chain(x.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]))).chain([b]).collect()
}

/// The faces around the sorted positions `x`; or the place in `x` at which they do not fit the road, and why.
pub fn faces(
    x: &[f64],
    widths: Option<&[f64]>,
    [a, b]: [f64; 2],
    points: bool,
) -> Result<Vec<f64>, (usize, String)> {
    let (count, last) = (x.len(), x.len() - 1);
    let dx = (b - a) / count as f64;
    let slack = slack([a, b], count);
    if let Some(outside) = x.iter().position(|&x| x < a - slack || x > b + slack) {
        return Err((
            outside,
            format!("x = {} is off the road, which runs from {a} to {b}; leave out ghost cells", x[outside]),
        ));
    }
    let is_uniform =
        widths.is_none_or(|widths| widths.iter().all(|width| (width - dx).abs() <= 2.0 * slack + 0.01 * dx));
    if is_uniform && x.iter().enumerate().all(|(cell, x)| (x - a - (cell as f64 + 0.5) * dx).abs() <= slack) {
        return Ok((0..=count).map(|face| a + (b - a) * face as f64 / count as f64).collect());
    }
    // Each centre lies midway between its faces, so the faces follow from the left end, one by one.
    let mut faces = vec![a];
    for cell in 0..count {
        faces.push(widths.map_or(2.0 * x[cell] - faces[cell], |widths| x[cell] + 0.5 * widths[cell]));
    }
    let tiles = |cell: usize| {
        faces[cell + 1] - x[cell] > if widths.is_some() { 0.0 } else { slack.min(1e-4 * dx) }
            && (faces[cell] + faces[cell + 1] - 2.0 * x[cell]).abs()
                <= 2.0 * slack + 0.01 * (faces[cell + 1] - faces[cell])
    };
    if !points && (0..count).all(tiles) && (faces[count] - b).abs() <= 0.01 * (faces[count] - faces[last]) {
        faces[count] = b;
        return Ok(faces);
    }
    if let Some(cell) =
        widths.filter(|_| !points).map(|_| (0..count).find(|&cell| !tiles(cell)).unwrap_or(last))
    {
        return Err((cell, format!("the cells given by x and dx do not cover the road from {a} to {b}")));
    }
    between_neighbours(x, [a, b], points)
}

/// Faces midway between neighbours, for point values and for centres that are only nearly so.
fn between_neighbours(x: &[f64], [a, b]: [f64; 2], points: bool) -> Result<Vec<f64>, (usize, String)> {
    let last = x.len() - 1;
    let spacing =
        |cell: usize| if last == 0 { b - a } else { x[cell.min(last - 1) + 1] - x[cell.min(last - 1)] };
    for (cell, margin) in [(0, x[0] - a), (last, b - x[last])] {
        if margin > if points { 1.5 } else { 0.9 } * spacing(cell) {
            return Err((
                cell,
                format!(
                    "the rows run from x = {} to {}, and do not cover the road from {a} to {b}",
                    x[0], x[last]
                ),
            ));
        }
    }
    let is_gap = |&cell: &usize| spacing(cell) > 1.9 * spacing(cell - 1).max(spacing(cell + 1));
    if let Some(cell) = (1..last.saturating_sub(1)).find(is_gap).filter(|_| !points) {
        return Err((
            cell + 1,
            format!(
                "cells are missing between x = {} and {}; if the mesh is meant so, add a column dx",
                x[cell],
                x[cell + 1]
            ),
        ));
    }
    Ok(midway(x, [a, b]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_graded_mesh_is_recovered_from_its_centres() {
        assert_eq!(faces(&[0.25, 0.625, 0.875], None, [0.0, 1.0], false).unwrap(), [0.0, 0.5, 0.75, 1.0]);
    }

    #[test]
    fn meshes_that_do_not_fit_the_road_are_refused() {
        let reason = |x: &[f64]| faces(x, None, [0.0, 1.0], false).unwrap_err().1;
        let centres: Vec<f64> = (0..10).map(|cell| 0.05 + 0.1 * f64::from(cell)).collect();
        assert!(reason(&centres[..6]).contains("do not cover"));
        assert!(reason(&[&centres[..4], &centres[5..]].concat()).contains("missing"));
        assert!(reason(&[0.5, 1.5]).contains("off the road"));
    }
}
