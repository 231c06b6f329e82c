//! The examples, over real sockets.

mod files;
mod inside_axum;
mod layers;
mod service;
mod websocket;
