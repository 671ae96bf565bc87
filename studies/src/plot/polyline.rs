//! Reducing a curve to what can be seen of it.

use super::axis::Scale;

pub type Point = (f64, f64);

/// A point is brought within this many spans of the axes, so that its distance is finite. A line to it turns
/// by less than a pixel.
const FARTHEST: f64 = 1e6;

/// The stretches of a curve that lie within the axes, in their coordinates. NaN makes a gap.
///
/// `plotters` does not clip: it moves a point to the nearest edge, which bends the line that leads there.
pub fn visible(points: &[Point], x: Scale, y: Scale) -> Vec<Vec<Point>> {
    let near = |scale: Scale, value: f64| {
        scale.place(value).clamp(scale.low - FARTHEST * scale.span(), scale.high + FARTHEST * scale.span())
    };
    let placed: Vec<Point> = points.iter().map(|point| (near(x, point.0), near(y, point.1))).collect();
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for unbroken in placed.split(|point| point.0.is_nan() || point.1.is_nan()) {
        let mut joined = false;
        for pair in unbroken.windows(2) {
            let Some([from, to]) = clip(pair[0], pair[1], x, y) else { continue };
            match stretches.last_mut() {
                Some(stretch) if joined => stretch.push(to),
                _ => stretches.push(vec![from, to]),
            }
            joined = to == pair[1];
        }
    }
    stretches
}

/// The part of a segment within the axes, by the method of Liang and Barsky.
fn clip(a: Point, b: Point, x: Scale, y: Scale) -> Option<[Point; 2]> {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (from, to, scale) in [(a.0, b.0, x), (a.1, b.1, y)] {
        if from != to {
            let [low, high] = [scale.low, scale.high].map(|edge| (edge - from) / (to - from));
            (enters, leaves) = (enters.max(low.min(high)), leaves.min(low.max(high)));
        } else if !scale.holds(from) {
            return None;
        }
    }
    let at = |s: f64| if s == 1.0 { b } else { (a.0 + s * (b.0 - a.0), a.1 + s * (b.1 - a.1)) };
    (enters <= leaves).then(|| [at(enters), at(leaves)])
}

/// Drops points that lie within `tolerance` above or below the straight line that the curve is following.
pub fn thin(points: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept = vec![points[0]];
    let mut slopes = (f64::NEG_INFINITY, f64::INFINITY);
    for pair in points.windows(2) {
        let (anchor, (x, y)) = (kept[kept.len() - 1], pair[1]);
        if !(x > pair[0].0 && (slopes.0..=slopes.1).contains(&((y - anchor.1) / (x - anchor.0)))) {
            kept.push(pair[0]);
            slopes = (f64::NEG_INFINITY, f64::INFINITY);
        }
        let (from_x, from_y) = kept[kept.len() - 1];
        slopes = match x - from_x {
            run if run > 0.0 => {
                (slopes.0.max((y - from_y - tolerance) / run), slopes.1.min((y - from_y + tolerance) / run))
            }
            _ => (1.0, -1.0),
        };
    }
    kept.push(points[points.len() - 1]);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIT: Scale = Scale { low: 0.0, high: 1.0, log: false };

    #[test]
    fn a_line_is_cut_where_it_crosses_an_edge() {
        let spike = [(-0.25, 0.0), (0.25, 0.5), (0.5, 1.5), (0.75, 0.5), (3.0, 0.5), (4.0, 0.5)];
        assert_eq!(
            visible(&spike, UNIT, UNIT),
            [[(0.0, 0.25), (0.25, 0.5), (0.375, 1.0)], [(0.625, 1.0), (0.75, 0.5), (1.0, 0.5)]]
        );
    }

    #[test]
    fn a_zero_on_a_logarithmic_axis_makes_a_gap() {
        let errors = [(0.0, 1.0), (0.25, 10.0), (0.5, 0.0), (0.75, 10.0), (1.0, 1.0)];
        assert_eq!(
            visible(&errors, UNIT, Scale { log: true, ..UNIT }),
            [[(0.0, 0.0), (0.25, 1.0)], [(0.75, 1.0), (1.0, 0.0)]]
        );
    }
}
