//! The thresholds of a stage, which the vector kernels and the plain statement share.

/// For OE, a component counts as constant on a road if it varies by less than this fraction of its scale.
pub(crate) const CONSTANT: f64 = 1e-12;

/// The cubic's inner points are not limited, so where their density is small w and c there can be anything.
/// For w_max and the bounds on c, which are all that caps v, they count only above this fraction of the cell's
/// mean density. For v_min and w_min any positive density counts: smooth flow beside vacuum needs that room.
pub(crate) const THIN: f64 = 0.5;

/// The floor of [`Positivity::Whole`](crate::Positivity::Whole), relative to the mean.
pub(crate) const RELATIVE_FLOOR: f64 = 1e-4;
/// The floor of [`Positivity::Apart`](crate::Positivity::Apart): ε₁ and ε₂ in the paper.
pub(crate) const ABSOLUTE_FLOOR: f64 = 1e-12;

/// For levelling, speeds count as equal if they differ by less than the range of w times this many times the
/// density's relative curvature, (|ρ₂| + ρ₁²/ρ₀)/ρ₀. That is the third-order error of ρp, with room to spare.
pub(crate) const TRUNCATION: f64 = 32.0;
/// But by no more than this fraction of the range of w, so that a first wave is never levelled.
pub(crate) const ROUGHEST: f64 = 0.1;

/// Newton's method stops when θ is within about this fraction of the root.
pub(crate) const ROOT_TOLERANCE: f64 = 1e-8;
pub(crate) const NEWTON_STEPS: usize = 12;
