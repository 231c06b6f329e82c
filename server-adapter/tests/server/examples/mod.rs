//! The examples, over real sockets.

#[cfg(feature = "websocket")]
mod browser;
mod inside_axum;
mod layers;
mod service;
mod tower_http;
