//! Reading a formula, with the precedence of mathematics: `-x^2` is −(x²), and `2^3^2` is 512.

use std::f64::consts::{E, PI};

use winnow::ascii::{digit0, digit1, multispace0};
use winnow::combinator::{alt, opt, preceded};
use winnow::error::ParserError;
use winnow::token::{one_of, take_while};
use winnow::{Parser, Result};

use super::names::{Names, is_in_name};
use super::{BINARY, Binary, Formula, UNARY, Unary, Variable};
use crate::limits::{FORMULA_DEPTH, FORMULA_LENGTH};
use crate::text::{excerpt, nearest};

const VARIABLES: [(&str, Variable); 4] =
    [("x", Variable::X), ("t", Variable::T), ("rho", Variable::Rho), ("ρ", Variable::Rho)];
const NUMBERS: [(&str, f64); 3] = [("pi", PI), ("π", PI), ("e", E)];

fn functions<'a>() -> impl Iterator<Item = &'a str> {
    UNARY.iter().map(|known| known.0).chain(BINARY.iter().map(|known| known.0))
}

/// Whether a name has a meaning in every case.
pub fn is_reserved(name: &str) -> bool {
    functions()
        .chain(VARIABLES.map(|known| known.0))
        .chain(NUMBERS.map(|known| known.0))
        .any(|own| own == name)
}

/// Parses a formula that may use these variables, among "x", "t" and "rho".
pub fn parse(text: &str, variables: &[&str], names: Names) -> Result<Formula, String> {
    if text.chars().nth(FORMULA_LENGTH).is_some() {
        return Err(format!("the formula is too long; the limit is {FORMULA_LENGTH} characters"));
    }
    let mut rest = text;
    let parsed =
        Grammar { variables, names, depth: 0 }.sum(&mut rest).and_then(|formula| match rest.trim() {
            "" => Ok(formula),
            _ => Err(Fault(Some("expected an operator, as in 2*x".to_owned()))),
        });
    parsed.map_err(|Fault(reason)| {
        let reason = reason.unwrap_or_else(|| "expected a number, a name or a bracket".to_owned());
        let column = text[..text.len() - rest.trim_start().len()].chars().count() + 1;
        format!("in the formula `{}`, at character {column}: {reason}", excerpt(text, 60))
    })
}

/// A failure to parse; one with a reason is final.
#[derive(Debug)]
struct Fault(Option<String>);

impl ParserError<&str> for Fault {
    type Inner = Self;

    fn from_input(_: &&str) -> Self {
        Self(None)
    }

    fn is_backtrack(&self) -> bool {
        self.0.is_none()
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

#[derive(Clone, Copy)]
struct Grammar<'a> {
    variables: &'a [&'a str],
    names: Names<'a>,
    depth: usize,
}

fn symbol<'a>(
    input: &mut &'a str,
    symbols: impl Parser<&'a str, char, Fault>,
) -> Result<Option<char>, Fault> {
    opt(preceded(multispace0, symbols)).parse_next(input)
}

fn expect(input: &mut &str, wanted: char) -> Result<(), Fault> {
    symbol(input, wanted)?.map(|_| ()).ok_or_else(|| Fault(Some(format!("expected `{wanted}`"))))
}

