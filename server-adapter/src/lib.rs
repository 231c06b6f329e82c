//! Serves a [`pathrail`] route over HTTP/1.1 and HTTP/2, with hyper and tokio.
//!
//! [`serve`] runs a route with limits that are safe on the internet. [`Server`] changes those
//! limits and shuts down gracefully. Both take any [`Listener`]: TCP, a Unix socket or TLS.
//!
//! ```no_run
//! use pathrail::prelude::*;
//! use tokio::net::TcpListener;
//!
//! #[tokio::main]
//! async fn main() -> std::io::Result<()> {
//!     let route = (path("hello" / segment()) & get()).handle(|name: &str| format!("hello {name}"));
//!     pathrail_hyper::serve(TcpListener::bind("127.0.0.1:8080").await?, route).await
//! }
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `signal` | `shutdown_signal`, which waits for Ctrl-C or SIGTERM |
//! | `rustls` | `TlsListener`, which puts TLS over another listener, and the crates `rustls` and `tokio_rustls` |
//! | `tls-session` | the module `tls`: directives on the TLS session and the client's certificate; it turns on `rustls` |
//! | `websocket` | the module `websocket` |
//! | `full` | all of these |
#![cfg_attr(docsrs, feature(doc_cfg))]

mod accept;
mod connection;
mod endless;
mod exchange;
mod limits;
mod link;
mod listener;
mod machine;
mod polling;
mod registry;
mod server;
#[cfg(feature = "signal")]
mod signal;
#[cfg(feature = "tls-session")]
pub mod tls;
mod transport;
#[cfg(feature = "websocket")]
pub mod websocket;

#[cfg(feature = "rustls")]
pub use listener::TlsListener;
pub use listener::{Accepted, Listener};
pub use server::{Server, serve};
#[cfg(feature = "signal")]
pub use signal::shutdown_signal;
#[cfg(feature = "rustls")]
#[doc(no_inline)]
pub use tokio_rustls::{self, rustls};
