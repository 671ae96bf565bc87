//! The parts of one stage, each a sweep of kernels over the tiles.

use super::Dg;
use super::kernels::advance::{Advance, Euler};
use super::kernels::bounds::{UpdateBounds, Vicinity};
use super::kernels::level::{Level, Leveller};
use super::kernels::limiter::{Enforce, Limiter, Local};
use super::kernels::oe::Damp;
use super::kernels::positivity::{KeepBelow, KeepPositive};
use super::kernels::primitives::{Means, Primitives, Scratch};
use super::kernels::speeds::FormulaSpeeds;
use super::kernels::survey::{Survey, Traces, Watch};
use super::sources::{Moment, Sources};
use super::tile::Tile;
use crate::basis::evaluate;
use crate::ends::{Ends, Request};
use crate::flux::{GLOBAL_SPEED_FACTOR, face_speed};
use crate::law::Law;
use crate::monitor::{Place, diagnose};
use crate::pace::Pace;
use crate::physics::Physics;
use crate::pressure::Pressure;
use crate::run::Run;
use crate::runge_kutta::Tableau;
use crate::setup::Setup;
use crate::simd::Unit;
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
    /// The stage that it ends; `None` for the projected data.
    pub moment: Option<Moment>,
    /// OE's pseudo-time, if it acts.
    pub tau: Option<f64>,
    pub limiting: Limiting,
    /// Whether wave speeds are needed.
    pub survey: bool,
    /// Whether the monitor looks. It needs the survey.
    pub watch: bool,
}

/// What the kernels need for one kind of road.
pub(super) struct Tools {
    pub pressure: Pressure,
    pub limiter: Limiter,
    leveller: Option<Leveller>,
    least_size: [f64; 5],
}

impl Tools {
    pub fn new(setup: &Setup, &Physics { model, pressure, .. }: &Physics) -> Self {
        let (limiter, leveller) = (Limiter::new(setup, pressure), Leveller::new(setup, pressure));
        Self { pressure, limiter, leveller, least_size: setup.least_sizes(&model) }
    }

    pub fn vicinity<'a>(&self, setup: &Setup, ends: &'a Ends) -> Vicinity<'a> {
        let thin = if setup.settings.thin_guard { THIN } else { 0.0 };
        Vicinity { pressure: self.pressure, ends, slack: setup.slack, thin, least_size: self.least_size }
    }

    /// Finds the wave speeds, and the cells for the monitor, from the extremes in the scratch rows.
    fn survey(&self, (unit, sharp): (Unit, bool), tile: &mut Tile, scratch: &mut Scratch, watch: &Watch) {
        let modes = tile.now.modes;
        if let Some(law) = self.pressure.written() {
            unit.run(modes, FormulaSpeeds { law, tile, scratch, margins: false, standard: !sharp });
        }
        unit.run(modes, Survey { tile, scratch, pressure: &self.pressure, watch, sharp });
    }
}

