//! The parts of one stage, each a sweep of kernels over the tiles.

use super::Dg;
use super::kernels::advance::{Advance, Euler};
use super::kernels::bounds::{UpdateBounds, Vicinity};
use super::kernels::level::Level;
use super::kernels::limiter::{Enforce, Local};
use super::kernels::oe::Damp;
use super::kernels::positivity::KeepPositive;
use super::kernels::primitives::{Means, Primitives};
use super::kernels::survey::{Survey, Traces, Watch};
use super::time::Tableau;
use crate::basis::evaluate;
use crate::ends::Request;
use crate::flux::{GLOBAL_SPEED_FACTOR, face_speed};
use crate::monitor::{Place, diagnose};
use crate::pace::Pace;
use crate::run::Run;
use crate::setup::Setup;
use crate::thresholds::THIN;
use crate::{Bounds, Breakdown, Cause, Site, WaveSpeed};

/// How much of the limiter a stage gets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limiting {
    /// Its first step alone; or, for a variant without a limiter, the check on the density.
    Floors,
    /// All of it, with the global bounds alone.
    Global,
    /// All of it, with the local bounds that the stages have gathered.
    Stage,
    /// All of it, with the local bounds of the start of the step.
    Step,
}

/// What follows the Euler step.
#[derive(Clone, Copy)]
pub(super) struct Finish {
    /// OE's pseudo-time, if it acts.
    pub tau: Option<f64>,
    pub limiting: Limiting,
    /// Whether wave speeds are needed.
    pub survey: bool,
    /// Whether the monitor looks. It needs the survey.
    pub watch: bool,
}

pub(super) fn vicinity<'a>(setup: &Setup, run: &'a Run) -> Vicinity<'a> {
    Vicinity {
        pressure: setup.pressure,
        ends: &run.ends,
        slack: setup.slack,
        thin: if setup.settings.thin_guard { THIN } else { 0.0 },
        least_size: setup.least_sizes(),
    }
}

pub(super) fn watch(run: &Run) -> Watch {
    Watch {
        nodes: run.monitor.watched(&run.domain, Site::Node),
        averages: run.monitor.watched(&run.domain, Site::Average),
    }
}

impl Dg {
    /// Sets the fluxes at the roads' ends. Returns the pace, which is whole only at a step's first stage,
    /// and the stage's α unless each face has its own.
    pub(super) fn resolve_ends(
        &self,
        setup: &Setup,
        run: &mut Run,
        request: &Request,
    ) -> (Pace, Option<f64>) {
        let (model, kind) = (&setup.problem.model, setup.settings.wave_speed);
        let found = run.ends.resolve(setup, request, &self.mesh);
        run.absorb(setup, &found);
        let mut pace = found.pace;
        let speed = |left, right| face_speed(model, kind, model.state(left), model.state(right));
        if kind == WaveSpeed::Sharp {
            if request.first {
                self.mesh.tiles.iter().for_each(|tile| pace.merge(tile.found.pace));
                for (piece, left, right) in self.mesh.seams() {
                    pace.note(speed(left, right), piece.inverse_dx, piece.road as usize);
                }
            }
            return (pace, None);
        }
        let alpha = if kind == WaveSpeed::Global {
            self.mesh.tiles.iter().for_each(|tile| pace.merge(tile.found.pace));
            GLOBAL_SPEED_FACTOR * pace.speed
        } else {
            // Lemma 2.5 is here to be examined, not to be fast.
            let trace = |road, cell, xi| evaluate(&self.mesh.polynomial(road, cell), self.modes, xi);
            let faces = setup
                .problem
                .roads
                .iter()
                .zip(0..)
                .flat_map(|(road, r)| (1..road.cells).map(move |j| (r, j)));
            faces.map(|(r, j)| speed(trace(r, j - 1, 1.0), trace(r, j, -1.0))).fold(pace.speed, f64::max)
        };
        run.ends.finish(setup, request, &self.mesh, alpha);
        (Pace { speed: alpha, rate: alpha * self.finest.0, road: self.finest.1 }, Some(alpha))
    }

    /// The first sweep of the stage `index` of a step of length `dt`.
    pub(super) fn advance(
        &mut self,
        setup: &Setup,
        run: &Run,
        (index, dt): (usize, f64),
        alpha: Option<f64>,
        limited: bool,
    ) {
        let (tableau, first) = (Tableau::of(setup.settings.time_scheme), index == 0);
        let euler = Euler {
            pressure: setup.pressure,
            ends: &run.ends,
            stage: tableau.stages[index],
            dt: tableau.euler * dt,
            alpha,
            damps: setup.settings.variant.damps(),
            first,
        };
        let (unit, modes, vicinity) = (self.unit, self.modes, vicinity(setup, run));
        let skips_constants = self.skips_constants;
        let needs_means = euler.damps || (setup.settings.variant.limits() && !limited);
        let gather_bounds = limited && setup.settings.bounds == Bounds::Local;
        self.mesh.sweep(|_, tile, scratch| {
            if first {
                tile.flatten_noise();
                if skips_constants {
                    tile.find_runs(tableau.stages.len());
                }
                tile.remember();
                if needs_means {
                    unit.run(modes, Means(&setup.pressure, tile));
                }
            }
            if gather_bounds {
                unit.run(modes, UpdateBounds { tile, vicinity: &vicinity, global: &run.domain, first });
            }
            unit.run(modes, Primitives { tile, scratch, pressure: &setup.pressure, extremes: false });
            unit.run(modes, Advance(&euler, tile, scratch));
        });
    }

