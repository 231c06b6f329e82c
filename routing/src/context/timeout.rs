//! The request timeout, in one word.

use std::time::Duration;

/// A time in nanoseconds, or none. Whatever is above five centuries counts as the longest `Duration`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timeout(pub(super) u64);

impl Timeout {
    pub(crate) const NONE: Self = Self(u64::MAX);
    const LONGEST: Self = Self(u64::MAX - 1);

    pub(crate) fn new(duration: Option<Duration>) -> Self {
        duration.map_or(Self::NONE, |duration| Self(duration.as_nanos().min(Self::LONGEST.0.into()) as u64))
    }

    pub(crate) fn duration(self) -> Option<Duration> {
        match self {
            Self::NONE => None,
            Self::LONGEST => Some(Duration::MAX),
            Self(nanos) => Some(Duration::from_nanos(nanos)),
        }
    }
}
