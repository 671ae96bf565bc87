//! A solution as a function of position, which is all that a norm needs of a reference.

use arz_solver::{Conserved, GAUSS_RULE, Model, State};

/// A shock or a contact.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub x: f64,
    pub is_shock: bool,
    /// The density on its left less that on its right.
    pub drop: f64,
    /// The distance to the nearest other wave, or to an end of the road.
    pub clearance: f64,
}

/// A solution at one time.
pub trait Field: Send + Sync {
    fn model(&self, road: usize) -> &Model;

    /// The state at a point. Its v is NaN if it is not known.
    fn state(&self, road: usize, x: f64) -> State;

    /// Adds points between `a` and `b`, in order, that cut it into pieces fit for Gauss quadrature.
    fn cuts(&self, road: usize, a: f64, b: f64, cuts: &mut Vec<f64>);

    /// The average of (ρ, y, z) between `a` and `b`.
    fn average(&self, road: usize, a: f64, b: f64) -> Conserved {
        let mut cuts = vec![a];
        self.cuts(road, a, b, &mut cuts);
        cuts.push(b);
        let mut total = [0.0; 3];
        for (x, weight) in gauss_points(&cuts, 1) {
            let u = self.model(road).conserved(self.state(road, x));
            (0..3).for_each(|i| total[i] += weight * u[i]);
        }
        total.map(|u| u / (b - a))
    }

    /// The shocks and contacts on a road, if they are known.
    fn jumps(&self, _road: usize) -> Vec<Jump> {
        Vec::new()
    }
}

/// The nodes and weights of 8-point Gauss quadrature on `panels` equal parts of each interval.
pub fn gauss_points(cuts: &[f64], panels: usize) -> impl Iterator<Item = (f64, f64)> {
    cuts.windows(2).flat_map(move |pair| {
        let (start, half) = (pair[0], 0.5 * (pair[1] - pair[0]) / panels as f64);
        (0..panels).flat_map(move |panel| {
            GAUSS_RULE.map(|(xi, weight)| (start + half * (2.0 * panel as f64 + 1.0 + xi), half * weight))
        })
    })
}

/// Adds the faces of a uniform mesh of the domain that lie between `a` and `b`.
pub fn uniform_cuts([low, high]: [f64; 2], cells: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
    let dx = (high - low) / cells as f64;
    let faces = (((a - low) / dx) as usize + 1..).map(|face| low + face as f64 * dx);
    cuts.extend(faces.take_while(|&x| x < b).filter(|&x| x > a));
}
