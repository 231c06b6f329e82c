//! Values from the context or the application, and checks on them.

mod attribute;
mod extract;
mod validate;

pub use attribute::*;
pub use extract::*;
pub use validate::*;
