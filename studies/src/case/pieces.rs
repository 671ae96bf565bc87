//! The keys of a state, and of a list of them along a road or in time.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::values::Expression;
use crate::text::excerpt;

/// rho, one of v, w and y, and c; or a file of them.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a state such as {rho: 0.5, v: 0.2}")]
pub struct StateSpec {
    /// Where this piece ends. The last piece runs to the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<f64>,
    /// Density.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rho: Option<Expression>,
    /// Velocity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub v: Option<Expression>,
    /// v + p.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub w: Option<Expression>,
    /// rho times w.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<Expression>,
    /// The label that scales the pressure; 1 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub c: Option<Expression>,
    /// A table with the column x or t and those of a state, relative to the case file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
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
