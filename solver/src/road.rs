//! A road, with its initial and boundary data.

use crate::{Condition, Forcing, InvalidInput, Model, Profile, Relaxation};

/// What lies beyond the end of a road that no junction takes.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Boundary {
    /// The end cell's own average, so that waves leave.
    #[default]
    Free,
    /// The road's other end. Both ends must say so.
    Periodic,
    /// A state in time, which acts through the Riemann problem at the end.
    Prescribed(Profile),
    /// Any conditions in time. An incoming road of a junction may have one too, to limit its flow.
    Controlled(Profile<Condition>),
}

impl Boundary {
    /// What it imposes over time, unless it is free or periodic.
    pub fn schedule(&self) -> Option<Profile<Condition>> {
        match self {
            Self::Free | Self::Periodic => None,
            Self::Prescribed(profile) => Some(profile.map(Condition::State)),
            Self::Controlled(profile) => Some(profile.clone()),
        }
    }
}

/// A road with a uniform mesh. Traffic drives from left to right.
#[derive(Clone)]
#[non_exhaustive]
pub struct Road {
    /// The name used in messages.
    pub name: String,
    /// The positions of its ends.
    pub domain: [f64; 2],
    /// The number of cells.
    pub cells: usize,
    /// The state at t = 0.
    pub initial: Profile,
    /// The left and right boundaries. An end at a junction stays [`Boundary::Free`], unless it has a limit.
    pub ends: [Boundary; 2],
    /// Its own pressure law, in place of the problem's.
    pub model: Option<Model>,
    /// How its drivers adapt their speed, if they do.
    pub relaxation: Option<Relaxation>,
    /// What is added on it. Every road of a problem must have one, or none.
    pub forcing: Option<Forcing>,
}

impl Road {
    /// A road with free ends.
    pub fn new(name: impl Into<String>, domain: [f64; 2], cells: usize, initial: Profile) -> Self {
        Self {
            name: name.into(),
            domain,
            cells,
            initial,
            ends: Default::default(),
            model: None,
            relaxation: None,
            forcing: None,
        }
    }

    /// Its length.
    pub fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// The width of a cell.
    pub fn dx(&self) -> f64 {
        self.length() / self.cells as f64
    }

    /// The position that lies `cells` cell widths from the left end.
    pub fn position(&self, cells: f64) -> f64 {
        self.domain[0] + self.length() * cells / self.cells as f64
    }

    /// Whether its ends are joined.
    pub fn is_periodic(&self) -> bool {
        matches!(self.ends[0], Boundary::Periodic)
    }

    pub(crate) fn check(&self) -> Result<(), InvalidInput> {
        let [a, b] = self.domain;
        if !(a < b && self.length().is_finite()) {
            return Err(InvalidInput::new(format!("domain is [{a}, {b}]; it must be finite and increase")));
        }
        if self.cells == 0 {
            return Err(InvalidInput::new("cells is 0; a road needs at least 1"));
        }
        if self.dx() < 1e-13 * a.abs().max(b.abs()) || self.dx() < 1e-100 {
            return Err(InvalidInput::new("its cells are too narrow to tell apart on this domain"));
        }
        if self.is_periodic() != matches!(self.ends[1], Boundary::Periodic) {
            return Err(InvalidInput::new("one end is periodic; both must be, or neither"));
        }
        Ok(())
    }
}
