//! The choices that define a scheme.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Constraint, InvalidInput};

macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($(#[$meta:meta])* $choice:ident = $text:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meta])* #[serde(rename = $text)] $choice,)*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$choice => $text,)* })
            }
        }
    )*};
}

choices! {
    /// The scheme: DG with its two switches, a first-order baseline, or DG on cells that follow the traffic.
    Variant {
        /// DG with OE damping and the limiter.
        BpOedg = "bp-oedg",
        /// DG with OE damping alone.
        NonBpOedg = "nonbp-oedg",
        /// DG with the limiter alone.
        BpDg = "bpdg",
        /// Plain DG.
        Dg = "dg",
        /// First order, with the exact Riemann solver.
        Godunov = "godunov",
        /// Random choice on the van der Corput sequence. It does not conserve.
        Glimm = "glimm",
        /// DG on cells that move with the traffic, for rings and roads with free ends. It keeps v ≤ v_max too.
        Lagrangian = "lagrangian",
    }
    /// A set of defaults.
    Preset {
        /// The settings that are fastest and survive most.
        Robust = "robust",
        /// The reading of the paper that fits its tables.
        Paper = "paper",
    }
    /// Which invariant domains the limiter enforces, or the monitor watches.
    Bounds {
        /// Each cell's own, inside the global one (Section 4.1.2).
        Local = "local",
        /// One for the whole network (Section 4.1.1).
        Global = "global",
    }
    /// The α of the Lax–Friedrichs flux.
    WaveSpeed {
        /// At each face, a bound on the speeds of its Riemann problem.
        Sharp = "sharp",
        /// For each stage, 1.1 max(|v| + γp) over all traces.
        Global = "global",
        /// For each stage, the largest α_max of Lemma 2.5, with its exponent corrected.
        Lemma = "lemma",
        /// The same with the exponent as printed.
        LemmaAsPrinted = "lemma-as-printed",
    }
    /// The Runge–Kutta method.
    TimeScheme {
        /// Three stages, third order.
        Ssprk3 = "ssprk3",
        /// Ten stages, fourth order.
        Ssprk104 = "ssprk104",
    }
    /// How the limiter's first step keeps ρ and z positive.
    Positivity {
        /// Scale the whole state, down to 1e-4 of the mean.
        Whole = "whole",
        /// Scale ρ and z apart, down to min(1e-12, mean).
        Apart = "apart",
    }
    /// When the full limiter acts, and the monitor looks.
    Limit {
        /// After the last stage. A step whose averages leave their bounds is redone as with `stage`.
        Step = "step",
        /// After every stage.
        Stage = "stage",
    }
    /// Where the first global bounds are sampled.
    FirstBounds {
        /// On the given data.
        Data = "data",
        /// On the projected polynomials, 1000 points a cell.
        Projection = "projection",
    }
    /// How far bounds are relaxed.
    Slack {
        /// 1e-9 of the data's scale, and √(Δx/length).
        Relative = "relative",
        /// 1e-9 and √Δx, as printed.
        Absolute = "absolute",
    }
    /// How a junction acts on its roads.
    Coupling {
        /// Through the rule's own flux, which conserves vehicles.
        Flux = "flux",
        /// Through outside states fed to the Lax–Friedrichs flux, which does not.
        Ghost = "ghost",
    }
    /// A kind of place in a cell.
    Site {
        /// A Gauss–Lobatto node.
        Node = "node",
        /// The cell average.
        Average = "average",
    }
}

impl Variant {
    /// Whether OE damps the higher modes.
    pub fn damps(self) -> bool {
        matches!(self, Self::BpOedg | Self::NonBpOedg)
    }

    /// Whether the bound-preserving limiter acts.
    pub fn limits(self) -> bool {
        matches!(self, Self::BpOedg | Self::BpDg | Self::Lagrangian)
    }

    /// Whether this is a first-order scheme, which has cell averages alone and ignores the degree.
    pub fn is_baseline(self) -> bool {
        matches!(self, Self::Godunov | Self::Glimm)
    }
}

/// Everything that defines a scheme. Start from [`Settings::new`] and change what you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The scheme.
    pub variant: Variant,
    /// The polynomial degree, 1 to 7.
    pub degree: usize,
    /// α Δt/Δx.
    pub cfl: f64,
    /// Local or global invariant domains.
    pub bounds: Bounds,
    /// The α of the flux.
    pub wave_speed: WaveSpeed,
    /// The Runge–Kutta method.
    pub time_scheme: TimeScheme,
    /// The limiter's first step.
    pub positivity: Positivity,
    /// When the full limiter acts.
    pub limit: Limit,
    /// Whether a cell that drives uniformly at v_min gets one speed at all its nodes before it is limited,
    /// which keeps the order there.
    pub levelling: bool,
    /// Whether the local bounds on c and w_max are kept from growing at points that hold few vehicles.
    pub thin_guard: bool,
    /// Whether a prescribed state follows the stages' own error in time, and a free end by which every wave leaves
    /// takes its trace. Without them, open ends hold the scheme to third order.
    pub high_order_ends: bool,
    /// Where the first bounds come from.
    pub first_bounds: FirstBounds,
    /// How far bounds are relaxed.
    pub slack: Slack,
    /// How junctions act.
    pub coupling: Coupling,
    /// The limiter's second step aims at H ≥ min(margin, H(mean)). The paper prints 1e-12; we use 0.
    pub margin: f64,
    /// Bounds that the limiter leaves alone. The monitor still watches them.
    pub unenforced: Vec<Constraint>,
    /// Where a density that is not positive ends the run.
    pub break_at: Site,
    /// Whether the monitor watches each cell's local bounds as well as the global ones, which is slow.
    pub watch: Bounds,
    /// The smallest breach that the monitor records, relative to the data's scale.
    pub tolerance: f64,
    /// A run that needs more steps than this breaks down as stalled.
    pub max_steps: u64,
    /// Whether kernels use vector instructions. The result is the same to the bit either way.
    pub simd: bool,
}

