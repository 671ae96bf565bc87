//! The rules that give a claim its verdict. Each is used in one way, and is tested on a planted wrong result.

use arz_solver::{Constraint, Site};

use super::printed;
use crate::measure::{extent, total_variation, turns};
use crate::outcome::{Breach, Outcome};
use crate::text::{scientific, short, significant};

/// An error, or the time of a breach, may be off by this factor. Both move about as much with details that
/// the paper leaves open.
const FACTOR: f64 = 2.0;
/// An order may be off by this much, which still tells one whole order from the next.
const ORDER: f64 = 0.5;
/// A failure time may be off by this fraction.
const FAILURE_TIME: f64 = 0.3;
/// A quoted bound may be off by this fraction.
const BOUND: f64 = 0.01;
/// An error may be this share of the reference's distance from the initial data, so that doing nothing fails;
const MOVED: f64 = 0.25;
/// and as large as a shift of the reference by this many cells, so that a misplaced wave fails.
const SHIFT: f64 = 2.0;
/// A ripple or an overshoot of this share of a wave's height can be seen in a plot.
const VISIBLE: f64 = 0.03;
/// A velocity overshoots if it passes the exact maximum by this share.
const OVERSHOOT: f64 = 0.05;
/// Steps within which a breach comes in "a few".
const FEW_STEPS: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Reproduced,
    Consistent,
    Differs,
    NotCheckable,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Reproduced, Self::Consistent, Self::Differs, Self::NotCheckable];

    pub fn word(self) -> &'static str {
        ["reproduced", "consistent", "differs", "not-checkable"][self as usize]
    }
}

/// What a rule made of a result.
pub struct Judgement {
    pub rule: Rule,
    pub computed: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Property,
    KeepsBounds,
    NeedsLimiter,
    Error,
    Order,
    KeepsOrder,
    FailureTime,
    BrokenBounds,
    BreachTime,
    Match,
    Oscillation,
    Range,
    Overshoot,
    Mitigation,
    Bound,
}

impl Rule {
    pub const ALL: [Self; 15] = [
        Self::Property,
        Self::KeepsBounds,
        Self::NeedsLimiter,
        Self::Error,
        Self::Order,
        Self::KeepsOrder,
        Self::FailureTime,
        Self::BrokenBounds,
        Self::BreachTime,
        Self::Match,
        Self::Oscillation,
        Self::Range,
        Self::Overshoot,
        Self::Mitigation,
        Self::Bound,
    ];

    /// The claims that it judges.
    pub fn subject(self) -> &'static str {
        match self {
            Self::Property => "the lemmas on invariant domains",
            Self::KeepsBounds => "that the limited scheme keeps its bounds",
            Self::NeedsLimiter => "that the scheme fails without the limiter",
            Self::Error => "the errors of Table 1",
            Self::Order => "the orders of Table 1",
            Self::KeepsOrder => "that the scheme, OE and the limiter keep the order",
            Self::FailureTime => "the failure times of Table 2",
            Self::BrokenBounds => "the bounds of Table 4",
            Self::BreachTime => "the times of Table 4",
            Self::Match => "the matches with reference solutions",
            Self::Oscillation => "where solutions oscillate",
            Self::Range => "that jumps stay within their range",
            Self::Overshoot => "where the velocity overshoots at nodes",
            Self::Mitigation => {
                "that a tighter bound on w lessens the overshoot at nodes, which the last averages need not show"
            }
            Self::Bound => "the bounds quoted in Example 5.4",
        }
    }

    /// When a claim is consistent.
    pub fn condition(self) -> String {
        let percent = |fraction: f64| short(100.0 * fraction) + "%";
        match self {
            Self::Property => "no random sample contradicts it; or one does, if the paper says so".to_owned(),
            Self::KeepsBounds => "every run ends, and the monitor finds no breach after any stage".to_owned(),
            Self::NeedsLimiter => format!(
                "every run breaks the bound named, or else any bound within {FEW_STEPS} steps, at a node"
            ),
            Self::Error => format!("within a factor {FACTOR}"),
            Self::Order => format!("within {ORDER}"),
            Self::KeepsOrder => {
                format!("the order from the first mesh to the last is at most {ORDER} below the one expected")
            }
            Self::FailureTime => format!("within {}", percent(FAILURE_TIME)),
            Self::BrokenBounds => {
                "the printed bounds, and no others, are the first to break in an average".to_owned()
            }
            Self::BreachTime => format!(
                "the printed bounds have broken in an average at the printed time, within a factor {FACTOR}, or in the printed step"
            ),
            Self::Match => format!(
                "the run is in bounds, and the L1 error of ρ's averages is at most {} of how far the reference has moved \
                 from the initial data, and at most that of shifting the reference by {SHIFT} cells",
                percent(MOVED)
            ),
            Self::Oscillation => format!(
                "a solution oscillates if its total variation exceeds the reference's by {0} of it or of the wave's height, \
                 or if it has more turns of {0} of that height",
                percent(VISIBLE)
            ),
            Self::Range => format!(
                "the least and greatest averages are the reference's, to {} of its range",
                percent(VISIBLE)
            ),
            Self::Overshoot => {
                format!(
                    "v overshoots if it passes the exact maximum by {} at any node and step",
                    percent(OVERSHOOT)
                )
            }
            Self::Mitigation => format!("that excess falls by a factor {FACTOR} or more"),
            Self::Bound => format!("the solver's own bound is within {}", percent(BOUND)),
        }
    }

    fn judge(self, computed: String, holds: bool) -> Judgement {
        Judgement {
            rule: self,
            computed,
            verdict: if holds { Verdict::Consistent } else { Verdict::Differs },
        }
    }

    /// A number, given as the paper prints it, so that its digits are known.
    pub fn number(self, printed: &str, computed: Option<f64>) -> Judgement {
        let Some(computed) = computed else { return self.judge("none".to_owned(), false) };
        let mantissa = printed.split('e').next().unwrap_or_default().replace('.', "");
        let (digits, value) = (mantissa.trim_start_matches('0').len(), printed::value(printed));
        let shown = if printed.contains('e') {
            format!("{computed:.digits$e}")
        } else {
            significant(computed, digits + 1)
        };
        if significant(computed, digits) == significant(value, digits) {
            return Judgement { rule: self, computed: shown, verdict: Verdict::Reproduced };
        }
        let near = match self {
            Self::Order => (computed - value).abs() <= ORDER,
            Self::FailureTime => (computed / value - 1.0).abs() <= FAILURE_TIME,
            Self::Bound => (computed / value - 1.0).abs() <= BOUND,
            _ => (1.0 / FACTOR..=FACTOR).contains(&(computed / value)),
        };
        self.judge(shown, near)
    }
}

