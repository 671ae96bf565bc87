//! Axes: their ranges, their ticks, and the frame that they make.

use super::canvas::{Anchor, Area, Canvas, INK, Point, text_width};
use crate::measure::extent;
use crate::text::{excerpt, short};

#[derive(Clone, Default)]
pub struct Axis {
    pub label: String,
    pub log: bool,
    /// Taken from the data if not given.
    pub range: Option<[f64; 2]>,
}

/// An axis whose range is settled.
#[derive(Clone, Copy)]
pub struct Scale {
    /// In decades, if the axis is logarithmic.
    low: f64,
    high: f64,
    log: bool,
}

impl Axis {
    pub fn new(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    /// The scale that holds the values, with a margin of this fraction on each side.
    pub fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let place = |value: f64| if self.log { libm::log10(value) } else { value };
        let [mut low, mut high] =
            self.range.map_or_else(|| extent(values.map(place)), |range| range.map(place));
        if !(low <= high && (high - low).is_finite()) {
            (low, high) = (0.0, 1.0);
        }
        // A constant would otherwise be magnified until its round-off fills the plot.
        let size = if self.log { 1.0 } else { low.abs().max(high.abs()) };
        let pad = match high - low {
            span if span > 1e-7 * size => span * if self.range.is_some() { 0.0 } else { margin },
            _ if size > 0.0 => 0.1 * size,
            _ => 1.0,
        };
        Scale { low: low - pad, high: high + pad, log: self.log }
    }
}

impl Scale {
    /// From 0 at the low end to 1 at the high. A logarithmic axis has no place for a value ≤ 0: NaN.
    pub fn fraction(&self, value: f64) -> f64 {
        let place = if !self.log {
            value
        } else if value > 0.0 {
            libm::log10(value)
        } else {
            f64::NAN
        };
        ((place - self.low) / (self.high - self.low)).clamp(-20.0, 20.0)
    }

    /// About `count` ticks, as fractions with their labels.
    pub fn ticks(&self, count: f64) -> Vec<(f64, String)> {
        let span = self.high - self.low;
        let ticks: Vec<(f64, String)> = if !self.log {
            linear_ticks(self.low, self.high, count)
        } else if span < 0.6 {
            linear_ticks(libm::exp10(self.low), libm::exp10(self.high), count - 1.0)
        } else {
            let stride = (span / (count + 2.0)).ceil() as i32;
            let mantissas: &[f64] =
                if 3.0 * span <= count + 1.0 || span < 2.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades =
                (self.low.floor() as i32..=self.high.ceil() as i32).filter(|decade| decade % stride == 0);
            let plain = self.low > -3.5 && self.high < 4.5;
            let tick = |decade: i32, mantissa: f64| {
                let value = mantissa * libm::exp10(f64::from(decade));
                let factor = if mantissa == 1.0 { String::new() } else { format!("{mantissa}·") };
                (
                    value,
                    if plain {
                        format!("{value:.*}", (-decade).max(0) as usize)
                    } else {
                        format!("{factor}10{}", superscript(decade))
                    },
                )
            };
            decades.flat_map(|decade| mantissas.iter().map(move |&mantissa| tick(decade, mantissa))).collect()
        };
        let placed = ticks.into_iter().map(|(value, label)| (self.fraction(value), label.replace('-', "−")));
        placed.filter(|(fraction, _)| (-1e-9..=1.0 + 1e-9).contains(fraction)).collect()
    }
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn linear_ticks(low: f64, high: f64, count: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / count.max(2.0);
    let decade = libm::log10(rough).floor();
    let multiple = [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * libm::exp10(decade) >= 0.8 * rough);
    let (step, decade) =
        multiple.map_or((libm::exp10(decade + 1.0), decade + 1.0), |m| (m * libm::exp10(decade), decade));
    let size = low.abs().max(high.abs());
    let label = |value: f64| match value {
        _ if (1e-3..1e6).contains(&size) => format!("{:.*}", (-decade).max(0.0) as usize, value + 0.0),
        _ if step > 1e-3 * size => short(value),
        _ => format!("{value:.*e}", (libm::log10(size).floor() - decade) as usize),
    };
    let values = (0..30).map(|index| ((low / step - 1e-9).ceil() + f64::from(index)) * step);
    values.map(|value| (value, label(value))).collect()
}

fn superscript(number: i32) -> String {
    let raised: Vec<char> = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().collect();
    number.to_string().chars().map(|c| c.to_digit(10).map_or('⁻', |digit| raised[digit as usize])).collect()
}

/// A plotting area with its two scales.
pub struct Frame {
    pub area: Area,
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    /// Draws the title, labels, ticks and grid, and returns the frame inside them.
    pub fn draw(
        canvas: &mut Canvas,
        outer: Area,
        title: &str,
        (x, x_label): (Scale, &str),
        (y, y_label): (Scale, &str),
    ) -> Self {
        let y_ticks = y.ticks((outer.height - 70.0) / 38.0);
        let widest = y_ticks.iter().map(|tick| text_width(&tick.1, 11.0)).fold(30.0, f64::max);
        let area = outer.inset(widest + 30.0, if title.is_empty() { 12.0 } else { 26.0 }, 18.0, 42.0);
        let longest = x.ticks(5.0).iter().map(|tick| text_width(&tick.1, 11.0)).fold(28.0, f64::max);
        for (fraction, label) in x.ticks(area.width / (longest + 26.0)) {
            let (at, bottom) = area.at(fraction, 0.0);
            canvas.line(&[(at, area.y), (at, bottom)], "#ebebeb", 0.8, "");
            canvas.line(&[(at, bottom), (at, bottom + 4.0)], INK, 0.8, "");
            canvas.text((at, bottom + 17.0), &label, 11.0, Anchor::Middle);
        }
        for (fraction, label) in y_ticks {
            let (left, at) = area.at(0.0, fraction);
            canvas.line(&[(left, at), (area.right(), at)], "#ebebeb", 0.8, "");
            canvas.line(&[(left - 4.0, at), (left, at)], INK, 0.8, "");
            canvas.text((left - 7.0, at + 4.0), &label, 11.0, Anchor::End);
        }
        canvas.rectangle(area, "none", INK);
        let middle = area.at(0.5, 0.5);
        canvas.text(
            (middle.0, area.y - 8.0),
            &excerpt(title, (area.width / 6.4) as usize),
            12.0,
            Anchor::Middle,
        );
        canvas.text((middle.0, area.bottom() + 34.0), x_label, 12.0, Anchor::Middle);
        canvas.text((outer.x + 16.0, middle.1), y_label, 12.0, Anchor::Upright);
        Self { area, x, y }
    }

    pub fn place(&self, (x, y): Point) -> Point {
        self.area.at(self.x.fraction(x), self.y.fraction(y))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(log: bool, range: [f64; 2]) -> Vec<String> {
        let axis = Axis { log, range: Some(range), ..Axis::default() };
        axis.fit(std::iter::empty(), 0.0).ticks(5.0).into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(labels(false, [-0.1, 0.3]), ["−0.1", "0.0", "0.1", "0.2", "0.3"]);
        assert_eq!(labels(true, [5e-9, 2e-5]), ["10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"]);
        assert_eq!(labels(true, [9.0, 110.0]), ["10", "20", "50", "100"]);
        assert_eq!(labels(false, [2.0, 2.0]), ["1.8", "1.9", "2.0", "2.1", "2.2"]);
    }
}