impl Grammar<'_> {
    fn sum(self, input: &mut &str) -> Result<Formula, Fault> {
        let mut sum = self.product(input)?;
        while let Some(sign) = symbol(input, one_of(['+', '-', '−']))? {
            sum = Formula::binary(
                if sign == '+' { Binary::Add } else { Binary::Subtract },
                sum,
                self.product(input)?,
            );
        }
        Ok(sum)
    }

    fn product(self, input: &mut &str) -> Result<Formula, Fault> {
        let mut product = self.signed(input)?;
        while let Some(sign) = symbol(input, one_of(['*', '/']))? {
            let operation = if sign == '*' { Binary::Multiply } else { Binary::Divide };
            product = Formula::binary(operation, product, self.signed(input)?);
        }
        Ok(product)
    }

    /// Every recursion passes through here.
    fn signed(self, input: &mut &str) -> Result<Formula, Fault> {
        if self.depth > FORMULA_DEPTH {
            return Err(Fault(Some(format!("it is nested too deeply; the limit is {FORMULA_DEPTH} levels"))));
        }
        let inner = Self { depth: self.depth + 1, ..self };
        match symbol(input, one_of(['+', '-', '−']))? {
            Some('+') => return inner.signed(input),
            Some(_) => return Ok(Formula::unary(Unary::Negate, inner.signed(input)?)),
            None => {}
        }
        let base = inner.atom(input)?;
        match symbol(input, alt(('^', "**".value('^'))))? {
            Some(_) => Ok(Formula::binary(Binary::Power, base, inner.signed(input)?)),
            None => Ok(base),
        }
    }

    fn atom(self, input: &mut &str) -> Result<Formula, Fault> {
        if symbol(input, '(')?.is_some() {
            let inside = self.sum(input)?;
            return expect(input, ')').map(|()| inside);
        }
        *input = input.trim_start();
        let mantissa = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
        let number = (mantissa, opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1))).take().parse_to();
        if let Some(value) = opt::<_, f64, Fault, _>(number).parse_next(input)? {
            return Ok(Formula::from(value));
        }
        let start = *input;
        let name = take_while::<_, _, Fault>(1.., is_in_name).parse_next(input)?;
        self.named(name, input).unwrap_or_else(|| {
            *input = start;
            Err(Fault(Some(self.unknown(name))))
        })
    }

    fn named(self, name: &str, input: &mut &str) -> Option<Result<Formula, Fault>> {
        let mut argument = |before: char, after: Option<char>| {
            expect(input, before)?;
            let value = self.sum(input)?;
            after.map_or(Ok(()), |after| expect(input, after)).map(|()| value)
        };
        if let Some(&(_, function)) = UNARY.iter().find(|known| known.0 == name) {
            return Some(argument('(', Some(')')).map(|value| Formula::unary(function, value)));
        }
        if let Some(&(_, function)) = BINARY.iter().find(|known| known.0 == name) {
            return Some(
                argument('(', None).and_then(|a| Ok(Formula::binary(function, a, argument(',', Some(')'))?))),
            );
        }
        if self.variables.contains(&if name == "ρ" { "rho" } else { name }) {
            return VARIABLES.iter().find(|known| known.0 == name).map(|known| Ok(known.1.into()));
        }
        let number = NUMBERS.iter().find(|known| known.0 == name).map(|known| known.1);
        number.or_else(|| self.names.value(name)).map(|value| Ok(value.into()))
    }

    fn unknown(self, name: &str) -> String {
        let known = self.variables.iter().copied().chain(self.names.all()).chain(["pi"]).chain(functions());
        let hint = nearest(name, known).map_or(".".to_owned(), |guess| format!("; did you mean `{guess}`?"));
        let variables: String = self.variables.iter().map(|name| format!("{name} and ")).collect();
        format!(
            "`{}` is unknown{hint} Here a formula may depend on {variables}the case's constants",
            excerpt(name, 30)
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::fuzz::{mutated, seeded};

    fn value(text: &str) -> f64 {
        parse(text, &["x", "t"], Names::default()).unwrap().at(3.0, 0.5)
    }

    #[test]
    fn precedence_and_numbers() {
        let texts =
            ["-x^2", "2^3^2", "1e-8", ".5", "2^-1", "1-2-3", "8/4/2", "2**3*t", " max( x , 5. ) ", "--x"];
        assert_eq!(texts.map(value), [-9.0, 512.0, 1e-8, 0.5, 0.5, -4.0, 1.0, 4.0, 5.0, 3.0]);
        assert_eq!(value("cos(pi)"), -1.0);
    }

    #[test]
    fn errors_say_where_and_what() {
        let error = |text| parse(text, &["x"], Names::default()).unwrap_err();
        assert!(error("1 + sinn(x)").contains("character 5: `sinn` is unknown; did you mean `sin`?"));
        assert!(error("lanes*x").contains("`lanes` is unknown. Here"));
        assert!(error("x*t").contains("may depend on x"));
        assert!(error("2x").contains("expected an operator") && error("(x").contains("expected `)`"));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_input_parses_or_is_refused(bytes in mutated("0.5 + 0.1*sin(2*pi*x)^-2 / max(t, 1e-3)")) {
            match parse(&String::from_utf8_lossy(&bytes), &["x", "t"], Names::default()) {
                Ok(formula) => prop_assert_eq!(formula.at(0.3, 0.1).to_bits(), formula.clone().at(0.3, 0.1).to_bits()),
                Err(message) => prop_assert!(message.contains("at character")),
            }
        }
    }
}