/// A forcing leaves no invariant domain. Split relaxation leaves no local one, and itself caps the velocity.
fn has_local_bounds(sources: Option<&Sources>) -> bool {
    sources.is_none_or(|sources| !(sources.physics.forced || sources.are_split()))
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
        let kind = setup.settings.wave_speed;
        let found = run.ends.resolve(setup, request, &self.mesh);
        run.absorb(setup, &found);
        let mut pace = found.pace;
        let speed = |road: usize, left, right| {
            let model = setup.model(road);
            face_speed(model, kind, model.state(left), model.state(right))
        };
        if kind == WaveSpeed::Sharp {
            if request.first {
                self.mesh.tiles.iter().for_each(|tile| pace.merge(tile.found.pace));
                for (piece, left, right) in self.mesh.seams() {
                    pace.note(speed(piece.road as usize, left, right), piece.inverse_dx, piece.road as usize);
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
            faces.map(|(r, j)| speed(r, trace(r, j - 1, 1.0), trace(r, j, -1.0))).fold(pace.speed, f64::max)
        };
        run.ends.finish(setup, request, &self.mesh, alpha);
        (Pace { speed: alpha, rate: alpha * self.finest.0, road: self.finest.1 }, Some(alpha))
    }

    /// The first sweep of a stage.
    pub(super) fn advance(
        &mut self,
        setup: &Setup,
        run: &mut Run,
        moment: Moment,
        alpha: Option<f64>,
        limited: bool,
    ) {
        let Moment { index, dt, .. } = moment;
        let (tableau, first) = (Tableau::of(setup.settings.time_scheme), index == 0);
        let euler = Euler {
            pressure: self.tools[0].pressure,
            ends: &run.ends,
            stage: tableau.stages[index],
            dt: tableau.euler * dt,
            alpha,
            damps: setup.settings.variant.damps(),
            first,
        };
        let (unit, modes, tools) = (self.unit, self.modes, &self.tools);
        let skips_constants = self.skips_constants;
        let needs_means = euler.damps || (setup.settings.variant.limits() && !limited);
        let gather_bounds = limited && setup.settings.bounds == Bounds::Local;
        self.mesh.sweep(|_, tile, scratch| {
            let tools = &tools[tile.kind];
            let (pressure, physics) = (&tools.pressure, &setup.physics[tile.kind]);
            let sources =
                physics.has_source().then_some(Sources { setup, physics, unit, moment, domain: &run.domain });
            if first {
                tile.flatten_noise();
                // A source changes a constant stretch too.
                if skips_constants && sources.is_none() {
                    tile.find_runs(tableau.stages.len());
                }
                tile.remember();
                if needs_means {
                    unit.run(modes, Means(pressure, tile));
                }
            }
            if gather_bounds && has_local_bounds(sources.as_ref()) {
                let vicinity = &tools.vicinity(setup, &run.ends);
                unit.run(modes, UpdateBounds { tile, vicinity, global: &run.domain, first });
            }
            unit.run(modes, Primitives { tile, scratch, pressure, extremes: false });
            if let (Some(law), None) = (pressure.written(), alpha) {
                unit.run(modes, FormulaSpeeds { law, tile, scratch, margins: true, standard: false });
            }
            sources.iter().for_each(|sources| sources.find(tile, scratch));
            unit.run(modes, Advance(&Euler { pressure: *pressure, ..euler }, tile, scratch));
            sources.iter().for_each(|sources| sources.add(tile, scratch));
        });
        if !self.sourced.is_empty() {
            self.follow_relaxation(setup, run);
        }
    }

    /// The second sweep. Fails at the first cell that cannot be accepted.
    pub(super) fn finish(&mut self, setup: &Setup, run: &mut Run, finish: Finish) -> Result<(), Breakdown> {
        if finish.tau.is_some() {
            self.recentre_spreads(setup);
            self.mesh.share_spreads();
            self.mesh.find_ring_jumps(&mut self.ring_jumps);
        }
        let watch = finish.survey.then(|| watch(run));
        let Self { unit, modes, floors, tools, ring_jumps: rings, mesh, .. } = self;
        let (unit, modes, sharp) = (*unit, *modes, setup.settings.wave_speed == WaveSpeed::Sharp);
        let (scales, v_min) = ([1.0, setup.data.speed_scale, setup.data.c[1]], run.domain.0[0]);
        mesh.sweep(|_, tile, scratch| {
            let tools = &tools[tile.kind];
            let Tools { pressure, limiter, leveller, .. } = tools;
            let (physics, domain) = (&setup.physics[tile.kind], &run.domain);
            let sources = finish.moment.filter(|_| physics.has_source()).map(|moment| Sources {
                setup,
                physics,
                unit,
                moment,
                domain,
            });
            let split = sources.as_ref().filter(|sources| sources.are_split());
            (tile.found.fault, tile.found.limited) = (None, 0);
            tile.found.suspects.clear();
            if let Some(tau) = finish.tau {
                unit.run(modes, Damp { tile, scratch, rings, tau, scales, least_norm: setup.least_norm() });
            }
            unit.run(modes, KeepPositive(floors, tile));
            if let Some(ceiling) = pressure.written().map(Law::ceiling).filter(|ceiling| ceiling.is_finite())
            {
                unit.run(modes, KeepBelow(ceiling, floors, tile));
            }
            if !setup.settings.variant.damps() {
                tile.open_exits(&setup.physics[tile.kind].model);
            }
            if let (Some(leveller), Limiting::Floors) = (leveller, finish.limiting)
                && leveller.acts_at_every_stage()
                && !tile.levelled.is_empty()
            {
                unit.run(modes, Level { tile, scratch: None, leveller, v_min });
            }
            if finish.limiting != Limiting::Floors || finish.survey || split.is_some() {
                unit.run(modes, Primitives { tile, scratch, pressure, extremes: true });
            }
            if let Some(leveller) = leveller
                && finish.limiting != Limiting::Floors
                && !(finish.limiting == Limiting::Global && leveller.acts_at_every_stage())
            {
                unit.run(modes, Level { tile, scratch: Some(scratch), leveller, v_min });
            }
            if finish.limiting != Limiting::Floors {
                let vicinity = tools.vicinity(setup, &run.ends);
                let local = match (finish.limiting, setup.settings.bounds) {
                    _ if !has_local_bounds(sources.as_ref()) => Local::None,
                    (Limiting::Stage, Bounds::Local) => Local::Stored,
                    (Limiting::Step, Bounds::Local) => Local::FromStart(&vicinity),
                    _ => Local::None,
                };
                unit.run(modes, Enforce { tile, scratch, limiter, global: &run.domain, local });
            }
            if let Some(sources) = split {
                sources.split_off(tile, scratch);
                if finish.survey {
                    unit.run(modes, Primitives { tile, scratch, pressure, extremes: true });
                }
            }
            if let Some(watch) = &watch {
                tools.survey((unit, sharp), tile, scratch, watch);
            }
            unit.run(modes, Traces(tile));
        });
        if !self.sourced.is_empty() {
            self.follow_relaxation(setup, run);
        }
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
                breakdown = Some(Breakdown {
                    time,
                    road,
                    cell,
                    cause: diagnose(setup.model(road), &tile.now.get(slot), self.modes - 1, otherwise),
                });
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
            let tools = &self.tools[tile.kind];
            unit.run(modes, Primitives { tile, scratch, pressure: &tools.pressure, extremes: true });
            tools.survey((unit, sharp), tile, scratch, &watch);
            unit.run(modes, Traces(tile));
        });
    }
}
