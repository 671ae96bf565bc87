//! The values of a case file that can be written in more than one way.

use arz_solver::formula::Program;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use crate::formula::{self, Formula, Names};
use crate::input::yaml::{is_no_break, unquoted};
use crate::limits::FORMULA_STEPS;
use crate::text::excerpt;

/// A number, or a formula.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number or a formula")]
pub enum Expression {
    Number(f64),
    Formula(#[serde(deserialize_with = "with_plain_spaces")] String),
}

impl Expression {
    pub fn text(text: &str) -> Self {
        Self::Formula(text.replace(is_no_break, " "))
    }

    pub fn parse(&self, variables: &[&str], names: Names) -> Result<Formula, String> {
        match self {
            Self::Number(value) if value.is_finite() => Ok(Formula::from(*value)),
            Self::Number(value) => Err(format!("{value} is not a finite number")),
            Self::Formula(text) => formula::parse(text, variables, names),
        }
    }

    /// The value of a formula without variables.
    pub fn number(&self, names: Names) -> Result<f64, String> {
        let value = self.parse(&[], names)?.at(0.0, 0.0);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(format!("it comes to {value}, which is not a finite number"))
        }
    }

    /// The same, for a key that may be infinite. A number in quotes becomes that number.
    pub fn settle(&mut self, names: Names) -> Result<f64, String> {
        if let Self::Formula(text) = self
            && let Some(number) = unquoted(&text.as_str().into()).and_then(|value| value.as_f64())
        {
            *self = Self::Number(number);
        }
        if let Self::Number(value) = self { Ok(*value) } else { self.number(names) }
    }

    /// The names that it uses, among other words.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        formula::words(if let Self::Formula(text) = self { text } else { "" })
    }
}

/// Refuses a formula whose derivatives would be too deep to handle.
pub fn differentiable(formula: Formula) -> Result<Formula, String> {
    match Program::of(&[&formula]).steps().len() {
        0..=FORMULA_STEPS => Ok(formula),
        _ => Err(format!(
            "the formula is too long to differentiate; the limit is {FORMULA_STEPS} numbers and operations"
        )),
    }
}

fn with_plain_spaces<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    Ok(String::deserialize(deserializer)?.replace(is_no_break, " "))
}

/// A whole number, which may be written as 1e6.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "f64")]
#[schemars(with = "usize")]
pub struct Count(pub usize);

impl TryFrom<f64> for Count {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if value >= 0.0 && value.fract() == 0.0 {
            return Ok(Self(value as usize));
        }
        Err(format!("{value} is not a count; give a whole number above 0"))
    }
}

/// The name of a road, junction or probe: the text as typed, even if it looks like a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("type" = ["string", "number", "boolean"]))]
pub struct Name(pub String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if name.is_empty() || name.trim() != name || name.contains(char::is_control) || name.len() > 200 {
            return Err(format!(
                "`{}` cannot be a name; use 1 to 200 bytes on one line, with no space at either end",
                excerpt(&name, 40)
            ));
        }
        Ok(Self(name))
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}