    /// The second sweep. Fails at the first cell that cannot be accepted.
    pub(super) fn finish(&mut self, setup: &Setup, run: &mut Run, finish: Finish) -> Result<(), Breakdown> {
        if finish.tau.is_some() {
            self.mesh.share_spreads();
            self.mesh.find_ring_jumps(&mut self.ring_jumps);
        }
        let vicinity = vicinity(setup, run);
        let local = match (finish.limiting, setup.settings.bounds) {
            (Limiting::Stage, Bounds::Local) => Local::Stored,
            (Limiting::Step, Bounds::Local) => Local::FromStart(&vicinity),
            _ => Local::None,
        };
        let watch = finish.survey.then(|| watch(run));
        let Self { unit, modes, floors, leveller, limiter, ring_jumps: rings, mesh, .. } = self;
        let (unit, modes, sharp) = (*unit, *modes, setup.settings.wave_speed == WaveSpeed::Sharp);
        let (scales, v_min) = ([1.0, setup.data.speed_scale, setup.data.c[1]], run.domain.0[0]);
        mesh.sweep(|_, tile, scratch| {
            (tile.found.fault, tile.found.limited) = (None, 0);
            tile.found.suspects.clear();
            if let Some(tau) = finish.tau {
                unit.run(modes, Damp { tile, scratch, rings, tau, scales, least_norm: setup.least_norm() });
            }
            unit.run(modes, KeepPositive(floors, tile));
            if !setup.settings.variant.damps() {
                tile.open_exits(&setup.problem.model);
            }
            if let (Some(leveller), Limiting::Floors) = (&*leveller, finish.limiting)
                && leveller.acts_at_every_stage()
                && !tile.levelled.is_empty()
            {
                unit.run(modes, Level { tile, scratch: None, leveller, v_min });
            }
            if finish.limiting != Limiting::Floors || finish.survey {
                unit.run(modes, Primitives { tile, scratch, pressure: &setup.pressure, extremes: true });
            }
            if let Some(leveller) = &*leveller
                && finish.limiting != Limiting::Floors
                && !(finish.limiting == Limiting::Global && leveller.acts_at_every_stage())
            {
                unit.run(modes, Level { tile, scratch: Some(scratch), leveller, v_min });
            }
            if finish.limiting != Limiting::Floors {
                unit.run(modes, Enforce { tile, scratch, limiter, global: &run.domain, local });
            }
            if let Some(watch) = &watch {
                unit.run(modes, Survey { tile, scratch, pressure: &setup.pressure, watch, sharp });
            }
            unit.run(modes, Traces(tile));
        });
        self.report(setup, run, finish.watch)
    }

    /// Hands what the tiles found to the monitor and the statistics.
    fn report(&self, setup: &Setup, run: &mut Run, watch: bool) -> Result<(), Breakdown> {
        let (mut breakdown, time) = (None, run.time);
        for (index, tile) in self.mesh.tiles.iter().enumerate() {
            let found = &tile.found;
            run.statistics.limited_cells += found.limited;
            if watch {
                run.statistics.max_velocity = run.statistics.max_velocity.max(found.max_velocity);
            }
            for &slot in found.suspects.iter().filter(|_| watch).chain(&found.fault) {
                let (road, cell) = self.mesh.locate(index, slot);
                run.monitor.inspect(&tile.now.get(slot), &run.domain, Place { time, road, cell });
            }
            if let (None, Some(slot)) = (breakdown, found.fault) {
                let (road, cell) = self.mesh.locate(index, slot);
                let otherwise =
                    if setup.settings.variant.limits() { Cause::OutOfBounds } else { Cause::NodeDensity };
                breakdown =
                    Some(Breakdown { time, road, cell, cause: diagnose(&tile.now.get(slot), otherwise) });
            }
        }
        breakdown.map_or(Ok(()), Err)
    }

    /// Returns to the start of the step.
    pub(super) fn restore(&mut self, setup: &Setup, run: &Run) {
        let (unit, modes, watch) = (self.unit, self.modes, watch(run));
        let sharp = setup.settings.wave_speed == WaveSpeed::Sharp;
        self.mesh.sweep(|_, tile, scratch| {
            tile.restore();
            unit.run(modes, Primitives { tile, scratch, pressure: &setup.pressure, extremes: true });
            unit.run(modes, Survey { tile, scratch, pressure: &setup.pressure, watch: &watch, sharp });
            unit.run(modes, Traces(tile));
        });
    }
}