/// For degrees 1 to 7: a CFL number within both the limit of linear stability and that of Lemma 4.5.
const SAFE_CFL: [[f64; 7]; 2] =
    [[0.3, 0.16, 0.08, 0.048, 0.032, 0.023, 0.017], [1.0, 0.6, 0.45, 0.29, 0.19, 0.135, 0.1]];
/// For degrees 1 to 7: the limit of linear stability, from the eigenvalues of the advection operator with
/// the Lax–Friedrichs flux, at the worst ratio of speed to α.
const STABLE_CFL: [[f64; 7]; 2] =
    [[0.409, 0.209, 0.125, 0.083, 0.059, 0.044, 0.034], [1.373, 0.706, 0.451, 0.319, 0.24, 0.188, 0.152]];
/// The same limit for moving cells, whose flux is upwind and whose mass lies in their nodes; and the default's share of it.
const MOVING_CFL: ([[f64; 7]; 2], f64) = (
    [[1.062, 0.449, 0.254, 0.167, 0.12, 0.091, 0.072], [3.01, 1.248, 0.748, 0.518, 0.386, 0.302, 0.244]],
    0.75,
);

impl Settings {
    /// A preset's defaults for this variant and degree.
    pub fn new(preset: Preset, variant: Variant, degree: usize) -> Self {
        let mut settings = Self {
            variant,
            degree,
            cfl: 0.0,
            bounds: Bounds::Local,
            wave_speed: WaveSpeed::Sharp,
            time_scheme: if degree <= 2 { TimeScheme::Ssprk3 } else { TimeScheme::Ssprk104 },
            positivity: Positivity::Whole,
            limit: Limit::Step,
            levelling: true,
            thin_guard: true,
            high_order_ends: degree > 2 && preset == Preset::Robust && !variant.is_baseline(),
            first_bounds: FirstBounds::Data,
            slack: Slack::Relative,
            coupling: Coupling::Flux,
            margin: 0.0,
            unenforced: Vec::new(),
            break_at: Site::Node,
            watch: Bounds::Global,
            tolerance: 1e-8,
            max_steps: 1_000_000_000,
            simd: true,
        };
        if preset == Preset::Paper {
            settings.wave_speed = WaveSpeed::Global;
            settings.time_scheme = TimeScheme::Ssprk3;
            settings.positivity = Positivity::Apart;
            settings.limit = Limit::Stage;
            settings.levelling = false;
            settings.first_bounds = FirstBounds::Projection;
            settings.slack = Slack::Absolute;
            settings.coupling = Coupling::Ghost;
        }
        settings.cfl = settings.default_cfl(preset);
        settings
    }

    /// The preset's CFL number for the present variant, degree and time scheme.
    pub fn default_cfl(&self, preset: Preset) -> f64 {
        match (self.variant, preset) {
            (Variant::Godunov | Variant::Glimm, _) => 0.9 * self.stable_cfl(),
            (Variant::Lagrangian, Preset::Robust) => (1e3 * MOVING_CFL.1 * self.stable_cfl()).round() / 1e3,
            (_, Preset::Robust) => self.look_up(&SAFE_CFL),
            (_, Preset::Paper) => self.look_up(&SAFE_CFL).min(0.08),
        }
    }

    /// The CFL number beyond which the scheme is unstable.
    pub fn stable_cfl(&self) -> f64 {
        match self.variant {
            Variant::Godunov => 1.0,
            Variant::Glimm => 0.5,
            Variant::Lagrangian => self.look_up(&MOVING_CFL.0),
            _ => self.look_up(&STABLE_CFL),
        }
    }

    fn look_up(&self, table: &[[f64; 7]; 2]) -> f64 {
        table[usize::from(self.time_scheme == TimeScheme::Ssprk104)][self.degree.clamp(1, 7) - 1]
    }

    /// Checks that every number is in its range.
    pub fn check(&self) -> Result<(), InvalidInput> {
        if !(1..=7).contains(&self.degree) {
            return Err(InvalidInput::new(format!("degree is {}; it must be 1 to 7", self.degree)));
        }
        InvalidInput::unless_positive("cfl", self.cfl)?;
        InvalidInput::unless_at_least("margin", self.margin, 0.0)?;
        InvalidInput::unless_at_least("tolerance", self.tolerance, 0.0)
    }

    /// At degree 1, scaling at v_min costs no order.
    pub(crate) fn levels(&self) -> bool {
        self.levelling && self.degree > 1 && self.enforces(Constraint::VMin)
    }

    pub(crate) fn enforces(&self, constraint: Constraint) -> bool {
        self.variant.limits() && !self.unenforced.contains(&constraint)
    }
}

impl Default for Settings {
    /// BP-OEDG of degree 2 with the robust preset.
    fn default() -> Self {
        Self::new(Preset::Robust, Variant::BpOedg, 2)
    }
}
