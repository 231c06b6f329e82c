//! Lists, lints, explanations, matched templates and OpenAPI.

#[cfg(feature = "openapi")]
mod complete;
mod dead_branches;
mod explain;
mod lint;
mod list;
#[cfg(feature = "openapi")]
#[path = "../common/log.rs"]
mod log;
#[cfg(feature = "openapi")]
mod openapi;
#[cfg(feature = "openapi")]
mod own_errors;
#[path = "../common/property.rs"]
mod property;
mod support;
mod swallowed;
mod template;
