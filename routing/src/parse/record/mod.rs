//! A query or a form as a serde type, by the rules of the single directives.

mod buffered;
mod complaint;
mod entries;
mod text;
mod values;
mod whole;

use super::urlencoded::Pairs;
use complaint::Complaint;
use entries::Entries;
use serde::de::DeserializeOwned;
use std::borrow::Cow;
use std::fmt::Display;
use whole::Reading;

/// Why the pairs do not make the type.
#[derive(Debug)]
pub(crate) enum Fault {
    Missing { name: &'static str },
    Malformed { name: String, reason: Cow<'static, str> },
    Whole { reason: Cow<'static, str> },
    TooMany,
}

/// Reads `pairs` into a `T`.
///
/// Only a failure tells that a field takes no empty value. Then that value is dropped and the type is
/// asked again, which happens at most once for each field of a struct.
#[inline]
pub(crate) fn read<T: DeserializeOwned>(pairs: Pairs<'_>) -> Result<T, Fault> {
    let mut entries = Entries::default();
    entries.fill(pairs)?;
    loop {
        let reading = Reading::new(&entries, None);
        let (result, trace) = (T::deserialize(&reading), reading.trace());
        if trace.buffered {
            return buffered::settle(&mut entries, result, trace);
        }
        match result {
            Ok(record) => return Ok(record),
            Err(complaint) => entries.forgive(complaint, &trace)?,
        }
    }
}

/// Reads a `T` as if `text` were the value of a field.
pub(super) fn read_text<T: DeserializeOwned>(text: &str) -> Result<T, impl Display + use<T>> {
    T::deserialize(text::Text(text.into()))
}

impl From<Complaint> for Fault {
    fn from(complaint: Complaint) -> Self {
        match complaint {
            Complaint::Missing(name) => Self::Missing { name },
            other => Self::Whole { reason: other.into_reason() },
        }
    }
}
