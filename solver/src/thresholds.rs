//! The thresholds of a stage, which the vector kernels and the plain statement share.

/// For OE, a component counts as constant on a road if it varies by less than this fraction of its scale.
pub(crate) const CONSTANT: f64 = 1e-12;

/// With labels, ρ can be constant while z varies, or the reverse. Its norm is then truncation error, and OE
/// would damp as at a shock. So with relative slack, each norm is at least this fraction of the other.
pub(crate) const LEAST_NORM: f64 = 0.1;

/// A point is thin if its density is below this fraction of its cell's mean. So few vehicles can have any w
/// and c, and relaxing those at every stage would soon undo the local bounds that cap v.
pub(crate) const THIN: f64 = 0.5;

/// The floor of [`Positivity::Whole`](crate::Positivity::Whole), relative to the mean.
pub(crate) const RELATIVE_FLOOR: f64 = 1e-4;
/// The floor of [`Positivity::Apart`](crate::Positivity::Apart): ε₁ and ε₂ in the paper.
pub(crate) const ABSOLUTE_FLOOR: f64 = 1e-12;

/// Below a law's ceiling, a node leaves this fraction of the room that its cell's average has. A smooth solution
/// never comes so close, and the wave speed at an unlimited node stays near that of the average.
pub(crate) const HEADROOM: f64 = 0.1;

/// For levelling, speeds count as equal if they differ by less than the range of w and c times this many times the
/// density's relative curvature, (|ρ₂| + ρ₁²/ρ₀)/ρ₀. That is the third-order error of ρp, with room to spare.
pub(crate) const TRUNCATION: f64 = 32.0;
/// But by no more than this fraction of that range, so that a first wave is never levelled.
pub(crate) const ROUGHEST: f64 = 0.1;

/// Newton's method stops when θ is within about this fraction of the root.
pub(crate) const ROOT_TOLERANCE: f64 = 1e-8;
pub(crate) const NEWTON_STEPS: usize = 12;