/// A property that is said to hold always, or not to.
pub fn property(failures: usize, samples: usize, always: bool) -> Judgement {
    Rule::Property.judge(
        format!("it fails for {failures} of {samples} samples"),
        samples > 0 && (failures == 0) == always,
    )
}

fn in_all(rule: Rule, what: &str, runs: &[&Outcome], holds: impl Fn(&Outcome) -> bool) -> Judgement {
    let count = runs.iter().filter(|outcome| holds(outcome)).count();
    rule.judge(format!("{what} in {count} of {} runs", runs.len()), count > 0 && count == runs.len())
}

pub fn keeps_bounds(runs: &[&Outcome]) -> Judgement {
    in_all(Rule::KeepsBounds, "no breach", runs, Outcome::in_bounds)
}

pub fn loses_positivity(runs: &[&Outcome]) -> Judgement {
    in_all(Rule::NeedsLimiter, "ρ ≤ 0", runs, |run| {
        run.failure.is_some() && run.violations.iter().any(|breach| breach.constraint == Constraint::Rho)
    })
}

/// Each run comes with the length of its first step.
pub fn breaks_early(runs: &[(&Outcome, f64)]) -> Judgement {
    let early = |(run, step): &&(&Outcome, f64)| {
        run.violations.iter().any(|breach| breach.at == Site::Node && breach.time < FEW_STEPS * step)
    };
    let count = runs.iter().filter(early).count();
    let computed = format!("at a node within {FEW_STEPS} steps in {count} of {} runs", runs.len());
    Rule::NeedsLimiter.judge(computed, count > 0 && count == runs.len())
}

pub fn keeps_order(order: Option<f64>, expected: f64) -> Judgement {
    let shown = order.map_or("none".to_owned(), |order| significant(order, 3));
    let holds = order.is_some_and(|order| order >= expected - ORDER);
    Rule::KeepsOrder.judge(format!("order {shown}, for {} expected", short(expected)), holds)
}

/// When a bound first broke at this kind of site, and which ones broke in that step.
pub fn first_breach(breaches: &[Breach], at: Site) -> Option<(f64, Vec<Constraint>)> {
    let here = || breaches.iter().filter(|breach| breach.at == at);
    let time = here().next()?.time;
    Some((time, here().filter(|breach| breach.time == time).map(|breach| breach.constraint).collect()))
}

pub fn list(constraints: &[Constraint]) -> String {
    let mut sorted = constraints.to_vec();
    sorted.sort();
    sorted.iter().map(Constraint::to_string).collect::<Vec<_>>().join(", ")
}

pub fn when(time: Option<f64>) -> String {
    time.map_or("none".to_owned(), |time| if time == 0.0 { "step 1".to_owned() } else { scientific(time) })
}

