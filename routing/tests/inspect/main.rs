//! Lists, lints, explanations, matched templates and OpenAPI.

mod dead_branches;
mod lint;
mod list;
mod support;
