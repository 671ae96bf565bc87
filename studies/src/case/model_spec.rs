//! The keys of a model, and how a road's own combine with the case's.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::values::Expression;
use crate::text::excerpt;

/// The equations. The pressure law takes gamma and v_ref; or gamma, v_max and rho_max; or a formula.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a model such as {gamma: 2, v_ref: 1}")]
pub struct ModelSpec {
    /// The pressure's exponent, 0 or more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma: Option<f64>,
    /// Above 0: p = (v_ref/gamma) c^kappa rho^gamma, or v_ref ln(rho) for gamma = 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub v_ref: Option<f64>,
    /// At least gamma + 1, which is the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kappa: Option<f64>,
    /// The speed limit: p = v_max (rho/rho_max)^gamma, unless `pressure` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub v_max: Option<Expression>,
    /// The density of a jam. Beside `pressure`, the density at which that is infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rho_max: Option<Expression>,
    /// Any pressure law, as a formula in rho.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pressure: Option<Expression>,
    /// How drivers adapt their speed; `none` by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relaxation: Option<OrNone>,
}

/// The velocity v tends to V(rho), at the rate (V - v)/time.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RelaxationSpec {
    /// Above 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Expression>,
    /// V, as a formula in rho; v_max - p by default. Where it is negative, 0 is used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<Expression>,
}

impl ModelSpec {
    /// Whether its formula for the pressure uses this name.
    pub fn pressure_uses(&self, name: &str) -> bool {
        self.pressure.iter().flat_map(Expression::words).any(|word| word == name)
    }

    pub fn relaxation(&self) -> Option<&RelaxationSpec> {
        self.relaxation.as_ref()?.0.as_ref()
    }

    /// A road's model: its own keys, and those of the case that do not belong to another spelling of the law.
    pub fn over(&self, case: &Self) -> Self {
        let mut case = case.clone();
        let own_number = [("gamma", self.gamma), ("v_ref", self.v_ref)];
        if self.pressure.is_some() {
            case.gamma.take_if(|_| !self.pressure_uses("gamma"));
            case.v_ref.take_if(|_| !self.pressure_uses("v_ref"));
            case.kappa = None;
        } else if own_number.iter().any(|(name, value)| value.is_some() && !case.pressure_uses(name)) {
            case.pressure = None;
        }
        if self.pressure.is_none() && case.pressure.is_none() {
            case.kappa.take_if(|_| self.gamma.is_some());
            case.v_ref.take_if(|_| self.v_max.is_some() || self.rho_max.is_some());
            case.v_max.take_if(|_| self.v_ref.is_some());
            case.rho_max.take_if(|_| self.v_ref.is_some());
        }
        let own = self.clone();
        let relaxation = match (own.relaxation, case.relaxation) {
            (Some(OrNone(Some(own))), Some(OrNone(Some(case)))) => Some(OrNone(Some(RelaxationSpec {
                time: own.time.or(case.time),
                speed: own.speed.or(case.speed),
            }))),
            (own, case) => own.or(case),
        };
        Self {
            gamma: own.gamma.or(case.gamma),
            v_ref: own.v_ref.or(case.v_ref),
            kappa: own.kappa.or(case.kappa),
            v_max: own.v_max.or(case.v_max),
            rho_max: own.rho_max.or(case.rho_max),
            pressure: own.pressure.or(case.pressure),
            relaxation,
        }
    }
}

/// A relaxation, or the word `none`.
#[derive(Clone, Debug)]
pub struct OrNone(Option<RelaxationSpec>);

impl Serialize for OrNone {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Some(relaxation) => relaxation.serialize(serializer),
            None => serializer.serialize_str("none"),
        }
    }
}

impl<'de> Deserialize<'de> for OrNone {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(None))
    }
}

impl<'de> Visitor<'de> for OrNone {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a relaxation such as {time: 60, speed: 1 - rho}, or `none`")
    }

    fn visit_str<E: Error>(self, word: &str) -> Result<Self, E> {
        match word {
            "none" => Ok(self),
            _ => Err(E::invalid_value(Unexpected::Str(&excerpt(word, 40)), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self, A::Error> {
        Ok(Self(Some(Deserialize::deserialize(MapAccessDeserializer::new(map))?)))
    }
}

impl JsonSchema for OrNone {
    fn schema_name() -> Cow<'static, str> {
        "Relaxation".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [{"const": "none"}, generator.subschema_for::<RelaxationSpec>()]})
    }
}
