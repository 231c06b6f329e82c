//! Runs a request against a route without a socket.
//!
//! ```
//! use pathrail::prelude::*;
//!
//! let route = (path("ping") & get()).complete("pong");
//! assert_eq!(testkit::get("/ping").run(&route).text(), "pong");
//! assert_eq!(testkit::get("/other").run(&route).rejections(), []);
//! assert_eq!(testkit::post("/ping").run(&route).status(), 405);
//! ```
//!
//! When an assertion fails, each [`Checked`] that is still alive prints its
//! [explanation](Checked::explanation): the branches that were tried, and what decided the response.
//!
//! The route runs as it is written: `get` does not answer HEAD, there is no timeout, and a panic
//! reaches the test. To test those, call [`RouteService::respond`](crate::RouteService::respond).

mod block_on;
mod checked;
#[cfg(feature = "openapi-check")]
mod documented;
mod request;
#[cfg(test)]
mod work;

pub use checked::Checked;
pub use request::{TestRequest, delete, get, head, options, patch, post, put, request};
