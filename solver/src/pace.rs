//! The wave speeds that set a step.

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
