//! The columns that a table may have, and their names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    X,
    Time,
    Rho,
    V,
    W,
    Y,
    C,
    Dx,
    /// The one column of text.
    Road,
}

impl Column {
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::X => &["x", "position", "pos", "distance", "location"],
            Self::Time => &["t", "time"],
            Self::Rho => &["rho", "density", "dens", "ρ"],
            Self::V => &["v", "velocity", "speed", "vel"],
            Self::W => &["w"],
            Self::Y => &["y"],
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

pub struct Wanted<'a> {
    pub required: &'a [Column],
    pub optional: &'a [Column],
    /// Whether NaN and infinity are data, as in the output of a solver that blew up.
    pub non_finite: bool,
}
