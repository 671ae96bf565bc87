//! What stays fixed during a run.

use std::mem::discriminant;

use crate::domain::Domain;
use crate::imposed::Imposed;
use crate::physics::{self, Physics};
use crate::thresholds::LEAST_NORM;
use crate::timeline::Timeline;
use crate::{
    Boundary, Condition, DataRange, InvalidInput, Model, Problem, Relaxation, Road, Settings, Slack, Variant,
    WaveSpeed,
};

/// ε₀ of Section 4.1.1, by which sampled bounds are relaxed.
const BOUND_SLACK: f64 = 1e-9;
/// A smaller change at a break of a prescribed state, relative to the data, is a kink and not a jump.
const JUMP: f64 = 1e-6;
/// Smaller runs stay off the thread pool, whose hand-overs would cost more than they save.
const PARALLEL_CELLS: usize = 16_000;

pub(crate) struct Setup {
    pub problem: Problem,
    pub settings: Settings,
    pub data: DataRange,
    /// Whether c can differ from 1.
    pub labels: bool,
    pub physics: Vec<Physics>,
    /// Each road's place in `physics`.
    pub kinds: Vec<u32>,
    /// ε₀ for each bound.
    pub slack: [f64; 5],
    /// The times at which a prescribed state jumps, in order. Steps stop at them.
    pub jump_times: Vec<f64>,
    /// Of the prescribed states that change between their jumps.
    pub timelines: Vec<Timeline>,
    /// The longest step that relaxation allows where it cannot be split off.
    pub longest_step: f64,
    pub cells: usize,
    pub parallel: bool,
}

impl Setup {
    pub fn new(problem: Problem, settings: Settings) -> Result<Self, InvalidInput> {
        let (data, timelines) = DataRange::with_timelines(&problem)?;
        let labels = data.has_labels(&problem);
        let (physics, kinds) = physics::sort(&problem, labels);
        if matches!(settings.wave_speed, WaveSpeed::Lemma | WaveSpeed::LemmaAsPrinted)
            && physics.iter().any(|physics| physics.model.is_formula())
        {
            return Err(InvalidInput::new(format!(
                "wave_speed is {}, a bound for the paper's law; with a formula law use sharp or global",
                settings.wave_speed
            )));
        }
        let slack = match settings.slack {
            Slack::Relative => data.relative(BOUND_SLACK),
            Slack::Absolute => [BOUND_SLACK; 5],
        };
        let (cells, jump_times) = (problem.cells(), jump_times(&problem, &data));
        let parallel = cells >= PARALLEL_CELLS && rayon::current_num_threads() > 1;
        let unsplit = physics.iter().filter(|physics| physics.forced).flat_map(|physics| &physics.relaxation);
        let longest_step =
            unsplit.map(|relaxation| Relaxation::MILD * relaxation.time()).fold(f64::INFINITY, f64::min);
        Ok(Self {
            longest_step,
            labels,
            physics,
            kinds,
            problem,
            settings,
            data,
            slack,
            jump_times,
            timelines,
            cells,
            parallel,
        })
    }

    /// Puts a constant condition at an end, or changes nothing and says why not.
    pub fn impose(&mut self, road: usize, side: usize, mut condition: Condition) -> Result<(), InvalidInput> {
        let (own, end) = (&self.problem.roads[road], ["left", "right"][side]);
        let obstacle = match self.problem.junction_at(road, side) {
            _ if self.settings.variant == Variant::Lagrangian => {
                Some("the variant lagrangian takes only free ends".to_owned())
            }
            _ if own.is_periodic() => Some("a periodic road has no ends".to_owned()),
            Some(junction) if side == 0 => Some(format!("junction `{}` feeds it", junction.name)),
            _ => None,
        };
        if let Some(obstacle) = obstacle {
            return Err(InvalidInput::new(format!(
                "the {end} end of road `{}` cannot be set: {obstacle}",
                own.name
            )));
        }
        // Vacuum was not lifted, so a trickle must keep the road from emptying.
        if matches!(condition, Condition::State(state) if side == 0 && state.check().is_ok() && state.rho < 1e-12 * self.data.rho[1])
            && self.data.vacuum_floor.is_none()
        {
            condition = Condition::Inflow(0.0);
        }
        let imposed = Imposed::constant(&self.problem, road, side, condition);
        let earlier = std::mem::replace(
            &mut self.problem.roads[road].ends[side],
            Boundary::Controlled(imposed.profile.clone()),
        );
        match self.data.admit(&self.problem, &imposed) {
            Ok(data) => self.data = data,
            Err(error) => {
                self.problem.roads[road].ends[side] = earlier;
                return Err(error);
            }
        }
        Ok(())
    }

