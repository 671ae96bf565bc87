//! Formulas in x and t.

mod enclosure;
mod landmarks;
mod parse;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Ln,
    Log10,
    Sqrt,
    Abs,
    Floor,
    Step,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Modulo,
}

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

// The functions come from libm, not the system, so that a case means the same on every machine.
impl Unary {
    fn of(self, a: f64) -> f64 {
        match self {
            Self::Negate => -a,
            Self::Sin => libm::sin(a),
            Self::Cos => libm::cos(a),
            Self::Tan => libm::tan(a),
            Self::Asin => libm::asin(a),
            Self::Acos => libm::acos(a),
            Self::Atan => libm::atan(a),
            Self::Sinh => libm::sinh(a),
            Self::Cosh => libm::cosh(a),
            Self::Tanh => libm::tanh(a),
            Self::Exp => libm::exp(a),
            Self::Ln => libm::log(a),
            Self::Log10 => libm::log10(a),
            Self::Sqrt => a.sqrt(),
            Self::Abs => a.abs(),
            Self::Floor => a.floor(),
            Self::Step => {
                if a.is_nan() {
                    a
                } else {
                    f64::from(a > 0.0)
                }
            }
        }
    }
}

impl Binary {
    fn of(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => libm::pow(a, b),
            Self::Min if a < b || a.is_nan() => a,
            Self::Max if a > b || a.is_nan() => a,
            Self::Min | Self::Max => b,
            Self::Modulo => a.rem_euclid(b),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Formula {
    Number(f64),
    X,
    T,
    Unary(Unary, Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
}

impl Formula {
    pub fn at(&self, x: f64, t: f64) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::X => x,
            Self::T => t,
            Self::Unary(function, argument) => function.of(argument.at(x, t)),
            Self::Binary(function, arguments) => function.of(arguments[0].at(x, t), arguments[1].at(x, t)),
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    fn unary(function: Unary, argument: Self) -> Self {
        match argument {
            Self::Number(value) => Self::Number(function.of(value)),
            _ => Self::Unary(function, Box::new(argument)),
        }
    }

    fn binary(function: Binary, left: Self, right: Self) -> Self {
        match (left, right) {
            (Self::Number(a), Self::Number(b)) => Self::Number(function.of(a, b)),
            (left, right) => Self::Binary(function, Box::new([left, right])),
        }
    }
}
