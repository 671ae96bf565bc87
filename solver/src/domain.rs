//! The invariant domain Ω (the paper's Section 2).

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// One of the bounds that make up the invariant domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Constraint {
    /// ρ > 0.
    Rho,
    /// z > 0.
    Z,
    /// v ≥ v_min.
    VMin,
    /// w ≥ w_min.
    WMin,
    /// w ≤ w_max.
    WMax,
    /// c ≥ c_min.
    CMin,
    /// c ≤ c_max.
    CMax,
    /// v ≤ v_max, which only the variant [`Lagrangian`](crate::Variant::Lagrangian) has.
    VMax,
}

impl Constraint {
    /// The bounds of a [`Domain`], in its order.
    pub(crate) const OF_DOMAIN: [Self; 5] = [Self::VMin, Self::WMin, Self::WMax, Self::CMin, Self::CMax];
}

impl std::fmt::Display for Constraint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Rho => "ρ > 0",
            Self::Z => "z > 0",
            Self::VMin => "v ≥ v_min",
            Self::WMin => "w ≥ w_min",
            Self::WMax => "w ≤ w_max",
            Self::CMin => "c ≥ c_min",
            Self::CMax => "c ≤ c_max",
            Self::VMax => "v ≤ v_max",
        })
    }
}

/// Lower bounds on v, w, −w, c and −c. With the signs folded in, a union is a minimum and an
/// intersection a maximum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Domain(pub [f64; 5]);

impl Default for Domain {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Domain {
    pub const EMPTY: Self = Self([f64::INFINITY; 5]);

    /// v ≥ 0, and no other bound.
    pub const FORWARD: Self =
        Self([0.0, f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY]);

    /// The domain of a single state.
    pub fn point(v: f64, w: f64, c: f64) -> Self {
        Self([v, w, -w, c, -c])
    }

    /// Grows to the bounding box of both. A NaN is ignored.
    #[inline]
    pub fn include(&mut self, other: &Self) {
        for i in 0..5 {
            if other.0[i] < self.0[i] {
                self.0[i] = other.0[i];
            }
        }
    }

    /// The domain with every bound moved outwards.
    pub fn widened(&self, by: [f64; 5]) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - by[i]))
    }
}
