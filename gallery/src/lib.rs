//! Finite-volume solvers of one road as textbooks have them, and the slips that people make in them.

mod code;
mod flux;
mod traces;

pub use code::Code;

/// A sound scheme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scheme {
    /// The classical one, whose diffusion is Δx/Δt.
    LaxFriedrichs,
    /// With the exact Riemann solver.
    Godunov,
    /// With the flux of Harten, Lax and van Leer.
    Hll,
    /// MUSCL with the HLL flux, Heun's method and the minmod limiter.
    Minmod,
    /// The same with van Leer's limiter.
    VanLeer,
    /// The same with the monotonised central limiter.
    Mc,
    /// In Richtmyer's two steps. It is sound on smooth data alone.
    LaxWendroff,
    /// Of fifth order, with the local Lax–Friedrichs flux and three stages.
    Weno,
}

impl Scheme {
    /// Every one.
    pub const ALL: [Self; 8] = [
        Self::LaxFriedrichs,
        Self::Godunov,
        Self::Hll,
        Self::Minmod,
        Self::VanLeer,
        Self::Mc,
        Self::LaxWendroff,
        Self::Weno,
    ];
}

/// A slip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// γ is ½ too large.
    Gamma,
    /// The pressure is a fifth too large.
    Pressure,
    /// The run goes on for a tenth too long.
    EndTime,
    /// y starts as ρv.
    InitialMomentum,
    /// ∂(ρv)/∂x is taken by the product rule.
    ProductRule,
    /// w is carried along in place of y being conserved.
    AdvectedMarker,
    /// Each cell is updated from its left neighbour's new state.
    InPlace,
    /// The first wave is upwinded by the speed of a jump, even in a fan.
    NoEntropyFix,
    /// Demand and supply use the critical density of the first driver for all.
    FixedCriticalDensity,
    /// The steps are too long to be stable.
    Unstable,
    /// The left end is free, whatever the case prescribes.
    IgnoredInflow,
    /// The ring's first cell follows its last but one.
    ShortRing,
    /// The ring has free ends.
    OpenRing,
    /// There is no relaxation.
    NoRelaxation,
    /// τ is twice too long.
    RelaxationTime,
    /// The equilibrium speed is a tenth too low.
    EquilibriumSpeed,
    /// The source lacks its factor ρ.
    SourceWithoutDensity,
    /// Relaxation drives away from the equilibrium.
    SourceSign,
}

impl Fault {
    /// Every one.
    pub const ALL: [Self; 18] = [
        Self::Gamma,
        Self::Pressure,
        Self::EndTime,
        Self::InitialMomentum,
        Self::ProductRule,
        Self::AdvectedMarker,
        Self::InPlace,
        Self::NoEntropyFix,
        Self::FixedCriticalDensity,
        Self::Unstable,
        Self::IgnoredInflow,
        Self::ShortRing,
        Self::OpenRing,
        Self::NoRelaxation,
        Self::RelaxationTime,
        Self::EquilibriumSpeed,
        Self::SourceWithoutDensity,
        Self::SourceSign,
    ];
}
