//! The values of a case file that can be written in more than one way.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::spec::StateSpec;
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

/// What a road holds at the start, or what lies beyond its end.
#[derive(Clone, Debug)]
pub enum Pieces {
    Free,
    One(Box<StateSpec>),
    Many(Vec<StateSpec>),
}

impl Serialize for Pieces {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Free => serializer.serialize_str("free"),
            Self::One(state) => state.serialize(serializer),
            Self::Many(states) => states.serialize(serializer),
        }
    }
}

// Written out, since a derived untagged enum would hide which key of a state is wrong.
impl<'de> Deserialize<'de> for Pieces {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(PiecesVisitor)
    }
}

struct PiecesVisitor;

impl<'de> Visitor<'de> for PiecesVisitor {
    type Value = Pieces;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a state such as {rho: 0.5, v: 0.2}, a list of them, {file: NAME}, or at an end `free`")
    }

    fn visit_str<E: Error>(self, word: &str) -> Result<Pieces, E> {
        match word {
            "free" => Ok(Pieces::Free),
            "periodic" => Err(E::custom("to join the ends, write `periodic: true` on the road")),
            _ => Err(E::invalid_value(serde::de::Unexpected::Str(&excerpt(word, 40)), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Pieces, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(map)).map(Pieces::One)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Pieces, A::Error> {
        Deserialize::deserialize(SeqAccessDeserializer::new(list)).map(Pieces::Many)
    }
}

impl JsonSchema for Pieces {
    fn schema_name() -> Cow<'static, str> {
        "Pieces".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let state = generator.subschema_for::<StateSpec>();
        json_schema!({"anyOf": [{"const": "free"}, state, {"type": "array", "items": state, "minItems": 1}]})
    }
}
