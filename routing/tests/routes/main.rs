//! Routes in the typed DSL: the examples of Akka HTTP's manual, and the faults that routers tend to have.

mod basic;
mod commit;
#[path = "../common/mod.rs"]
mod common;
mod composing;
#[cfg(feature = "cors")]
mod cors;
mod depth;
mod disguises;
mod error_format;
#[cfg(feature = "layer")]
mod layers;
mod logging;
mod many_routes;
mod methods;
mod mount;
mod panics;
mod path_examples;
mod path_pitfalls;
#[cfg(feature = "json")]
mod problem;
mod rejections;
mod standard_answers;
mod support;
mod timeouts;
mod validation;
