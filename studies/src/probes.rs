//! ρ and v over time at fixed positions, and how far they are from observations.

use arz_solver::Simulation;
use serde::{Deserialize, Serialize};

use crate::case::{Case, Probe};
use crate::input::column::Column;
use crate::measure::{locate, state_in};

/// Equal intervals at which a probe is read, besides the times of its observations.
const INTERVALS: usize = 500;

#[derive(Clone, Copy)]
pub struct Reading {
    pub time: f64,
    /// ρ and v.
    pub computed: [f64; 2],
    pub observed: [Option<f64>; 2],
}

pub struct Track {
    pub probe: Probe,
    readings: Vec<Reading>,
    /// How many of the readings the run has reached.
    reached: usize,
    /// The time and values after the latest step.
    latest: (f64, [f64; 2]),
}

/// A probe's mean absolute errors.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mismatch {
    pub probe: String,
    pub observations: usize,
    pub mae_rho: Option<f64>,
    pub mae_v: Option<f64>,
}

pub struct Probes(pub Vec<Track>);

impl Track {
    fn new(probe: &Probe, case: &Case) -> Self {
        let end = case.problem.end_time;
        let mut readings = Vec::new();
        if let Some(series) = &probe.observed {
            for (row, &time) in
                series.axis().iter().enumerate().filter(|(_, time)| (0.0..=end).contains(*time))
            {
                let observed = [Column::Rho, Column::V].map(|column| {
                    series.columns.get(column).map(|values| values[row]).filter(|value| !value.is_nan())
                });
                readings.push(Reading { time, computed: [0.0; 2], observed });
            }
        }
        let regular =
            (0..INTERVALS).map(|i| end * i as f64 / INTERVALS as f64).chain(case.times.iter().copied());
        readings.extend(regular.map(|time| Reading { time, computed: [0.0; 2], observed: [None; 2] }));
        readings.sort_by(|a, b| a.time.total_cmp(&b.time));
        readings.dedup_by_key(|reading| reading.time);
        Self { probe: probe.clone(), readings, reached: 0, latest: (0.0, [0.0; 2]) }
    }

    /// Fills in the readings up to now, linearly between steps, so that probes leave the steps alone.
    fn record(&mut self, run: &Simulation) {
        let (cell, xi) = locate(run, self.probe.road, self.probe.x);
        let state = state_in(run.problem().model_of(self.probe.road), &cell, xi);
        let (now, (then, before)) = ([state.rho, state.v], self.latest);
        while let Some(reading) =
            self.readings.get_mut(self.reached).filter(|reading| reading.time <= run.time())
        {
            let back = if reading.time < run.time() {
                (run.time() - reading.time) / (run.time() - then)
            } else {
                0.0
            };
            reading.computed = [0, 1].map(|i| now[i] + back * (before[i] - now[i]));
            self.reached += 1;
        }
        self.latest = (run.time(), now);
    }

    pub fn readings(&self) -> &[Reading] {
        &self.readings[..self.reached]
    }

    fn mismatch(&self) -> Mismatch {
        let errors = |i: usize| {
            self.readings().iter().filter_map(move |r| Some((r.computed[i] - r.observed[i]?).abs()))
        };
        let [mae_rho, mae_v] = [0, 1]
            .map(|i| Some(errors(i).count()).filter(|&n| n > 0).map(|n| errors(i).sum::<f64>() / n as f64));
        Mismatch {
            probe: self.probe.name.clone(),
            observations: errors(0).count().max(errors(1).count()),
            mae_rho,
            mae_v,
        }
    }
}

impl Probes {
    pub fn new(case: &Case, run: &Simulation) -> Self {
        let mut probes = Self(case.probes.iter().map(|probe| Track::new(probe, case)).collect());
        probes.record(run);
        probes
    }

    pub fn record(&mut self, run: &Simulation) {
        self.0.iter_mut().for_each(|track| track.record(run));
    }

    /// For the probes that have observations.
    pub fn mismatches(&self) -> Vec<Mismatch> {
        self.0.iter().filter(|track| track.probe.observed.is_some()).map(Track::mismatch).collect()
    }
}
