//! The keys of a case file. The doc comments become the descriptions in `arz schema`.

use std::collections::BTreeMap;

use arz_solver::{
    Bounds, Constraint, Coupling, FirstBounds, Limit, Positivity, Preset, Settings, Site, Slack, TimeScheme,
    Variant, WaveSpeed,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::model_spec::ModelSpec;
use super::pieces::{FlowLimit, Pieces, StateSpec};
use super::values::{Count, Expression, Name};

/// A traffic problem, and the scheme to solve it with.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a case")]
#[schemars(title = "arz case")]
pub struct CaseSpec {
    /// A line about the case, for reports.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// Numbers that formulas may use by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub constants: BTreeMap<String, Expression>,
    pub model: ModelSpec,
    /// When the run ends.
    pub end_time: f64,
    /// Further times at which the solution is written.
    #[serde(default)]
    pub output_times: Vec<f64>,
    #[serde(default)]
    pub scheme: SchemeSpec,
    pub roads: Vec<RoadSpec>,
    #[serde(default)]
    pub junctions: Vec<JunctionSpec>,
    /// Positions at which rho and v are recorded over time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub probes: Vec<ProbeSpec>,
}

/// The scheme. The preset fills in whatever is not given.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a scheme such as {variant: bp-oedg}")]
pub struct SchemeSpec {
    pub variant: Option<Variant>,
    pub preset: Option<Preset>,
    /// 1 to 7; 2 by default.
    pub degree: Option<Count>,
    pub bounds: Option<Bounds>,
    /// The largest wave speed times dt/dx.
    pub cfl: Option<f64>,
    pub wave_speed: Option<WaveSpeed>,
    pub time_scheme: Option<TimeScheme>,
    pub positivity: Option<Positivity>,
    pub limit: Option<Limit>,
    /// Whether a cell that drives uniformly at v_min gets one speed at its nodes before it is limited.
    pub levelling: Option<bool>,
    /// Whether the local bounds on c and w_max are kept from growing at points that hold few vehicles.
    pub thin_guard: Option<bool>,
    /// Whether open ends are treated so as to keep orders above 3; by default, from degree 3 with `robust`.
    pub high_order_ends: Option<bool>,
    pub first_bounds: Option<FirstBounds>,
    pub slack: Option<Slack>,
    pub coupling: Option<Coupling>,
    /// How far inside its bounds the limiter aims; 0 by default, and 1e-12 in the paper's text.
    pub margin: Option<f64>,
    /// Bounds that the limiter leaves alone.
    pub unenforced: Option<Vec<Constraint>>,
    /// Where a density that is not positive ends the run.
    pub break_at: Option<Site>,
    /// `local` makes the monitor watch each cell's local bounds too, which is slow.
    pub watch: Option<Bounds>,
    /// The smallest breach that is recorded, relative to the data's scale.
    pub tolerance: Option<f64>,
    /// A run that needs more steps breaks down as stalled.
    pub max_steps: Option<Count>,
}

impl SchemeSpec {
    /// Fills in every default, and returns the solver's settings.
    pub fn fill(&mut self) -> Settings {
        let preset = *self.preset.get_or_insert(Preset::Robust);
        let degree = self.degree.get_or_insert(Count(2)).0;
        let mut settings = Settings::new(preset, *self.variant.get_or_insert(Variant::BpOedg), degree);
        macro_rules! agree {
            ($($key:ident),*) => { $(settings.$key = self.$key.get_or_insert(settings.$key).clone();)* };
        }
        agree!(bounds, wave_speed, time_scheme, positivity, limit, first_bounds, slack, coupling);
        agree!(levelling, thin_guard, high_order_ends, margin, unenforced, break_at, watch, tolerance);
        settings.cfl = *self.cfl.get_or_insert(settings.default_cfl(preset));
        settings.max_steps = self.max_steps.get_or_insert(Count(settings.max_steps as usize)).0 as u64;
        settings
    }
}

/// A road. Traffic drives from left to right.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a road with id, domain, cells and initial")]
pub struct RoadSpec {
    /// Its name; `main` by default, if it is the only road.
    pub id: Option<Name>,
    /// The positions of its two ends. A jamiton needs none.
    pub domain: Option<[f64; 2]>,
    pub cells: Count,
    /// The keys of the model that differ on this road.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelSpec>,
    /// One state, pieces from left to right, a file or a jamiton; formulas are in x.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub initial: Option<Pieces>,
    /// `free`, a state, a flow {q} or a demand {q, w}; or pieces in time, or a file. Formulas are in t.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left: Option<Pieces>,
    /// `free`, a state, a largest flow {q}, or {v} or {rho} alone; or pieces in time, or a file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub right: Option<Pieces>,
    /// Joins the two ends.
    #[serde(default)]
    pub periodic: bool,
    /// The exact solution, as formulas in x and t.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<StateSpec>,
    /// Adds the sources that make `exact` a solution. The initial state and the ends come from it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub manufactured: bool,
}

pub type Shares = BTreeMap<Name, f64>;

/// A place where the right ends of the incoming roads meet the left ends of the outgoing ones.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a junction with id, incoming, outgoing and rule")]
pub struct JunctionSpec {
    pub id: Name,
    pub incoming: Vec<Name>,
    pub outgoing: Vec<Name>,
    /// `hb`, the default, or `ghmw`.
    pub rule: Option<String>,
    /// For ghmw: each incoming road's share of the flow; equal by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priority: Option<Shares>,
    /// For each incoming road, the share of its vehicles that takes each outgoing road; equal by default.
    pub turning: Option<BTreeMap<Name, Shares>>,
    /// The most that an incoming road may send: a flow as a formula in t, pieces in time, or a file.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub limit: BTreeMap<Name, FlowLimit>,
    /// Where pictures draw it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a probe such as {x: 0.5}")]
pub struct ProbeSpec {
    /// Its name; its number in the list by default.
    pub id: Option<Name>,
    /// Needed on a network.
    pub road: Option<Name>,
    pub x: f64,
    /// Observations to compare with: a table with the column t, and rho or v, or the flow q beside one of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
}
