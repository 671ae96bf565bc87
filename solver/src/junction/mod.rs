//! Junctions, by the demand–supply method. `docs/networks.md` states the rules in full.

mod curve;
mod ghmw;
mod hb;
mod solve;

pub(crate) use curve::Peak;
pub(crate) use solve::{Port, Scarcity, Workspace};

use crate::law::Law;
use crate::{InvalidInput, Model, Road, State};

/// How far the sum of a set of shares may be from 1. They are then scaled to sum to 1 exactly.
const SHARE_TOLERANCE: f64 = 1e-6;

/// What one incoming road adds to an outgoing one.
#[derive(Clone, Copy, Debug)]
struct Stream {
    /// β_ji, its fraction of the outgoing flow.
    fraction: f64,
    w: f64,
    c: f64,
}

/// A junction rule: who goes first, and which label the mixed traffic carries.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    name: &'static str,
    uses_priority: bool,
    /// Whether traffic with c = 1 can leave with another label.
    changes_labels: bool,
    /// An incoming road's share b_i up to a common factor, from its demand and its priority.
    weight: fn(f64, f64) -> f64,
    /// The label c̄ of a mixture whose marker is W.
    label: fn(&Model, &[Stream], f64) -> f64,
}

impl Rule {
    /// Haut and Bastin: shares follow demand.
    pub const HB: Self = hb::RULE;
    /// Göttlich, Herty, Moutari and Weissen: fixed priorities, and a pressure adapted to the mixture.
    pub const GHMW: Self = ghmw::RULE;
    /// Every rule. A new one is a file beside `hb.rs`, listed here.
    pub const ALL: &'static [Self] = &[Self::HB, Self::GHMW];

    /// Its name in a case file.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it reads [`Junction::priority`].
    pub fn uses_priority(&self) -> bool {
        self.uses_priority
    }
}

/// A place where the right ends of some roads meet the left ends of others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Junction {
    /// The name used in messages.
    pub name: String,
    /// The indices of the roads that come in.
    pub incoming: Vec<usize>,
    /// The indices of the roads that go out.
    pub outgoing: Vec<usize>,
    /// The rule.
    pub rule: Rule,
    /// β, one for each incoming road, with sum 1.
    pub priority: Vec<f64>,
    /// For each incoming road, the share of its vehicles that takes each outgoing road.
    pub turning: Vec<Vec<f64>>,
}

/// What a junction does at the end of one road.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passage {
    /// Vehicles per unit time through the end.
    pub flow: f64,
    /// The marker w that they carry.
    pub w: f64,
    /// The state just beyond the end, which is vacuum before a road that receives nothing.
    pub outside: State,
}

impl Junction {
    /// A junction with equal priorities and equal turning shares.
    pub fn new(name: impl Into<String>, incoming: Vec<usize>, outgoing: Vec<usize>, rule: Rule) -> Self {
        let equal = |count: usize| vec![1.0 / count as f64; count];
        let (priority, turning) = (equal(incoming.len()), vec![equal(outgoing.len()); incoming.len()]);
        Self { name: name.into(), incoming, outgoing, rule, priority, turning }
    }

    /// Applies the rule to the state at each road's end: first the incoming roads, then the outgoing.
    /// The answer is in the same order.
    ///
    /// # Panics
    ///
    /// If there is not one state for each road, or the shares do not match the roads in number.
    pub fn solve(&self, model: &Model, states: &[State]) -> Vec<Passage> {
        self.solve_with(&vec![*model; states.len()], states, &[])
    }

    /// As [`solve`](Self::solve), with a law for each road, and the most that each incoming road may send.
    /// A road beyond the end of `limits` has no limit.
    ///
    /// # Panics
    ///
    /// As `solve` does, and if there is not one law for each road.
    pub fn solve_with(&self, models: &[Model], states: &[State], limits: &[f64]) -> Vec<Passage> {
        let roads = self.incoming.len() + self.outgoing.len();
        assert!(states.len() == roads && models.len() == roads, "one state and one law for each road");
        let mut space = Workspace::default();
        space
            .ports
            .extend(states.iter().zip(models).map(|(&state, model)| Port::new(state, model.marker(state))));
        space.ports.iter_mut().zip(limits).for_each(|(port, &limit)| port.cap = limit);
        space.find_flows(|port| &models[port], &self.normalised(models), true, Scarcity::default());
        let passage = |(index, port): (usize, &Port)| Passage {
            flow: port.flow,
            w: port.w,
            outside: port.outside(&models[index], index < self.incoming.len()),
        };
        space.ports.iter().enumerate().map(passage).collect()
    }

    /// Each road's index and the side of it that is here, 0 for left: incoming roads first.
    pub(crate) fn ends(&self) -> impl Iterator<Item = (usize, usize)> {
        self.incoming.iter().map(|&road| (road, 1)).chain(self.outgoing.iter().map(|&road| (road, 0)))
    }