    #[inline]
    pub fn physics_of(&self, road: usize) -> &Physics {
        &self.physics[self.kinds[road] as usize]
    }

    #[inline]
    pub fn model(&self, road: usize) -> &Model {
        &self.physics_of(road).model
    }

    /// The fraction by which a road's local bounds are relaxed, √Δx in the paper.
    pub fn local_slack(&self, road: &Road) -> f64 {
        match self.settings.slack {
            Slack::Relative => (1.0 / road.cells as f64).sqrt(),
            Slack::Absolute => road.dx().sqrt(),
        }
    }

    /// For each bound, the size below which that slack stops shrinking.
    ///
    /// If the law is stiff at p = 0, as the logarithm is, the zero of w is an accident of the unit of density. A slack that vanished there would make the
    /// limiter act on smooth flow, and leave first order.
    pub fn least_sizes(&self, model: &Model) -> [f64; 5] {
        let w = if self.settings.slack == Slack::Relative { model.stiffness(0.0) } else { 0.0 };
        [0.0, w, w, 0.0, 0.0]
    }

    /// For OE, the least norm of ρ or z, as a fraction of the other's.
    pub fn least_norm(&self) -> f64 {
        if self.labels && self.settings.slack == Slack::Relative { LEAST_NORM } else { 0.0 }
    }

    /// The first global bounds, from samples of the initial state.
    pub fn first_domain(&self, sampled: &Domain) -> Domain {
        if self.problem.is_forced() { Domain::FORWARD } else { self.relaxed(sampled) }
    }

    /// Sampled bounds, relaxed by ε₀ but never to a negative velocity.
    pub fn relaxed(&self, sampled: &Domain) -> Domain {
        let mut domain = sampled.widened(self.slack);
        domain.0[0] = domain.0[0].max(0.0);
        domain
    }
}

fn differ(model: &Model, data: &DataRange, [before, after]: [Condition; 2]) -> bool {
    if let (Condition::State(a), Condition::State(b)) = (before, after) {
        let (a, b) = (data.lift(model, a), data.lift(model, b));
        return (a.rho - b.rho).abs() / data.rho[1]
            + (a.v - b.v).abs() / data.speed_scale
            + (a.c - b.c).abs()
            > JUMP;
    }
    let (scales, a, b) = (
        [data.rho[1], data.speed_scale, data.rho[1] * data.speed_scale, 1.0],
        before.values(),
        after.values(),
    );
    discriminant(&before) != discriminant(&after) || (0..4).any(|i| (a[i] - b[i]).abs() > JUMP * scales[i])
}

fn jump_times(problem: &Problem, data: &DataRange) -> Vec<f64> {
    let mut times = Vec::new();
    for (index, road) in problem.roads.iter().enumerate() {
        for profile in road.ends.iter().filter_map(Boundary::schedule) {
            let jumps = |time: &&f64| {
                differ(problem.model_of(index), data, [**time, time.next_up()].map(|t| profile.at(t)))
            };
            times.extend(profile.breaks_between(0.0, problem.end_time).iter().filter(jumps));
        }
    }
    times.sort_by(f64::total_cmp);
    times
}
