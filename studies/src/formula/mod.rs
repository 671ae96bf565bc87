//! Formulas as text, and the search for what they do in time.

mod enclosure;
mod landmarks;
mod names;
mod parse;

pub use arz_solver::formula::Formula;
use arz_solver::formula::{Binary, Node, Unary, Variable};

pub use self::landmarks::landmarks;
pub use self::names::{Constants, Names, words};
pub use self::parse::{is_reserved, parse};

const UNARY: [(&str, Unary); 17] = [
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("sinh", Unary::Sinh),
    ("cosh", Unary::Cosh),
    ("tanh", Unary::Tanh),
    ("exp", Unary::Exp),
    ("ln", Unary::Ln),
    ("log", Unary::Ln),
    ("log10", Unary::Log10),
    ("sqrt", Unary::Sqrt),
    ("abs", Unary::Abs),
    ("floor", Unary::Floor),
    ("step", Unary::Step),
];
const BINARY: [(&str, Binary); 4] =
    [("min", Binary::Min), ("max", Binary::Max), ("pow", Binary::Power), ("mod", Binary::Modulo)];

/// The name that most languages share.
pub fn unary_name(function: Unary) -> &'static str {
    UNARY.iter().rfind(|known| known.1 == function).map_or("-", |known| known.0)
}
