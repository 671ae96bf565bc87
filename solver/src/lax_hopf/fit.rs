//! A polynomial through every other one of some samples, which the rest put to the test.

/// Samples on an interval.
pub(super) const SAMPLES: usize = 17;
const NODES: usize = SAMPLES.div_ceil(2);

/// Chebyshev's points on an interval, with its ends.
pub(super) fn places([a, b]: [f64; 2]) -> [f64; SAMPLES] {
    let fraction =
        |i: usize| libm::sin(std::f64::consts::FRAC_PI_2 * i as f64 / (SAMPLES - 1) as f64).powi(2);
    std::array::from_fn(|i| if i == SAMPLES - 1 { b } else { (a + (b - a) * fraction(i)).min(b) })
}

pub(super) fn extent(values: [f64; SAMPLES]) -> [f64; 2] {
    values.into_iter().fold([values[0]; 2], |[low, high], value| [low.min(value), high.max(value)])
}

/// `K` quantities as functions of x.
#[derive(Clone)]
pub(super) struct Fit<const K: usize> {
    x: [f64; NODES],
    weights: [f64; NODES],
    values: [[f64; K]; NODES],
    /// The least and the greatest sample of each.
    pub ranges: [[f64; 2]; K],
    /// The largest miss of each at the other samples.
    pub errors: [f64; K],
}

impl<const K: usize> Fit<K> {
    /// The places must rise.
    pub fn new(places: &[f64; SAMPLES], samples: &[[f64; K]; SAMPLES]) -> Self {
        let (x, width): ([f64; NODES], _) =
            (std::array::from_fn(|i| places[2 * i]), places[SAMPLES - 1] - places[0]);
        let weight = |i: usize| (0..NODES).filter(|&j| j != i).map(|j| width / (x[i] - x[j])).product();
        let range = |k: usize| extent(samples.map(|own| own[k]));
        let mut fit = Self {
            x,
            weights: std::array::from_fn(weight),
            values: std::array::from_fn(|i| samples[2 * i]),
            ranges: std::array::from_fn(range),
            errors: [0.0; K],
        };
        (1..SAMPLES).step_by(2).for_each(|i| fit.test(places[i], samples[i]));
        fit
    }

    pub fn test(&mut self, x: f64, sample: [f64; K]) {
        let found = self.at(x);
        (0..K).for_each(|k| self.errors[k] = self.errors[k].max((found[k] - sample[k]).abs()));
    }

    pub fn span(&self) -> [f64; 2] {
        [self.x[0], self.x[NODES - 1]]
    }

    /// Beyond its span it is constant. Noise in the samples cannot take it far from their range.
    pub fn at(&self, x: f64) -> [f64; K] {
        let x = x.clamp(self.x[0], self.x[NODES - 1]);
        let (mut sums, mut total) = ([0.0; K], 0.0);
        for ((node, weight), values) in self.x.iter().zip(self.weights).zip(&self.values) {
            let share = weight / (x - node);
            if share.is_infinite() {
                return *values;
            }
            (0..K).for_each(|k| sums[k] += share * (values[k] - self.values[0][k]));
            total += share;
        }
        std::array::from_fn(|k| {
            let [low, high] = self.ranges[k];
            (self.values[0][k] + sums[k] / total).max(low - 0.1 * (high - low)).min(high + 0.1 * (high - low))
        })
    }
}
