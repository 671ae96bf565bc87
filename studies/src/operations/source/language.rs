//! How each language spells numbers, calls and functions.

use arz_solver::formula::{Binary, Unary};

use crate::formula::unary_name;

/// A language that [`source`](crate::source) writes. The functions take arrays too, except in C; in Julia, call
/// them with a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// With numpy.
    Python,
    /// Or Octave.
    Matlab,
    /// Julia.
    Julia,
    /// C99, or C++.
    C,
    /// Fortran 95, as a module.
    Fortran,
}

impl Language {
    /// Each one, with its name on the command line.
    pub const ALL: &[(&str, Self)] = &[
        ("python", Self::Python),
        ("matlab", Self::Matlab),
        ("julia", Self::Julia),
        ("c", Self::C),
        ("fortran", Self::Fortran),
    ];

    /// A number that is not negative, in double precision and with every digit.
    pub(super) fn number(self, value: f64) -> String {
        let text = format!("{value:?}");
        match self {
            Self::Fortran if text.contains('e') => text.replace('e', "d"),
            Self::Fortran => text + "d0",
            _ => text,
        }
    }

    /// The sign between two operands, if it has one for this function.
    pub(super) fn operator(self, function: Binary) -> Option<&'static str> {
        Some(match (function, self) {
            (Binary::Add, _) => " + ",
            (Binary::Subtract, _) => " - ",
            (Binary::Multiply, Self::Matlab) => " .* ",
            (Binary::Multiply, _) => "*",
            (Binary::Divide, Self::Matlab) => " ./ ",
            (Binary::Divide, _) => "/",
            (Binary::Power, Self::Python | Self::Fortran) => "**",
            (Binary::Power, Self::Matlab) => " .^ ",
            (Binary::Power, Self::Julia) => "^",
            _ => return None,
        })
    }

    pub(super) fn unary(self, function: Unary, a: &str) -> String {
        match (function, self) {
            (Unary::Step, Self::Python) => format!("np.heaviside({a}, 0.0)"),
            (Unary::Step, Self::Matlab) => format!("double({a} > 0)"),
            (Unary::Step, Self::Julia) => format!("Float64({a} > 0)"),
            (Unary::Step, Self::C) => format!("({a} > 0.0 ? 1.0 : 0.0)"),
            (Unary::Step, Self::Fortran) => format!("merge(1d0, 0d0, {a} > 0d0)"),
            (Unary::Floor, Self::Fortran) => format!("dble(floor({a}))"),
            (Unary::Abs, Self::C) => format!("fabs({a})"),
            (Unary::Asin | Unary::Acos | Unary::Atan, Self::Python) => {
                format!("np.arc{}({a})", &unary_name(function)[1..])
            }
            (_, Self::Python) => format!("np.{}({a})", unary_name(function)),
            _ => format!("{}({a})", unary_name(function)),
        }
    }

    /// A function of two arguments that has no operator.
    pub(super) fn binary(self, function: Binary, a: &str, b: &str) -> String {
        let size = || self.unary(Unary::Abs, b);
        let extreme = if function == Binary::Min { "min" } else { "max" };
        match (function, self) {
            (Binary::Power, _) => format!("pow({a}, {b})"),
            (Binary::Modulo, Self::C) => format!("fmod(fmod({a}, {b}) + {}, {b})", size()),
            (Binary::Modulo, Self::Python) => format!("np.mod({a}, {})", size()),
            (Binary::Modulo, Self::Fortran) => format!("modulo({a}, {})", size()),
            (Binary::Modulo, _) => format!("mod({a}, {})", size()),
            (_, Self::Python) => format!("np.{extreme}imum({a}, {b})"),
            (_, Self::C) => format!("f{extreme}({a}, {b})"),
            _ => format!("{extreme}({a}, {b})"),
        }
    }

    /// A function, from its named intermediate values and its result.
    pub(super) fn function(
        self,
        name: &str,
        arguments: &[&str],
        steps: &[(String, String)],
        result: &str,
    ) -> String {
        let list =
            |each: fn(&str) -> String| arguments.iter().map(|name| each(name)).collect::<Vec<_>>().join(", ");
        let body = |lead: &str, end: &str| -> String {
            steps.iter().map(|(name, value)| format!("    {lead}{name} = {value}{end}\n")).collect()
        };
        let plain = list(str::to_owned);
        match self {
            Self::Python => {
                let typed = list(|name| format!("{name}: Values"));
                format!("\ndef {name}({typed}) -> Values:\n{}    return {result}\n", body("", ""))
            }
            Self::Matlab => {
                format!("function value = {name}({plain})\n{}    value = {result};\nend\n", body("", ";"))
            }
            Self::Julia => format!("function {name}({plain})\n{}    return {result}\nend\n", body("", "")),
            Self::C => {
                let typed = list(|name| format!("double {name}"));
                format!("double {name}({typed}) {{\n{}    return {result};\n}}\n", body("const double ", ";"))
            }
            Self::Fortran => {
                let declare = |row: &[(String, String)]| {
                    format!(
                        "    double precision :: {}\n",
                        row.iter().map(|step| &*step.0).collect::<Vec<_>>().join(", ")
                    )
                };
                format!(
                    "elemental double precision function {name}({plain})\n    double precision, intent(in) :: {plain}\n\
                     {}{}    {name} = {result}\nend function\n",
                    steps.chunks(12).map(declare).collect::<String>(),
                    body("", "")
                )
            }
        }
    }

    /// The whole text, with the notes as a comment.
    pub(super) fn file(self, notes: &[String], functions: &[String]) -> String {
        let (mark, head, foot) = match self {
            Self::Python => (
                "#",
                "from typing import Union\n\nimport numpy as np\n\nValues = Union[float, np.ndarray]\n\n",
                "",
            ),
            Self::Matlab => ("%", "", ""),
            Self::Julia => ("#", "", ""),
            Self::C => ("//", "#include <math.h>\n\n", ""),
            Self::Fortran => ("!", "module manufactured\nimplicit none\ncontains\n\n", "\nend module\n"),
        };
        let comment: String = notes.iter().map(|note| format!("{mark} {note}\n")).collect();
        format!("{comment}\n{head}{}{foot}", functions.join("\n"))
    }
}
