//! The columns that a table may have, and their names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    X,
    Time,
    Rho,
    V,
    W,
    Y,
    /// The flow ρv.
    Q,
    C,
    Dx,
    /// The one column of text.
    Road,
}

impl Column {
    pub const ALL: [Self; 10] =
        [Self::Rho, Self::V, Self::W, Self::Y, Self::Q, Self::C, Self::X, Self::Dx, Self::Time, Self::Road];
    pub const OF_STATES: [Self; 6] = [Self::Rho, Self::V, Self::W, Self::Y, Self::Q, Self::C];

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::X => &["x", "position", "pos", "distance", "location"],
            Self::Time => &["t", "time"],
            Self::Rho => &["rho", "density", "dens", "ρ"],
            Self::V => &["v", "velocity", "speed", "vel"],
            Self::W => &["w"],
            Self::Y => &["y"],
            Self::Q => &["q", "flow", "flux", "flow_rate"],
            Self::C => &["c"],
            Self::Dx => &["dx"],
            Self::Road => &["road"],
        }
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    pub fn answers_to(self, heading: &str) -> bool {
        self.names().contains(&heading)
    }
}

/// What may stand in place of a finite number, in the columns of a state.
#[derive(Clone, Copy, PartialEq)]
pub enum Gaps {
    None,
    /// NaN, infinity and an empty field, as in the output of a solver that blew up, or for the velocity of vacuum.
    NonFinite,
}

pub struct Wanted<'a> {
    pub required: &'a [Column],
    pub optional: &'a [Column],
    pub gaps: Gaps,
}
