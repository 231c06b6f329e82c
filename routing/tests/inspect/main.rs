//! Lists, lints, explanations, matched templates and OpenAPI.

mod dead_branches;
mod explain;
mod lint;
mod list;
#[cfg(feature = "openapi")]
mod openapi;
#[path = "../common/property.rs"]
mod property;
mod support;
mod template;
