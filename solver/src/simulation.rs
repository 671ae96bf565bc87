//! A run of any scheme, behind one interface.

use crate::baseline::Baseline;
use crate::dg::Dg;
use crate::lagrangian::{self, Lagrangian};
use crate::run::{Halt, Method, Run};
use crate::setup::Setup;
use crate::simd::Unit;
use crate::sum::Sum;
use crate::{
    Balance, Breakdown, Cause, Cell, Condition, DataRange, Entrance, InvalidInput, InvariantDomain, Problem,
    Settings, Statistics, Variant, Violation, WaveSpeed, flux,
};

/// A run is stalled if, at the pace of this many steps, it would not end within [`HOPELESS_STEPS`].
/// A shorter slow spell is common beside vacuum, and passes.
const STALL_WINDOW: u64 = 5_000;
const HOPELESS_STEPS: f64 = 1e9;

/// A problem being solved.
///
/// Networks of 16,000 cells or more use rayon's current thread pool.
pub struct Simulation {
    setup: Setup,
    run: Run,
    method: Box<dyn Method>,
    first_stock: [f64; 2],
    /// The time at which the present stall window began.
    window_start: f64,
    breakdown: Option<Breakdown>,
}

impl Simulation {
    /// Checks the problem and projects its initial data.
    pub fn new(problem: &Problem, settings: &Settings) -> Result<Self, InvalidInput> {
        Self::on_unit(problem, settings, Unit::choose(settings.simd))
    }

    pub(crate) fn on_unit(problem: &Problem, settings: &Settings, unit: Unit) -> Result<Self, InvalidInput> {
        settings.check()?;
        let mut settings = settings.clone();
        Self::suits(problem, &settings)?;
        if settings.variant.is_baseline() || settings.variant == Variant::Lagrangian {
            settings.wave_speed = WaveSpeed::Sharp;
        }
        let setup = Setup::new(problem.clone(), settings)?;
        let mut run = Run::new(&setup);
        let method: Box<dyn Method> = if setup.settings.variant.is_baseline() {
            Box::new(Baseline::new(&setup, &mut run))
        } else if setup.settings.variant == Variant::Lagrangian {
            Box::new(Lagrangian::new(&setup, &mut run, unit, problem.end_time)?)
        } else {
            Box::new(Dg::new(&setup, &mut run, unit))
        };
        let mut simulation =
            Self { setup, run, method, first_stock: [0.0; 2], window_start: 0.0, breakdown: None };
        simulation.first_stock = simulation.stock();
        Ok(simulation)
    }

    /// Refuses a problem that the scheme cannot take, without looking at its data.
    pub fn suits(problem: &Problem, settings: &Settings) -> Result<(), InvalidInput> {
        if settings.variant == Variant::Lagrangian { lagrangian::check(problem, settings) } else { Ok(()) }
    }

