//! Reading a value as the type that its key wants, however it was quoted.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, IntoDeserializer, Visitor};
use serde_yaml::{Error, Value};

use super::tree::{bare, spelling};

/// The number or truth value that a text spells, as in `end_time: "0.5"`.
pub fn unquoted(value: &Value) -> Option<Value> {
    let text = value.as_str()?.trim();
    let number = text.parse().map(Value::Number).ok();
    // YAML takes `007` for text.
    let padded = || text.parse::<f64>().ok().filter(|number| number.is_finite()).map(Value::from);
    number.or_else(padded).or_else(|| text.to_ascii_lowercase().parse().map(Value::Bool).ok())
}

#[derive(Clone, Copy)]
pub struct Reader<'a>(pub &'a Value);

impl<'de> IntoDeserializer<'de, Error> for Reader<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! without_quotes {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            match unquoted(self.0) {
                Some(value) => value.$method(visitor),
                None => bare(self.0).$method(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Sequence(items) => SeqDeserializer::new(items.iter().map(Reader)).deserialize_any(visitor),
            Value::Mapping(entries) => {
                MapDeserializer::new(entries.iter().map(|(key, value)| (Reader(key), Reader(value))))
                    .deserialize_any(visitor)
            }
            scalar => bare(scalar).deserialize_any(visitor),
        }
    }

    without_quotes!(deserialize_bool deserialize_f32 deserialize_f64);
    without_quotes!(deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);
    without_quotes!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match spelling(self.0) {
            Some(text) => visitor.visit_string(text),
            None => self.0.deserialize_str(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_sequence() { self.deserialize_any(visitor) } else { self.0.deserialize_seq(visitor) }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_mapping() { self.deserialize_any(visitor) } else { self.0.deserialize_map(visitor) }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        bare(self.0).deserialize_enum(name, variants, visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any!(char bytes byte_buf unit unit_struct tuple tuple_struct identifier ignored_any);
}
