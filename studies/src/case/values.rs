//! The values of a case file that can be written in more than one way.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use crate::input::yaml::is_no_break;
use crate::text::excerpt;

/// A number, or a formula.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number or a formula")]
pub enum Expression {
    Number(f64),
    Formula(#[serde(deserialize_with = "with_plain_spaces")] String),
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