pub fn broken_bounds(breaches: &[Breach], printed: &[Constraint]) -> Judgement {
    let found = first_breach(breaches, Site::Average).map_or("none".to_owned(), |first| list(&first.1));
    let holds = found == list(printed);
    Rule::BrokenBounds.judge(found, holds)
}

/// The time by which all of `bounds` have broken in an average. It is printed, or else is the first step.
pub fn breach_time(breaches: &[Breach], bounds: &[Constraint], printed: Option<&str>) -> Judgement {
    let of = |bound| breaches.iter().find(|breach| (breach.constraint, breach.at) == (bound, Site::Average));
    let time = bounds.iter().try_fold(0.0, |latest: f64, &bound| Some(latest.max(of(bound)?.time)));
    match printed {
        Some(printed) => Rule::BreachTime.number(printed, time),
        None => Rule::BreachTime.judge(when(time), time == Some(0.0)),
    }
}

/// The cell averages of one quantity on one road.
#[derive(Clone)]
pub struct Averages {
    pub widths: Vec<f64>,
    pub found: Vec<f64>,
    pub exact: Vec<f64>,
    pub initial: Vec<f64>,
}

impl Averages {
    fn distances<'a>(&'a self, values: &'a [f64]) -> impl Iterator<Item = f64> {
        values.iter().zip(&self.exact).map(|(value, exact)| (value - exact).abs())
    }

    fn l1(&self, values: &[f64]) -> f64 {
        self.distances(values).zip(&self.widths).map(|(distance, width)| distance * width).sum()
    }

    fn mean_width(&self) -> f64 {
        self.widths.iter().sum::<f64>() / self.widths.len() as f64
    }

    /// The height of the reference's waves. One may have left the road, so the change from the initial data
    /// counts too.
    fn height(&self) -> f64 {
        let [low, high] = extent(self.exact.iter().copied());
        self.distances(&self.initial).fold(high - low, f64::max)
    }
}

pub fn matches(roads: &[Averages], in_bounds: bool) -> Judgement {
    let total = |of: fn(&Averages) -> f64| roads.iter().map(of).sum::<f64>();
    let error = total(|road| road.l1(&road.found));
    let moved = error / total(|road| road.l1(&road.initial));
    let shift = error
        / total(|road| road.mean_width() * total_variation(road.exact.iter().copied()).max(road.height()));
    let computed = format!(
        "{}the error is {}% of how far the solution has moved, and that of a shift by {} cells",
        if in_bounds { "" } else { "not in bounds; " },
        significant(100.0 * moved, 2),
        significant(shift, 2)
    );
    Rule::Match.judge(computed, in_bounds && moved <= MOVED && shift <= SHIFT)
}

/// A run that has `finished`, and is said to oscillate or not.
pub fn oscillates(road: &Averages, finished: bool, said_to: bool) -> Judgement {
    let [found, exact] = [&road.found, &road.exact].map(|values| total_variation(values.iter().copied()));
    let height = road.height();
    let turns = [&road.found, &road.exact].map(|values| turns(values, VISIBLE * height));
    let computed = format!(
        "total variation {} against {}, with {} visible turn(s) against {}",
        short(found),
        short(exact),
        turns[0],
        turns[1]
    );
    let does = found > exact + VISIBLE * exact.max(height) || turns[0] > turns[1];
    Rule::Oscillation.judge(computed, finished && found.is_finite() && does == said_to)
}

pub fn stays_in_range(road: &Averages, finished: bool) -> Judgement {
    let [[low, high], [least, greatest]] =
        [&road.found, &road.exact].map(|values| extent(values.iter().copied()));
    let [a, b, c, d] = [low, high, least, greatest].map(|value| significant(value, 4));
    let holds = finished
        && road.found.iter().all(|value| value.is_finite())
        && (low - least).abs().max((high - greatest).abs()) <= VISIBLE * (greatest - least);
    Rule::Range.judge(format!("from {a} to {b}, for the reference's {c} to {d}"), holds)
}

/// `peak` is the largest velocity at any node and step of a run that finished.
pub fn overshoots(peak: Option<f64>, exact: f64, said_to: bool) -> Judgement {
    let computed = peak.map_or("broke down".to_owned(), |v| {
        format!("v reaches {} for the exact {}", short(v), short(exact))
    });
    Rule::Overshoot.judge(computed, peak.is_some_and(|peak| (peak > exact * (1.0 + OVERSHOOT)) == said_to))
}

/// The same peaks with a tighter bound and without it.
pub fn mitigates([with, without]: [Option<f64>; 2], exact: f64) -> Judgement {
    let Some((with, without)) = with.zip(without) else {
        return Rule::Mitigation.judge("broke down".to_owned(), false);
    };
    let computed = format!("the excess falls from {} to {}", short(without - exact), short(with - exact));
    Rule::Mitigation
        .judge(computed, without > exact * (1.0 + OVERSHOOT) && FACTOR * (with - exact) <= without - exact)
}
