//! Fourier collocation, for smooth data on a periodic road.

use std::f64::consts::TAU;
use std::sync::Arc;

use arz_solver::{Conserved, DataRange, Model, Problem, Relaxation, State};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};

use super::{Choice, Kind, Reference, Roughness};
use crate::field::{Field, uniform_cuts};
use crate::text::short;

/// How far to go for a solution.
pub struct Care {
    /// Grids to try in turn, each with the fraction of the solution that the top half of its spectrum must stay
    /// below. Each is checked against one with half as many points again.
    grids: &'static [(usize, f64)],
    /// Points times steps that one integration may cost.
    budget: f64,
}

/// It may take some seconds.
pub const PRECISE: Care =
    Care { grids: &[(64, 1e-13), (128, 1e-13), (256, 1e-13), (512, 1e-12), (1024, 1e-8)], budget: 4e6 };
pub const QUICK: Care = Care { grids: &[(64, 1e-7), (128, 1e-6)], budget: 2e5 };
/// Two grids, or a grid and the data, disagree if they differ by this fraction of the density.
const DISAGREEMENT: f64 = 1e-5;
/// The solution is kept on a grid this much finer, and interpolated there.
const REFINEMENT: usize = 16;

/// (ρ, y, z) at equally spaced points. As complex numbers, ρ + iy and z need two transforms, not three.
type Samples = [Vec<Complex64>; 2];

struct Collocation {
    model: Model,
    relaxation: Option<Relaxation>,
    length: f64,
    /// y and z are divided by these, so that the round-off of a transform is the same in any units.
    scales: [f64; 2],
    /// The filter's change to each mode, relative to the mode.
    damping: Vec<f64>,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
}

/// The wave number at place `k` of a transform of `n` points.
fn wave_number(k: usize, n: usize) -> f64 {
    if 2 * k < n { k as f64 } else { k as f64 - n as f64 }
}

enum Refusal {
    Unresolved { time: f64 },
    TooLong,
}

impl Collocation {
    fn new(problem: &Problem, data: &DataRange, points: usize) -> Self {
        // The scalar planner rounds alike on every processor.
        let mut planner = FftPlannerScalar::new();
        Self {
            model: *problem.model_of(0),
            relaxation: problem.roads[0].relaxation.clone(),
            length: problem.roads[0].length(),
            scales: [data.speed_scale, data.c[1]],
            damping: (0..points)
                .map(|k| libm::expm1(-36.0 * libm::pow(2.0 * wave_number(k, points) / points as f64, 16.0)))
                .collect(),
            forward: planner.plan_fft_forward(points),
            inverse: planner.plan_fft_inverse(points),
        }
    }

    fn conserved(&self, u: &Samples, j: usize) -> Conserved {
        [u[0][j].re, u[0][j].im * self.scales[0], u[1][j].re * self.scales[1]]
    }

    /// −∂ₓ(vU), and the relaxation.
    fn rate(&self, u: &Samples) -> Samples {
        let n = u[0].len();
        let v: Vec<f64> = (0..n).map(|j| self.model.state(self.conserved(u, j)).v).collect();
        let mut rates = u.each_ref().map(|values| {
            let mut flux: Vec<Complex64> = values.iter().zip(&v).map(|(u, v)| u * v).collect();
            self.forward.process(&mut flux);
            for (k, mode) in flux.iter_mut().enumerate() {
                // The last mode has no derivative that is real, and one would mix ρ with y.
                let wave = if 2 * k == n { 0.0 } else { wave_number(k, n) };
                *mode *= Complex64::new(0.0, -TAU * wave / (self.length * n as f64));
            }
            self.inverse.process(&mut flux);
            flux
        });
        if let Some(relaxation) = &self.relaxation {
            for ((rate, u), v) in rates[0].iter_mut().zip(&u[0]).zip(v) {
                rate.im += u.re * (relaxation.speed(u.re) - v) / (relaxation.time() * self.scales[0]);
            }
        }
        rates
    }

