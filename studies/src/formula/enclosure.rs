//! Interval arithmetic: a range that holds every value of a formula between two times, up to round-off.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Binary, Formula, Node, Unary};

#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    pub low: f64,
    pub high: f64,
    /// Whether a `step`, `floor` or `mod` may switch within it.
    pub may_jump: bool,
}

const ANYTHING: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

fn hull(values: &[f64]) -> [f64; 2] {
    if values.iter().any(|value| value.is_nan()) {
        return ANYTHING;
    }
    values.iter().fold([values[0]; 2], |[low, high], &value| [low.min(value), high.max(value)])
}

/// Whether the interval holds `point` plus some whole number of periods.
fn holds([low, high]: [f64; 2], point: f64, period: f64) -> bool {
    !(((low - point) / period).ceil() > (high - point) / period)
}

/// The range of a function over an interval, and whether it may jump there.
fn unary(function: Unary, a: [f64; 2]) -> ([f64; 2], bool) {
    // An argument's range may be too wide, and reach outside the function's domain.
    let inside = match function {
        Unary::Sqrt | Unary::Ln | Unary::Log10 => a.map(|a| a.max(0.0)),
        Unary::Asin | Unary::Acos => a.map(|a| a.clamp(-1.0, 1.0)),
        _ => a,
    };
    let [low, high] = hull(&inside.map(|a| function.of(a)));
    let range = match function {
        Unary::Sin | Unary::Cos => {
            let crest = if function == Unary::Sin { FRAC_PI_2 } else { 0.0 };
            [
                if holds(a, crest + PI, TAU) { -1.0 } else { low },
                if holds(a, crest, TAU) { 1.0 } else { high },
            ]
        }
        Unary::Tan if holds(a, FRAC_PI_2, PI) => ANYTHING,
        Unary::Abs | Unary::Cosh if a[0] < 0.0 && a[1] > 0.0 => [function.of(0.0), high],
        _ => [low, high],
    };
    (range, matches!(function, Unary::Step | Unary::Floor) && low != high)
}

fn binary(function: Binary, a: [f64; 2], b: [f64; 2]) -> ([f64; 2], bool) {
    let corners = |a: [f64; 2]| hull(&[(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| function.of(a[i], b[j])));
    let whole_exponent = b[0] == b[1] && b[0].fract() == 0.0;
    let range = match function {
        Binary::Divide if b[0] <= 0.0 && b[1] >= 0.0 => ANYTHING,
        Binary::Power if a[0] < 0.0 && b[0] != b[1] => ANYTHING,
        Binary::Power if !whole_exponent => corners(a.map(|a| a.max(0.0))),
        Binary::Power if a[0] <= 0.0 && a[1] >= 0.0 => {
            hull(&[a[0], a[1], -0.0, 0.0].map(|a| function.of(a, b[0])))
        }
        Binary::Modulo => {
            let size = [
                if b[0] * b[1] > 0.0 { b[0].abs().min(b[1].abs()) } else { 0.0 },
                b[0].abs().max(b[1].abs()),
            ];
            let turns = hull(&[(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| a[i].div_euclid(size[j])));
            if turns[0] != turns[1] {
                return ([0.0, size[1]], true);
            }
            corners(a)
        }
        _ => corners(a),
    };
    (range, false)
}

/// Over this interval of its one variable.
pub(super) fn enclose(formula: &Formula, over: [f64; 2]) -> Enclosure {
    let (([low, high], switches), inherited) = match formula.node() {
        Node::Number(value) => (([*value; 2], false), false),
        Node::Variable(_) => ((over, false), false),
        Node::Unary(function, argument) => {
            let a = enclose(argument, over);
            (unary(*function, [a.low, a.high]), a.may_jump)
        }
        Node::Binary(function, a, b) => {
            let [a, b] = [a, b].map(|argument| enclose(argument, over));
            (binary(*function, [a.low, a.high], [b.low, b.high]), a.may_jump || b.may_jump)
        }
    };
    Enclosure { low, high, may_jump: (switches || inherited) && low != high }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::{BINARY, UNARY};
    use super::*;
    use crate::fuzz::seeded;

    fn formulas() -> impl Strategy<Value = String> {
        let leaf =
            prop::sample::select(vec!["t", "t", "(t - 1)", "2", "3", "(-2)", "0.7"]).prop_map(String::from);
        leaf.prop_recursive(3, 12, 2, |inner| {
            let pair = || (inner.clone(), inner.clone());
            prop_oneof![
                (prop::sample::select(&UNARY[..]), inner.clone()).prop_map(|(f, a)| format!("{}({a})", f.0)),
                (prop::sample::select(&BINARY[..]), pair())
                    .prop_map(|(f, (a, b))| format!("{}({a}, {b})", f.0)),
                (prop::sample::select(vec!['+', '-', '*', '/']), pair())
                    .prop_map(|(f, (a, b))| format!("({a} {f} {b})")),
            ]
        })
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn an_enclosure_holds_every_value(text in formulas(), from in -4.0..4.0, width in 0.0..3.0) {
            let formula = crate::formula::parse(&text, &["t"], Default::default()).unwrap();
            let values: Vec<f64> = (0..=50).map(|i| formula.at(0.0, from + width * f64::from(i) / 50.0)).collect();
            let Enclosure { low, high, .. } = enclose(&formula, [from, from + width]);
            // A formula that is not a number somewhere is refused by its samples.
            for value in values.iter().filter(|_| values.iter().all(|value| value.is_finite())) {
                let slack = 1e-9 * (1.0 + value.abs());
                prop_assert!(low - slack <= *value && *value <= high + slack, "{value} is outside {low} to {high}");
            }
        }
    }
}
