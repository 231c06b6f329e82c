//! Decoded names and values into a serde type, by the rules of the single directives.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::de::{self, DeserializeOwned, Visitor};
use serde_path_to_error::Segment;
use std::borrow::Cow;

/// What `serde_html_form` says if a field that takes one value has several.
const REPEATED: &str = "unsupported value";

pub(crate) type Pair<'data> = (Cow<'data, str>, Cow<'data, str>);

/// Why the pairs do not make the type.
#[derive(Debug)]
pub(crate) enum Fault {
    Missing { name: String },
    Malformed { name: String, reason: String },
    Whole { reason: String },
}

/// Reads `pairs` into a `T` whose [`field_names`] are `fields`.
///
/// Only a failure tells that a field takes one value, or no empty one. Then the surplus values are
/// dropped and it starts again, which happens at most twice for each field of the struct.
pub(crate) fn read<T: DeserializeOwned>(mut pairs: Vec<Pair<'_>>, fields: Option<&[&str]>) -> Result<T, Fault> {
    loop {
        let (name, reason) = match attempt(&pairs) {
            Err(Fault::Malformed { name, reason }) => (name, reason),
            result => return result,
        };
        let count = pairs.len();
        if fields.is_some_and(|fields| fields.contains(&&*name)) {
            let mut seen = false;
            pairs.retain(|(found, value)| {
                *found != name
                    || if reason == REPEATED { !std::mem::replace(&mut seen, true) } else { !value.is_empty() }
            });
        }
        if pairs.len() == count {
            let reason = if reason == REPEATED { "it must be given only once".to_owned() } else { reason };
            return Err(Fault::Malformed { name, reason });
        }
    }
}

fn attempt<T: DeserializeOwned>(pairs: &[Pair<'_>]) -> Result<T, Fault> {
    const SPECIAL: &AsciiSet = &CONTROLS.add(b'&').add(b'=').add(b'+').add(b'%');
    let mut text = String::new();
    for (name, value) in pairs {
        text.extend(
            utf8_percent_encode(name, SPECIAL).chain(["="]).chain(utf8_percent_encode(value, SPECIAL)).chain(["&"]),
        );
    }
    serde_path_to_error::deserialize(serde_html_form::Deserializer::from_bytes(text.as_bytes())).map_err(|error| {
        let reason = error.inner().to_string();
        let missing = reason.strip_prefix("missing field `").and_then(|rest| rest.strip_suffix('`'));
        match (error.path().iter().next(), missing) {
            (Some(Segment::Map { key }), _) => Fault::Malformed { name: key.clone(), reason },
            (_, Some(name)) => Fault::Missing { name: name.to_owned() },
            _ => Fault::Whole { reason },
        }
    })
}

/// The names that `T` reads if it is a plain struct. A map, or a struct with a flattened field, reads any.
pub(crate) fn field_names<T: DeserializeOwned>() -> Option<&'static [&'static str]> {
    let mut names = None;
    drop(T::deserialize(Probe(&mut names)));
    names
}

/// A deserializer that has no data, and notes what it is asked for.
struct Probe<'names>(&'names mut Option<&'static [&'static str]>);

impl<'de> de::Deserializer<'de> for Probe<'_> {
    type Error = de::value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
        Err(de::Error::custom("a probe has no data"))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Self::Error> {
        *self.0 = Some(fields);
        self.deserialize_any(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Self::Error> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        seq tuple tuple_struct map enum identifier ignored_any
    }
}