    /// A step of eighth order: the midpoint rule with 2, 4, 6 and 8 substeps, extrapolated to none.
    fn step(&self, u: &Samples, dt: f64) -> Samples {
        let add = |a: &Samples, factor: f64, b: &Samples| {
            [0, 1].map(|i| a[i].iter().zip(&b[i]).map(|(a, b)| a + b * factor).collect())
        };
        let (first, zero) = (self.rate(u), add(u, -1.0, u));
        let mut change: Samples = zero.clone();
        for (substeps, weight) in
            [(2, -1.0 / 360.0), (4, 16.0 / 45.0), (6, -729.0 / 280.0), (8, 1024.0 / 315.0)]
        {
            let h = dt / f64::from(substeps);
            let (mut before, mut now) = (zero.clone(), add(&zero, h, &first));
            for _ in 1..substeps {
                let next = add(&before, 2.0 * h, &self.rate(&add(u, 1.0, &now)));
                before = std::mem::replace(&mut now, next);
            }
            change = add(&change, weight, &now);
        }
        add(u, 1.0, &change)
    }

    fn spectrum(&self, u: &Samples) -> Samples {
        u.clone().map(|mut values| {
            self.forward.process(&mut values);
            values.iter().map(|mode| mode / values.len() as f64).collect()
        })
    }

    /// Damps the highest modes, which aliasing would make grow out of round-off. Modes that are resolved
    /// hardly feel it.
    fn filter(&self, u: &mut Samples, spectrum: Samples) {
        for (values, mut modes) in u.iter_mut().zip(spectrum) {
            modes.iter_mut().zip(&self.damping).for_each(|(mode, damping)| *mode *= damping);
            self.inverse.process(&mut modes);
            values.iter_mut().zip(modes).for_each(|(value, change)| *value += change);
        }
    }

    /// The spectrum at the end time.
    fn integrate(&self, problem: &Problem, tolerance: f64, budget: f64) -> Result<Samples, Refusal> {
        let (n, road) = (self.forward.len(), &problem.roads[0]);
        let states: Vec<State> =
            (0..n).map(|j| road.initial.at(road.domain[0] + self.length * j as f64 / n as f64)).collect();
        let relaxed =
            self.relaxation.iter().flat_map(|own| states.iter().map(|&s| State { v: own.speed(s.rho), ..s }));
        let fastest = states
            .iter()
            .copied()
            .chain(relaxed)
            .map(|s| s.v.max(self.model.first_speed(s).abs()))
            .fold(0.0, f64::max);
        // These steps too grow with the grid, so that two grids differ by their errors in time.
        let relaxing =
            self.relaxation.as_ref().map_or(0.0, |own| problem.end_time / own.time() * (n as f64).sqrt());
        if relaxing * n as f64 > budget {
            return Err(Refusal::TooLong);
        }
        let steps =
            (problem.end_time * fastest * n as f64 / (0.6 * self.length)).max(relaxing).ceil().max(4.0);
        let values = states.iter().map(|&state| self.model.conserved(state));
        let mut u: Samples = [
            values.clone().map(|[rho, y, _]| Complex64::new(rho, y / self.scales[0])).collect(),
            values.map(|[_, _, z]| Complex64::new(z / self.scales[1], 0.0)).collect(),
        ];
        for step in 0.. {
            let spectrum = self.spectrum(&u);
            let limit = (tolerance * spectrum[0][0].re).powi(2);
            if !spectrum
                .iter()
                .all(|modes| modes[n / 4..n - n / 4].iter().all(|mode| mode.norm_sqr() <= limit))
            {
                return Err(Refusal::Unresolved { time: problem.end_time * f64::from(step) / steps });
            } else if f64::from(step) == steps {
                return Ok(spectrum);
            } else if f64::from(step) * n as f64 > budget {
                break;
            }
            self.filter(&mut u, spectrum);
            u = self.step(&u, problem.end_time / steps);
        }
        Err(Refusal::TooLong)
    }

    /// The solution on `points` points.
    fn resample(&self, spectrum: &Samples, points: usize) -> Vec<Conserved> {
        let (n, inverse) = (spectrum[0].len(), FftPlannerScalar::new().plan_fft_inverse(points));
        let values = spectrum.each_ref().map(|modes| {
            let mut padded = vec![Complex64::default(); points];
            padded[..n / 2].copy_from_slice(&modes[..n / 2]);
            padded[points - n / 2 + 1..].copy_from_slice(&modes[n / 2 + 1..]);
            inverse.process(&mut padded);
            padded
        });
        (0..points).map(|j| self.conserved(&values, j)).collect()
    }
}

