//! Why a branch did not take a request.
//!
//! A rejection is not an error: the next branch is tried, and only if all of them reject does a
//! [`RejectionHandler`](crate::RejectionHandler) turn the list into a response. An empty list means
//! "not found".
//!
//! ```
//! use pathrail::prelude::*;
//!
//! let route = post().complete("posted");
//! match testkit::get("/").run(&route).rejections() {
//!     [Rejection::UnsupportedMethod(rejection)] => assert_eq!(rejection.supported, "POST"),
//!     other => panic!("{other:?}"),
//! }
//! ```

pub(crate) mod allow;
mod challenge;
mod custom;
pub(crate) mod default;
mod kinds;
mod list;

pub(crate) use allow::Implied;
pub use challenge::Challenge;
pub use custom::{Custom, Reject, RejectionKind};
pub use kinds::*;
pub use list::Rejections;
pub(crate) use list::{Cancel, Mark};
