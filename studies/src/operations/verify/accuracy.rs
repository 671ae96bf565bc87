//! A file's errors against the reference.

use arz_solver::{Problem, State};

use super::speeds;
use super::submission::{RoadValues, Submission};
use crate::field::Field;
use crate::measure::{self, Norms};

/// Numbers may be short because they are round, so no more than this share of the vehicles is put down
/// to printing.
pub const MOST_ROUNDING: f64 = 3e-3;

/// The reference as the file's values should be: averaged over the cell, or at the point.
pub fn expected(field: &dyn Field, road: usize, values: &RoadValues, cell: usize, points: bool) -> State {
    if points {
        return field.state(road, values.x[cell]);
    }
    field.model(road).state(field.average(road, values.faces[cell], values.faces[cell + 1]))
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
    /// The most that printing the densities can have changed their integral.
    pub rounding: f64,
}

impl Measured {
    pub fn new(mut file: Submission, problem: &Problem, field: &dyn Field) -> Self {
        let (mut rho, mut v, mut vehicles) = (Norms::default(), None::<Norms>, [0.0; 2]);
        let states = |(road, values): (usize, &RoadValues)| {
            (0..values.x.len()).map(|cell| expected(field, road, values, cell, file.points)).collect()
        };
        let all: Vec<Vec<State>> = file.roads.iter().enumerate().map(states).collect();
        speeds::interpret(&mut file, problem, &all);
        for (values, states) in file.roads.iter().zip(&all) {
            for (cell, exact) in states.iter().enumerate() {
                let width = values.width(cell);
                rho.add(values.rho[cell] - exact.rho, width);
                if (values.v[cell] - exact.v).is_finite() && exact.rho > 0.0 {
                    v.get_or_insert_default().add(values.v[cell] - exact.v, width);
                }
                vehicles = [vehicles[0] + width * values.rho[cell], vehicles[1] + width * exact.rho];
            }
        }
        let rounding = file
            .roads
            .iter()
            .map(|values| rounding(values, &values.rho))
            .sum::<f64>()
            .min(MOST_ROUNDING * vehicles[1]);
        Self { file, expected: all, rho: rho.finish(), v: v.map(Norms::finish), vehicles, rounding }
    }

    /// The error of ρ in a cell.
    pub fn error(&self, road: usize, cell: usize) -> f64 {
        self.file.roads[road].rho[cell] - self.expected[road][cell].rho
    }

    pub fn variation(&self) -> f64 {
        self.file.roads.iter().map(|values| measure::total_variation(values.rho.iter().copied())).sum()
    }

    /// The total variation of the reference's density on this mesh.
    pub fn exact_variation(&self) -> f64 {
        self.expected
            .iter()
            .map(|states| measure::total_variation(states.iter().map(|state| state.rho)))
            .sum()
    }

    /// The error of v, averaged over the vehicles, so that near vacuum counts for little.
    pub fn velocity_error(&self) -> f64 {
        let cells = self.file.roads.iter().zip(&self.expected).flat_map(|(values, states)| {
            states.iter().enumerate().map(|(cell, exact)| {
                values.width(cell) * exact.rho.min(values.rho[cell]) * (values.v[cell] - exact.v).abs()
            })
        });
        cells.filter(|error| error.is_finite()).sum::<f64>() / self.vehicles[1]
    }
}

/// Half a unit in the last printed digit, over the road. The longest of the numbers show whether the file
/// has fixed decimals or fixed significant digits.
pub fn rounding(values: &RoadValues, numbers: &[f64]) -> f64 {
    let digits = |value: &f64| {
        let text = format!("{:e}", value.abs());
        let (mantissa, exponent) = text.split_once('e')?;
        Some((mantissa.replace('.', "").len() as i32, exponent.parse::<i32>().ok()?))
    };
    let sample: Vec<(i32, i32)> =
        numbers.iter().step_by(numbers.len().div_ceil(5000)).filter_map(digits).collect();
    let most = |of: fn(&(i32, i32)) -> i32| sample.iter().map(of).max().unwrap_or(0);
    let last_place = (most(|n| n.1) + 1 - most(|n| n.0)).max(-most(|n| n.0 - 1 - n.1));
    // Single precision rounds at every step, and the steps are about as many as the cells.
    let is_single = numbers.iter().all(|&number| f64::from(number as f32) == number);
    let single = if is_single {
        (numbers.len() as f64).sqrt().max(10.0)
            * f64::from(f32::EPSILON)
            * measure::extent(numbers.iter().copied())[1]
    } else {
        0.0
    };
    single.max(0.5 * libm::exp10(f64::from(last_place))) * (values.faces[values.x.len()] - values.faces[0])
}