/// The solution at the end time; `None` if the problem is not one periodic road.
pub fn solve(problem: &Problem, data: &DataRange, care: Care) -> Option<Choice> {
    let [road] = &problem.roads[..] else { return None };
    if !road.is_periodic() || !road.initial.breaks_between(road.domain[0], road.domain[1]).is_empty() {
        return None;
    }
    let mut reached = 0.0;
    for &(points, tolerance) in care.grids {
        let on = |count: usize| {
            let grid = Collocation::new(problem, data, count);
            grid.integrate(problem, tolerance, care.budget)
                .map(|spectrum| grid.resample(&spectrum, REFINEMENT * points))
        };
        match on(points).and_then(|coarse| Ok((coarse, on(points * 3 / 2)?))) {
            Ok((coarse, values)) => {
                let resolution =
                    coarse.iter().zip(&values).map(|(a, b)| (a[0] - b[0]).abs()).fold(0.0, f64::max);
                let field = Interpolant { model: *problem.model_of(0), domain: road.domain, values };
                // A bump narrower than the grid could slip between the points of both.
                if resolution > DISAGREEMENT * data.rho[1]
                    || !starts_from_the_data(problem, data, points * 3 / 2)
                {
                    continue;
                }
                // Rounded up to a power of ten, as befits an estimate.
                let bound = libm::ceil(libm::log10(resolution.max(1e-13 * data.rho[1])));
                let description = format!(
                    "Fourier collocation on {} points, with an estimated error in ρ below 1e{bound}",
                    points * 3 / 2
                );
                return Some(Ok(Reference {
                    kind: Kind::Fourier,
                    description,
                    roughness: Roughness::Smooth,
                    uncertainty: resolution * road.length(),
                    field: Box::new(field),
                }));
            }
            Err(Refusal::Unresolved { time }) => {
                // Before a shock each finer grid gains less time than the last.
                let gain = time - std::mem::replace(&mut reached, time);
                if points >= 256 && time > 0.0 && time + 8.0 * gain < problem.end_time {
                    break;
                }
            }
            Err(Refusal::TooLong) => {
                return Some(Err("the run is too long for a spectral solution".to_owned()));
            }
        }
    }
    Some(Err(match reached {
        0.0 => "the data are not smooth enough for a spectral solution".to_owned(),
        _ => format!(
            "the solution steepens after t = {}, as it does towards a shock, which rules out a spectral one",
            short(reached)
        ),
    }))
}

/// Whether the grid sees everything that a far denser sampling of the data does.
fn starts_from_the_data(problem: &Problem, data: &DataRange, points: usize) -> bool {
    let (grid, road, mut start) =
        (Collocation::new(problem, data, points), &problem.roads[0], problem.clone());
    start.end_time = 0.0;
    grid.integrate(&start, DISAGREEMENT, PRECISE.budget).is_ok_and(|spectrum| {
        grid.resample(&spectrum, 1 << 14).iter().enumerate().all(|(j, u)| {
            let given = grid
                .model
                .conserved(road.initial.at(road.domain[0] + road.length() * j as f64 / f64::from(1 << 14)));
            (u[0] - given[0]).abs() + (u[1] - given[1]).abs() / data.speed_scale < DISAGREEMENT * data.rho[1]
        })
    })
}

struct Interpolant {
    model: Model,
    domain: [f64; 2],
    values: Vec<Conserved>,
}

impl Field for Interpolant {
    fn model(&self, _road: usize) -> &Model {
        &self.model
    }

    /// The polynomial through the eight nearest points, in barycentric form.
    fn state(&self, _road: usize, x: f64) -> State {
        let n = self.values.len();
        let place = (x - self.domain[0]) / (self.domain[1] - self.domain[0]) * n as f64 + n as f64;
        let (mut total, mut weights) = ([0.0; 3], 0.0);
        for (j, binomial) in (place as usize - 3..).zip([1.0, -7.0, 21.0, -35.0, 35.0, -21.0, 7.0, -1.0]) {
            if place == j as f64 {
                return self.model.state(self.values[j % n]);
            }
            let weight = binomial / (place - j as f64);
            (0..3).for_each(|i| total[i] += weight * self.values[j % n][i]);
            weights += weight;
        }
        self.model.state(total.map(|u| u / weights))
    }

    fn cuts(&self, _road: usize, a: f64, b: f64, cuts: &mut Vec<f64>) {
        uniform_cuts(self.domain, self.values.len() / REFINEMENT, a, b, cuts);
    }
}
