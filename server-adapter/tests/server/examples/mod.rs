//! The examples, over real sockets.

mod files;
mod inside_axum;
mod service;
mod websocket;
