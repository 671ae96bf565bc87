//! The range that an axis shows.

use crate::measure::extent;

/// Values that differ by less than this fraction are one constant: to magnify them would show round-off.
const ROUND_OFF: f64 = 1e-7;
/// Within these magnitudes, no margin overflows and no step between ticks underflows.
const MAGNITUDES: [f64; 2] = [1e-290, 1e290];

#[derive(Clone, Default)]
pub struct Axis {
    pub label: String,
    pub log: bool,
    /// Taken from the data if not given.
    pub range: Option<[f64; 2]>,
}

/// An axis whose range is settled, finite and not empty.
///
/// To `plotters` every axis is linear, and a logarithmic one counts decades. Its own logarithmic coordinate
/// calls the system's `ln`, whose last bit differs between machines.
#[derive(Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub log: bool,
}

impl Axis {
    pub fn new(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    /// The scale that holds the values, with a margin of this fraction on each side.
    pub fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let place = |value: f64| place(value, self.log);
        let [low, high] = self.range.map_or_else(|| extent(values.map(place)), |range| range.map(place));
        let [least, most] = MAGNITUDES;
        let [low, high] = if low <= high && low.is_finite() && high.is_finite() {
            [low, high].map(|end| end.clamp(-most, most))
        } else {
            [0.0, 1.0]
        };
        let size = if self.log { 1.0 } else { low.abs().max(high.abs()) };
        let pad = match high - low {
            _ if size < least => 1.0,
            span if span > ROUND_OFF * size => span * if self.range.is_some() { 0.0 } else { margin },
            _ => 0.1 * size,
        };
        Scale { low: low - pad, high: high + pad, log: self.log }
    }
}

fn place(value: f64, log: bool) -> f64 {
    match value {
        _ if !log => value,
        _ if value > 0.0 => libm::log10(value),
        _ => f64::NAN,
    }
}

impl Scale {
    /// The value's coordinate. A logarithmic axis has no place for a value ≤ 0: NaN.
    pub fn place(&self, value: f64) -> f64 {
        place(value, self.log)
    }

    pub fn span(&self) -> f64 {
        self.high - self.low
    }

    pub fn holds(&self, place: f64) -> bool {
        (self.low..=self.high).contains(&place)
    }

    /// From 0 at the low end to 1 at the high.
    pub fn fraction(&self, value: f64) -> f64 {
        (self.place(value) - self.low) / self.span()
    }
}
