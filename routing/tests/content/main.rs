//! What a response's content goes through: codings, conditions and ranges; and content from files.

#[path = "../common/mod.rs"]
mod common;

mod codings;
mod conditions;
mod confinement;
mod encoding;
mod files;
mod folders;
mod ranges;
mod support;
#[cfg(feature = "full")]
mod together;
