//! The predefined directives, one subject a folder. All that is public here is in the prelude.

mod body;
mod fields;
mod flow;
mod head;
mod paths;
mod response;
mod security;
mod values;

pub use body::*;
pub use fields::*;
pub use flow::*;
pub use head::*;
pub use paths::*;
pub use response::*;
pub use security::*;
pub use values::*;
