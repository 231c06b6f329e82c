//! The predefined matchers and the ways to combine them.

mod combine;
mod custom;
mod literal;
mod number;
mod operators;
#[cfg(feature = "regex")]
mod regex;
mod repeat;
mod segment;
mod template;

pub use custom::{from_nom, from_nom_text};
pub use literal::{IntoMatcher, end, lit, neutral, nothing, one_of, separate_on_slashes, slash, whole_segment};
pub use number::{Integer, double, hex_int, hex_long, hex_number, int, long, number, uuid};
#[cfg(feature = "regex")]
pub use regex::{InvalidRegex, regex};
pub use repeat::Times;
pub use segment::{parsed, remaining, remaining_path, segment, segment_with_suffix, segments};
pub use template::{InvalidTemplate, template};