    /// The name of the instruction set that these settings would use on this processor.
    pub fn instruction_set(settings: &Settings) -> &'static str {
        Unit::choose(settings.simd).name()
    }

    /// Advances until the time is exactly `target`.
    pub fn advance_to(&mut self, target: f64) -> Result<(), Breakdown> {
        self.advance_while(target, |_| true)
    }

    /// Advances towards `target`, and calls `go_on` after every step; stops early if that returns false.
    /// Watching a run in this way does not change its steps.
    pub fn advance_while(
        &mut self,
        target: f64,
        mut go_on: impl FnMut(&Self) -> bool + Send,
    ) -> Result<(), Breakdown> {
        let parallel = self.setup.parallel;
        let mut steps = || {
            while self.breakdown.is_none() && self.run.time < target {
                self.breakdown = self.step(target).err();
                if self.breakdown.is_none() && !go_on(self) {
                    break;
                }
            }
            self.breakdown.map_or(Ok(()), Err)
        };
        // From inside the pool, handing out work wakes no sleeping thread.
        if parallel { rayon::scope(|_| steps()) } else { steps() }
    }

    fn step(&mut self, target: f64) -> Result<(), Breakdown> {
        let (steps, time) = (self.run.statistics.steps, self.run.time);
        if steps >= self.setup.settings.max_steps {
            return Err(self.stall());
        }
        if steps > 0 && steps.is_multiple_of(STALL_WINDOW) {
            let pace = (time - std::mem::replace(&mut self.window_start, time)) / STALL_WINDOW as f64;
            if pace * HOPELESS_STEPS < self.setup.problem.end_time.max(target) - time {
                return Err(self.stall());
            }
        }
        self.method.step(&self.setup, &mut self.run, target).map_err(|halt| match halt {
            Halt::Broke(breakdown) => breakdown,
            Halt::Stalled => self.stall(),
        })
    }

    /// Blames the cell with the fastest wave on the road that sets the step.
    fn stall(&self) -> Breakdown {
        let (road, model) = (self.run.limiting_road, self.setup.model(self.run.limiting_road));
        let last = self.cells(road).len() - 1;
        let speed = |cell: usize| {
            let (left, right) = (self.cell(road, cell).at(1.0), self.cell(road, last.min(cell + 1)).at(-1.0));
            flux::face_speed(model, self.setup.settings.wave_speed, model.state(left), model.state(right))
        };
        let cell = (0..=last).max_by(|&a, &b| speed(a).total_cmp(&speed(b))).unwrap_or(0);
        Breakdown { time: self.run.time, road, cell, cause: Cause::Stalled }
    }

    /// Imposes a condition at one end of a road from now on, in place of what the problem has there. `side` is 0 for
    /// the left end. An incoming road of a junction takes a limit on its flow. A queue at the end stays.
    ///
    /// # Panics
    ///
    /// If there is no such road or side.
    pub fn set_end(&mut self, road: usize, side: usize, condition: Condition) -> Result<(), InvalidInput> {
        self.setup.impose(road, side, condition)?;
        self.run.ends.control(road, side);
        self.method.reopen(&self.setup, road, side);
        Ok(())
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.run.time
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.setup.problem
    }

    /// The scheme.
    pub fn settings(&self) -> &Settings {
        &self.setup.settings
    }

    /// The range of the problem's data.
    pub fn data(&self) -> &DataRange {
        &self.setup.data
    }

    /// One cell of a road, both counted from 0.
    ///
    /// # Panics
    ///
    /// If there is no such cell.
    pub fn cell(&self, road: usize, cell: usize) -> Cell {
        assert!(cell < self.method.cell_count(&self.setup, road), "road {road} has no cell {cell}");
        self.method.cell(&self.setup, road, cell)
    }

    /// The cell of a road that holds `x`, or the nearest one.
    pub fn cell_at(&self, road: usize, x: f64) -> Cell {
        self.cell(road, self.method.locate(&self.setup, road, x))
    }

    /// The cells of a road, from left to right.
    pub fn cells(&self, road: usize) -> impl ExactSizeIterator<Item = Cell> {
        (0..self.method.cell_count(&self.setup, road)).map(move |cell| self.cell(road, cell))
    }

    /// Counts and extremes.
    pub fn statistics(&self) -> &Statistics {
        &self.run.statistics
    }

    /// The first breach of each bound, in the order found.
    pub fn violations(&self) -> &[Violation] {
        &self.run.monitor.violations
    }

    /// The bounds to which the monitor held a cell in the latest stage. They are the global ones before the
    /// first step, and unless [`Settings::watch`] asks for local ones.
    pub fn invariant_domain(&self, road: usize, cell: usize) -> InvariantDomain {
        let local = self.run.monitor.local.get(road).and_then(|domains| domains.get(cell));
        let (local, global) = (local.unwrap_or(&self.run.domain).0, self.run.domain.0);
        let [v_min, w_min, w_max, c_min, c_max] = std::array::from_fn(|i| local[i].max(global[i]));
        InvariantDomain { v_min, w: [w_min, -w_max], c: [c_min, -c_max], v_max: self.run.v_max }
    }

    /// The amounts of ρ and y on all roads.
    fn stock(&self) -> [f64; 2] {
        let mut stock = [Sum::default(); 2];
        for cell in (0..self.setup.problem.roads.len()).flat_map(|road| self.cells(road)) {
            (0..2).for_each(|i| stock[i].add(cell.dx * cell.average[i]));
        }
        stock.map(|sum| sum.value())
    }

    /// How well ρ and y are accounted for. Sources count, and so does the change of w between speed limits;
    /// whatever a junction loses is a defect, and so is any length that moving cells lose.
    pub fn balance(&self) -> Balance {
        let (stock, mut vehicles) = (self.stock(), self.first_stock[0]);
        let mut defect = [Sum::default(); 2];
        (0..2).for_each(|i| defect[i].add(self.first_stock[i] - stock[i]));
        let passed =
            (0..self.setup.problem.roads.len()).filter_map(|road| self.method.passed(&self.setup, road));
        let inflows: Vec<_> = self
            .run
            .ends
            .inflows()
            .chain(passed.flat_map(|[left, right]| [left, right.map(|u| -u)]))
            .collect();
        for inflow in &inflows {
            (0..2).for_each(|i| defect[i].add(inflow[i]));
        }
        defect[1].add(self.run.ends.growth());
        let gained = self.method.gained(&self.setup);
        (0..2).for_each(|i| defect[i].add(gained[i]));
        vehicles += gained[0].max(0.0);
        // A vehicle that goes round a periodic road is still one vehicle.
        vehicles += inflows.iter().map(|inflow| inflow[0].max(0.0)).sum::<f64>();
        for (index, _) in self.setup.problem.roads.iter().enumerate().filter(|(_, road)| road.is_periodic()) {
            vehicles -= self.passed(index)[0].abs();
        }
        let [rho, y] = defect.map(|sum| sum.value().abs() / vehicles.max(f64::MIN_POSITIVE));
        let drift = self.method.drift(&self.setup);
        Balance { rho: rho + drift, y: y / self.setup.data.speed_scale + drift }
    }

    /// The mean length of the Euler steps that its stages are made of; NaN before the first step.
    pub fn euler_step(&self) -> f64 {
        let fraction =
            if self.setup.settings.variant.is_baseline() { 1.0 } else { Dg::euler_fraction(&self.setup) };
        fraction * self.time() / self.statistics().steps as f64
    }

    /// The queue at a road's left end, and what was turned away there.
    pub fn entrance(&self, road: usize) -> Entrance {
        self.run.ends.of(road, 0).gate.as_ref().map(|gate| gate.entrance()).unwrap_or_default()
    }

    /// The vehicles that have entered a road at its left end, and those that have left at its right.
    pub fn passed(&self, road: usize) -> [f64; 2] {
        let tallies = || [0, 1].map(|side| self.run.ends.of(road, side).tally.passed());
        self.method.passed(&self.setup, road).unwrap_or_else(tallies).map(|passed| passed[0])
    }
}
