//! The named values of a query or a form.

mod form_field;
mod parameter;
#[cfg(feature = "form")]
mod record;
pub(super) mod source;

pub use form_field::*;
pub use parameter::*;
#[cfg(feature = "form")]
pub use record::*;
