//! The server, tested over real sockets on loopback.

mod accepting;
mod bounds;
mod defaults;
mod event_streams;
#[cfg(feature = "signal")]
mod examples;
mod framing;
mod hostile;
mod hyper_facts;
mod lifecycle;
mod listeners;
mod mounted;
mod responses;
mod route_limits;
mod shutdown;
#[cfg(all(unix, feature = "signal"))]
mod signals;
mod support;
mod table_example;
mod targets;
mod timeout_directives;
mod timeouts;
#[cfg(all(feature = "rustls", feature = "signal"))]
mod tls;
#[cfg(all(feature = "tls-session", feature = "signal"))]
mod tls_session;
mod unread_bodies;
mod upgrades;
#[cfg(feature = "websocket")]
mod websocket;
