//! What the compiler accepts as a handler, and what it says about the rest.

mod handlers;
mod messages;
