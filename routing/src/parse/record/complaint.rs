//! The deserializer's error, and a way to hear of those that a type swallows.

use serde::de::{self, Expected, Unexpected};
use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::{self, Display};
use std::mem::discriminant;

/// What a type has against the data.
#[derive(Clone, Debug)]
pub(super) enum Complaint {
    Missing(&'static str),
    /// It wants something other than the text at this address.
    NotText {
        address: usize,
        reason: String,
    },
    /// It wants something other than a number, a boolean or a list.
    NotThatShape(String),
    Other(Cow<'static, str>),
}

/// The address plays no part, because decoded text has another in each reading.
impl PartialEq for Complaint {
    fn eq(&self, other: &Self) -> bool {
        discriminant(self) == discriminant(other) && self.text() == other.text()
    }
}

thread_local! {
    /// The complaints that were made since [`Ear::new`]. serde gives an error's constructor no other context.
    static HEARD: RefCell<Option<Vec<Complaint>>> = const { RefCell::new(None) };
}

/// Collects every complaint that is made on this thread while it lives.
pub(super) struct Ear {
    outer: Option<Vec<Complaint>>,
}

impl Ear {
    pub(super) fn new() -> Self {
        Self { outer: HEARD.replace(Some(Vec::new())) }
    }

    pub(super) fn heard(self) -> Vec<Complaint> {
        HEARD.take().unwrap_or_default()
    }
}

impl Drop for Ear {
    fn drop(&mut self) {
        HEARD.set(self.outer.take());
    }
}

impl Complaint {
    pub(super) fn is_missing(&self) -> bool {
        matches!(self, Self::Missing(_))
    }

    pub(super) fn into_reason(self) -> Cow<'static, str> {
        match self {
            Self::Missing(_) => self.to_string().into(),
            Self::NotText { reason, .. } | Self::NotThatShape(reason) => reason.into(),
            Self::Other(reason) => reason,
        }
    }

    fn text(&self) -> &str {
        match self {
            Self::Missing(name) => name,
            Self::NotText { reason, .. } | Self::NotThatShape(reason) => reason,
            Self::Other(reason) => reason,
        }
    }

    fn made(self) -> Self {
        HEARD.with_borrow_mut(|heard| heard.iter_mut().for_each(|heard| heard.push(self.clone())));
        self
    }
}

impl de::Error for Complaint {
    #[cold]
    fn custom<T: Display>(reason: T) -> Self {
        Self::Other(reason.to_string().into()).made()
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let reason = format!("invalid type: {found}, expected {expected}");
        match found {
            Unexpected::Str(text) => Self::NotText { address: text.as_ptr().addr(), reason }.made(),
            _ => Self::NotThatShape(reason).made(),
        }
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        Self::Missing(name).made()
    }
}

impl Display for Complaint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(name) => write!(f, "missing field `{name}`"),
            _ => f.write_str(self.text()),
        }
    }
}

impl std::error::Error for Complaint {}
