//! `1,2,3`: a list in one value.

use super::scalar::{self, MOST_VALUES};
use std::fmt::{self, Display};
use std::ops::{Deref, DerefMut};
use std::str::FromStr;

/// A list that is sent as one value, as in `?ids=1,2,3`.
///
/// It is a type for [`parameter_as`](crate::parameter_as) and its like, and with the feature `form` for a
/// field of a struct. The value is decoded and then split at every comma, so no item can hold one. Items
/// are not trimmed, and there may be 100,000. Empty text is an empty list.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::value::CommaSeparated;
///
/// let route = parameter_as("ids").handle(|ids: CommaSeparated<u32>| format!("{:?}", ids.0));
/// assert_eq!(testkit::get("/?ids=1,2,3").run(&route).text(), "[1, 2, 3]");
/// assert!(testkit::get("/?ids=1,x").run(&route).text().contains("'ids' is malformed: item 2"));
/// ```
#[doc(alias = "CsvSeq", alias = "csv")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CommaSeparated<T>(pub Vec<T>);

impl<T> CommaSeparated<T> {
    fn read<E: Display>(text: &str, item: impl Fn(&str) -> Result<T, E>) -> Result<Self, InvalidList> {
        let items = text.split(',').filter(|_| !text.is_empty()).zip(1..).map(|(text, number)| match number {
            ..=MOST_VALUES => item(text).map_err(|reason| InvalidList(format!("item {number}: {reason}"))),
            _ => Err(InvalidList(format!("it has more than {MOST_VALUES} items"))),
        });
        items.collect::<Result<_, _>>().map(Self)
    }
}

impl<T> Default for CommaSeparated<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Deref for CommaSeparated<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for CommaSeparated<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<T> IntoIterator for CommaSeparated<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<T: FromStr<Err: Display> + 'static> FromStr for CommaSeparated<T> {
    type Err = InvalidList;

    fn from_str(text: &str) -> Result<Self, InvalidList> {
        Self::read(text, scalar::parse)
    }
}

#[cfg(feature = "form")]
impl<'de, T: serde::de::DeserializeOwned> serde::Deserialize<'de> for CommaSeparated<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::read(&String::deserialize(deserializer)?, super::record::read_text).map_err(serde::de::Error::custom)
    }
}

/// The schema is that of the text that is sent: only a parameter can tell a client to join an array by commas.
#[cfg(feature = "openapi")]
impl<T: schemars::JsonSchema> schemars::JsonSchema for CommaSeparated<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> std::borrow::Cow<'static, str> {
        format!("CommaSeparated_{}", T::schema_name()).into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let description = format!("A comma-separated list of {}.", T::schema_name());
        schemars::json_schema!({ "type": "string", "description": description, "x-comma-separated": generator.subschema_for::<T>() })
    }
}

/// Why text is not a [`CommaSeparated`] list.
///
/// ```
/// use pathrail::value::CommaSeparated;
///
/// let error = "1,x".parse::<CommaSeparated<u8>>().unwrap_err();
/// assert_eq!(error.to_string(), "item 2: invalid digit found in string");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidList(String);

impl Display for InvalidList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InvalidList {}
