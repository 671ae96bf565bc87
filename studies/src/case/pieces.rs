//! The keys of a state, and of a list of them along a road or in time.

use std::borrow::Cow;
use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::values::{Count, Expression};
use crate::input::column::Column;
use crate::input::layout::Layout;
use crate::input::yaml::Fault;
use crate::text::excerpt;

/// rho with one of v, w, y and q, or q with v; or a file of them. An end may take less.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a state such as {rho: 0.5, v: 0.2}")]
pub struct StateSpec {
    /// Where this piece ends. The last piece runs to the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<Expression>,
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
    /// The flow, rho times v.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub q: Option<Expression>,
    /// The label that scales the pressure; 1 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub c: Option<Expression>,
    /// A table or arrays with the column x or t and those of a state, relative to the case file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Which time of a file of initial data is read; the last by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// What each column of a file without a header holds, such as [x, rho, v]; `_` skips one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    /// For a quantity, the name of the file's column or array that holds it, such as {rho: r}.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub names: BTreeMap<String, String>,
    /// For a file with matrices: 0 if each row is a time, and 1 if each column is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_axis: Option<Count>,
    /// Whether the end is free during this piece.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub free: bool,
    /// A travelling wave that fills a ring, as the initial state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jamiton: Option<JamitonSpec>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a jamiton such as {sonic: 0.3, lowest: 0.22}")]
pub struct JamitonSpec {
    /// The density at which the first wave family moves with the jamiton.
    pub sonic: Expression,
    /// The density of the traffic that runs into its shock.
    pub lowest: Expression,
}

impl StateSpec {
    /// The quantities that it gives.
    pub fn values(&self) -> impl Iterator<Item = (Column, &Expression)> {
        let all = [&self.rho, &self.v, &self.w, &self.y, &self.q, &self.c];
        Column::OF_STATES.into_iter().zip(all).filter_map(|(column, value)| Some((column, value.as_ref()?)))
    }

    /// How its file is to be read.
    pub fn layout(&self) -> Layout {
        let (names, time_axis) =
            (self.names.clone().into_iter().collect(), self.time_axis.map(|axis| axis.0));
        Layout { columns: self.columns.clone(), names, time_axis, ..Layout::of_case() }
    }

    /// Refuses every key but these.
    pub fn only(&self, keys: &[&str], reason: &str) -> Result<(), Fault> {
        let others = [
            ("until", self.until.is_some()),
            ("file", self.file.is_some()),
            ("time", self.time.is_some()),
            ("columns", !self.columns.is_empty()),
            ("names", !self.names.is_empty()),
            ("time_axis", self.time_axis.is_some()),
            ("free", self.free),
            ("jamiton", self.jamiton.is_some()),
        ];
        let given = others.into_iter().filter(|other| other.1).map(|other| other.0);
        let mut given = given.chain(self.values().map(|(column, _)| column.name()));
        given.find(|key| !keys.contains(key)).map_or(Ok(()), |key| Err(Fault::at(key, reason)))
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
        let piece = |item: Pieces| match item {
            Pieces::Free => Ok(StateSpec { free: true, ..StateSpec::default() }),
            Pieces::One(state) => Ok(*state),
            Pieces::Many(_) => Err(A::Error::custom("a piece cannot be a list")),
        };
        let items = Vec::<Pieces>::deserialize(SeqAccessDeserializer::new(list))?;
        items.into_iter().map(piece).collect::<Result<_, _>>().map(Pieces::Many)
    }
}

impl JsonSchema for Pieces {
    fn schema_name() -> Cow<'static, str> {
        "Pieces".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let state = generator.subschema_for::<StateSpec>();
        let list =
            json_schema!({"type": "array", "items": {"anyOf": [{"const": "free"}, state]}, "minItems": 1});
        json_schema!({"anyOf": [{"const": "free"}, state, list]})
    }
}

/// A junction's limit. A bare number or formula is short for `{q: …}`.
#[derive(Clone, Debug, Serialize)]
pub struct FlowLimit(pub Pieces);

impl<'de> Deserialize<'de> for FlowLimit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LimitVisitor).map(Self)
    }
}

struct LimitVisitor;

fn flow(q: Expression) -> Pieces {
    Pieces::One(Box::new(StateSpec { q: Some(q), ..StateSpec::default() }))
}

impl<'de> Visitor<'de> for LimitVisitor {
    type Value = Pieces;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(
            "a flow as a number or a formula in t, pieces such as [{until: 30, q: 0}, free], or {file: NAME}",
        )
    }

    fn visit_f64<E: Error>(self, q: f64) -> Result<Pieces, E> {
        Ok(flow(Expression::Number(q)))
    }

    fn visit_i64<E: Error>(self, q: i64) -> Result<Pieces, E> {
        self.visit_f64(q as f64)
    }

    fn visit_u64<E: Error>(self, q: u64) -> Result<Pieces, E> {
        self.visit_f64(q as f64)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Pieces, E> {
        Ok(if text == "free" { Pieces::Free } else { flow(Expression::text(text)) })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Pieces, A::Error> {
        PiecesVisitor.visit_map(map)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Pieces, A::Error> {
        PiecesVisitor.visit_seq(list)
    }
}

impl JsonSchema for FlowLimit {
    fn schema_name() -> Cow<'static, str> {
        "FlowLimit".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [generator.subschema_for::<Expression>(), generator.subschema_for::<Pieces>()]})
    }
}