    /// Whether it can give traffic of its first road's law a label other than 1.
    pub(crate) fn changes_labels(&self, model: &Model) -> bool {
        self.rule.changes_labels && self.incoming.len() > 1 && model.law.label_exponent() != 0.0
    }

    /// The rule and its shares, scaled so that no vehicle is lost to a share typed as 0.333333.
    pub(crate) fn normalised(&self, models: &[Model]) -> Shares {
        let rows = std::iter::once(&self.priority).chain(&self.turning);
        let values = rows.flat_map(|row| {
            let sum: f64 = row.iter().sum();
            row.iter().map(move |share| share / sum)
        });
        let (from, to) = models.split_at(self.incoming.len());
        let ratio =
            |from: &Model, to: &Model| from.v_max().zip(to.v_max()).map_or(1.0, |(from, to)| to / from);
        let ratios = || from.iter().flat_map(|from| to.iter().map(move |to| ratio(from, to)));
        let ratios = if ratios().all(|ratio| ratio == 1.0) { Box::default() } else { ratios().collect() };
        Shares { rule: self.rule, incoming: self.incoming.len(), values: values.collect(), ratios }
    }

    /// Refuses laws that the rule cannot join.
    pub(crate) fn check_laws(&self, models: &[Model], roads: &[Road]) -> Result<(), InvalidInput> {
        let first = &roads[self.incoming[0]].name;
        for ((road, _), model) in self.ends().zip(models) {
            let has_no_vacuum = |model: &Model| model.law.vacuum_pressure() == f64::NEG_INFINITY;
            let (name, rule) = (&roads[road].name, self.rule.name);
            let complaint = if self.rule.changes_labels && model.is_formula() {
                format!(
                    "the rule {rule} adapts the label c, which the formula law of road `{name}` does not have; use hb"
                )
            } else if self.rule.changes_labels && model.gamma() != models[0].gamma() {
                format!("the rule {rule} needs one gamma, but roads `{first}` and `{name}` differ in it")
            } else if model.law != models[0].law && (has_no_vacuum(model) || has_no_vacuum(&models[0])) {
                format!(
                    "roads `{first}` and `{name}` have different laws, and one is logarithmic, as gamma = 0 is; \
                     its w depends on the unit of density, so drivers cannot carry it to another law"
                )
            } else {
                continue;
            };
            return Err(InvalidInput::new(complaint));
        }
        Ok(())
    }

    pub(crate) fn check(&self, roads: &[Road]) -> Result<(), InvalidInput> {
        if self.incoming.is_empty() || self.outgoing.is_empty() {
            return Err(InvalidInput::new("it needs at least one incoming and one outgoing road"));
        }
        if let Some((road, _)) = self.ends().find(|&(road, _)| road >= roads.len()) {
            return Err(InvalidInput::new(format!("there is no road number {road}")));
        }
        if self.turning.len() != self.incoming.len() {
            return Err(InvalidInput::new("turning needs one row for each incoming road"));
        }
        check_shares("priority", &self.priority, &self.incoming, roads)?;
        for (row, &from) in self.turning.iter().zip(&self.incoming) {
            check_shares(&format!("turning from road `{}`", roads[from].name), row, &self.outgoing, roads)?;
        }
        Ok(())
    }
}

fn check_shares(what: &str, shares: &[f64], of: &[usize], roads: &[Road]) -> Result<(), InvalidInput> {
    if shares.len() != of.len() {
        return Err(InvalidInput::new(format!("{what} needs one share for each road")));
    }
    for (&share, &road) in shares.iter().zip(of) {
        InvalidInput::unless_at_least("its share", share, 0.0)
            .map_err(|error| error.within(format_args!("{what}, road `{}`", roads[road].name)))?;
    }
    let sum: f64 = shares.iter().sum();
    if (sum - 1.0).abs() > SHARE_TOLERANCE * (1.0 + 1e-6) {
        let names: Vec<String> = of.iter().map(|&road| format!("`{}`", roads[road].name)).collect();
        let (names, sum) = (names.join(", "), (sum * 1e9).round() / 1e9);
        return Err(InvalidInput::new(format!(
            "{what}: the shares of {names} sum to {sum}; they must sum to 1"
        )));
    }
    Ok(())
}

/// A junction's numbers, packed for the time loop.
pub(crate) struct Shares {
    rule: Rule,
    pub incoming: usize,
    /// The priorities, then each incoming road's turning shares.
    values: Box<[f64]>,
    /// For each turning share, the factor on the w of those drivers. It is empty if all are 1.
    ratios: Box<[f64]>,
}

impl Shares {
    /// The fraction of an incoming road's y that the junction adds to it.
    pub fn growth(&self, road: usize) -> f64 {
        let columns = self.ratios.len() / self.incoming;
        let row = road * columns..(road + 1) * columns;
        self.values[self.incoming..][row.clone()]
            .iter()
            .zip(&self.ratios[row])
            .map(|(a, ratio)| a * (ratio - 1.0))
            .sum()
    }
}
