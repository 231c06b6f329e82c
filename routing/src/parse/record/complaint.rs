//! The deserializer's error, and a way to hear of those that a type swallows.

use serde::de::{self, Expected, Unexpected};
use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::{self, Display};

/// What a type has against the data.
#[derive(Clone, Debug, PartialEq)]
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
            Self::NotText { reason, .. } | Self::NotThatShape(reason) => f.write_str(reason),
            Self::Other(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Complaint {}
