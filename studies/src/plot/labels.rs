//! The key points of an axis, and the text at each.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::{RangedCoordf64, RangedCoordi64};
use plotters::prelude::*;

use super::axis::Scale;
use super::style::text_width;
use crate::text::short;

/// The size of their lettering.
pub const LABEL_SIZE: f64 = 11.0;
/// A logarithmic axis of fewer decades may hold only one of 1, 2 and 5, so it takes evenly spaced values.
const FEWEST_DECADES: f64 = 0.6;
/// Between these decades, a number is no longer in full than as a power of ten.
const PLAIN_DECADES: Range<f64> = -3.5..4.5;
/// A key point that misses an end by this fraction of the axis lies on it but for round-off.
const SLACK: f64 = 1e-9;

/// A linear coordinate for `plotters`, with a text at each key point. It stands in for `with_key_points`,
/// which on floats lacks the formatter that a mesh requires.
pub struct Labels {
    pub range: Range<f64>,
    pub texts: Vec<(f64, String)>,
}

impl Labels {
    /// About `count` round numbers.
    pub fn round(scale: Scale, count: f64) -> Self {
        let values = match scale {
            Scale { log: false, low, high } => evenly_spaced(low, high, count),
            _ if scale.span() < FEWEST_DECADES => {
                evenly_spaced(libm::exp10(scale.low), libm::exp10(scale.high), count - 1.0)
            }
            _ => by_decade(scale, count),
        };
        let texts = values
            .into_iter()
            .filter(|(value, _)| (-SLACK..=1.0 + SLACK).contains(&scale.fraction(*value)))
            .map(|(value, text)| (scale.place(value).clamp(scale.low, scale.high), text.replace('-', "−")));
        Self { range: scale.low..scale.high, texts: texts.collect() }
    }

    /// The width of the widest, in pixels.
    pub fn width(&self) -> f64 {
        self.texts.iter().map(|text| text_width(&text.1, LABEL_SIZE)).fold(0.0, f64::max)
    }
}

impl Ranged for Labels {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(place, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.texts.iter().map(|text| text.0).collect()
        }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Labels {
    fn format_ext(&self, place: &f64) -> String {
        self.texts.iter().find(|text| text.0 == *place).map(|text| text.1.clone()).unwrap_or_default()
    }
}

/// The key points that `plotters` picks among whole numbers, with at most `steps` steps. Among
/// floats it would call the system's `powf`, and find none in a range narrower than 2e-16.
fn key_points(low: f64, high: f64, steps: f64) -> Vec<i64> {
    RangedCoordi64::from(low.floor() as i64..high.ceil() as i64).key_points(steps as usize + 1)
}

fn evenly_spaced(low: f64, high: f64, count: f64) -> Vec<(f64, String)> {
    // The range is some thousands of this power of ten.
    let exponent = libm::log10(high - low).floor() - 3.0;
    let unit = libm::exp10(exponent);
    if !unit.is_normal() {
        return Vec::new();
    }
    // Round steps fall short of the most that are allowed, by about a quarter.
    let points = key_points(low / unit, high / unit, (1.25 * count).max(3.0));
    let step = if let [first, second, ..] = points[..] { second - first } else { 1 };
    let (last_digit, size) = (exponent + f64::from(step.ilog10()), low.abs().max(high.abs()));
    let text = |value: f64| match value {
        _ if (1e-3..1e6).contains(&size) => format!("{value:.*}", (-last_digit).max(0.0) as usize),
        _ if step as f64 * unit > 1e-3 * size => short(value),
        _ => format!("{value:.*e}", (libm::log10(size).floor() - last_digit) as usize),
    };
    points.into_iter().map(|point| point as f64 * unit).map(|value| (value, text(value))).collect()
}

/// Powers of ten, with their doubles and halves if there is room.
fn by_decade(scale: Scale, count: f64) -> Vec<(f64, String)> {
    let roomy = 3.0 * scale.span() <= count + 1.0 || scale.span() < 2.0;
    let mantissas: &[f64] = if roomy { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let plain = PLAIN_DECADES.contains(&scale.low) && PLAIN_DECADES.contains(&scale.high);
    let label = |decade: i64, mantissa: f64| {
        let value = mantissa * libm::exp10(decade as f64);
        let text = match mantissa {
            _ if plain => format!("{value:.*}", (-decade).max(0) as usize),
            1.0 => format!("10{}", superscript(decade)),
            _ => format!("{mantissa}·10{}", superscript(decade)),
        };
        (value, text)
    };
    // Rounding outwards to whole decades adds steps that are not shown.
    let decades = key_points(scale.low, scale.high, count + 3.0).into_iter();
    decades.flat_map(|decade| mantissas.iter().map(move |&mantissa| label(decade, mantissa))).collect()
}

fn superscript(number: i64) -> String {
    let raised: Vec<char> = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().collect();
    number.to_string().chars().map(|c| c.to_digit(10).map_or('⁻', |digit| raised[digit as usize])).collect()
}

#[cfg(test)]
mod tests {
    use super::super::axis::Axis;
    use super::*;

    fn labels(log: bool, range: [f64; 2]) -> Vec<String> {
        let axis = Axis { log, range: Some(range), ..Axis::default() };
        Labels::round(axis.fit(std::iter::empty(), 0.0), 5.0).texts.into_iter().map(|text| text.1).collect()
    }

    #[test]
    fn labels_are_round_and_distinct() {
        assert_eq!(labels(false, [-0.1, 0.3]), ["−0.1", "0.0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(true, [5e-9, 2e-5]), ["10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"]);
        assert_eq!(labels(true, [9.0, 110.0]), ["10", "20", "50", "100"]);
        assert_eq!(labels(false, [2.0, 2.0]), ["1.8", "1.9", "2.0", "2.1", "2.2"]);
        assert_eq!(labels(false, [0.0, 4e-20]), ["0", "1e−20", "2e−20", "3e−20", "4e−20"]);
    }
}
