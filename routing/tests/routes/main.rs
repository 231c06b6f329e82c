//! Routes in the typed DSL: the examples of Akka HTTP's manual, and the faults that routers tend to have.

mod composing;
mod many_routes;
mod methods;
mod panics;
mod path_examples;
mod path_pitfalls;
mod rejections;
mod standard_answers;
mod support;
