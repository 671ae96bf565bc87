//! The wave speeds that set a step.

use crate::Relaxation;

/// The largest wave speed seen, and the largest α/Δx with the first road that has it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    pub speed: f64,
    pub rate: f64,
    pub road: usize,
}

impl Pace {
    pub const STILL: Self = Self { speed: 0.0, rate: 0.0, road: 0 };

    #[inline]
    pub fn note(&mut self, speed: f64, inverse_dx: f64, road: usize) {
        self.merge(Self { speed, rate: speed * inverse_dx, road });
    }

    /// The pace once relaxation has changed the speeds on a road during the step that this pace allows. `drift`
    /// is the largest |V − v|/Δx there.
    pub fn hastened(self, cfl: f64, relaxation: &Relaxation, drift: f64, road: usize) -> Self {
        Self { rate: self.rate + drift * (cfl / (self.rate * relaxation.time())).min(1.0), road, ..self }
    }

    #[inline]
    pub fn merge(&mut self, other: Self) {
        if other.speed > self.speed {
            self.speed = other.speed;
        }
        if other.rate > self.rate {
            (self.rate, self.road) = (other.rate, other.road);
        }
    }
}
