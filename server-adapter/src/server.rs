//! The server's settings, and the two ways to start it.

use std::future::pending;
use std::io;
use std::time::Duration;

use pathrail::RouteService;

use crate::accept;
use crate::endless::Endless;
use crate::limits::Limits;
use crate::link::Shared;
use crate::listener::Listener;

/// Serves `route` on `listener` with the default settings of [`Server`], until the future is dropped.
///
/// ```
/// use pathrail::prelude::*;
/// use tokio::io::{AsyncReadExt, AsyncWriteExt};
/// use tokio::net::{TcpListener, TcpStream};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let listener = TcpListener::bind("127.0.0.1:0").await?;
/// let mut client = TcpStream::connect(listener.local_addr()?).await?;
/// tokio::spawn(pathrail_hyper::serve(listener, path("ping").handle(|| "pong")));
///
/// client.write_all(b"GET /ping HTTP/1.0\r\n\r\n").await?;
/// let mut response = String::new();
/// client.read_to_string(&mut response).await?;
/// assert!(response.ends_with("pong"));
/// # Ok(())
/// # }
/// ```
#[doc(alias = "bind", alias = "newServerAt")]
pub async fn serve(listener: impl Listener, route: impl Into<RouteService>) -> io::Result<()> {
    Server::new(route).serve(listener).await
}

/// A route with the settings to serve it by, over HTTP/1.1 and HTTP/2.
///
/// A timeout takes a [`Duration`], or `None` to turn it off. The head, idle and write timeouts are
/// checked at intervals, so each may be late by a quarter of the shortest of them.
///
/// ```
/// use std::time::Duration;
///
/// use pathrail::prelude::*;
/// use pathrail_hyper::Server;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
/// let stop = tokio::time::sleep(Duration::from_millis(10));
/// let outcome = Server::new(complete("hello"))
///     .request_timeout(Duration::from_secs(5))
///     .idle_timeout(None)
///     .max_connections(500)
///     .serve_until(listener, stop)
///     .await;
/// assert!(outcome.is_ok());
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
#[must_use = "a server does nothing until `serve` or `serve_until` is awaited"]
pub struct Server {
    service: RouteService,
    limits: Limits,
}

impl Server {
    /// A server for `route`, with the default settings. A [`RouteService`] keeps the settings that it has.
    pub fn new(route: impl Into<RouteService>) -> Self {
        Self { service: route.into().timer(tokio::time::sleep), limits: Limits::default() }
    }

    /// How long a client may take over a request's head. The default is 10 seconds.
    ///
    /// For a connection's first request it counts from the accept, and so covers silence and the
    /// TLS handshake. Half a head gets a 408; then the connection is closed.
    pub fn head_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.limits.head_timeout = timeout.into();
        self
    }

    /// How long a connection stays open between requests. The default is 60 seconds.
    pub fn idle_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.limits.idle_timeout = timeout.into();
        self
    }

    /// How long a route waits for the next piece of a request's body. The default is 20 seconds.
    ///
    /// Reading the body then fails with a 408 [`StatusError`](pathrail::StatusError).
    pub fn body_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.limits.upload.timeout = timeout.into();
        self
    }

    /// How long a client may go without taking any of a response that is ready for it, before its
    /// connection is closed or its HTTP/2 stream is reset. The default is 30 seconds.
    pub fn write_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.limits.download.timeout = timeout.into();
        self
    }

    /// The least average rate, in bytes a second, at which a client must send a request's body. The default is 0.
    ///
    /// Only the time that a route waits for the client counts. A client may fall behind this rate by the
    /// [body timeout](Self::body_timeout), or by 30 seconds if that is off. Reading the body then fails with a 408.
    ///
    /// ```
    /// # use pathrail::prelude::*;
    /// let server = pathrail_hyper::Server::new(complete("hello")).min_upload_rate(500);
    /// ```
    pub fn min_upload_rate(mut self, bytes_per_second: u64) -> Self {
        self.limits.upload.rate = bytes_per_second;
        self
    }

    /// The least average rate, in bytes a second, at which a client must take a response. The default is 0.
    ///
    /// Only the time that output waits for the client counts. A client may fall behind this rate by the
    /// [write timeout](Self::write_timeout), or by 30 seconds if that is off, and is then treated as stalled.
    ///
    /// ```
    /// # use pathrail::prelude::*;
    /// let server = pathrail_hyper::Server::new(complete("hello")).min_download_rate(16 * 1024);
    /// ```
    pub fn min_download_rate(mut self, bytes_per_second: u64) -> Self {
        self.limits.download.rate = bytes_per_second;
        self
    }

    /// How long an HTTP/2 client may be silent before it is sent a ping, and then again before its connection is
    /// closed. The default is 30 seconds.
    ///
    /// ```
    /// # use pathrail::prelude::*;
    /// let server = pathrail_hyper::Server::new(complete("hello")).ping_interval(std::time::Duration::from_secs(10));
    /// ```
    #[doc(alias = "keep_alive_interval")]
    pub fn ping_interval(mut self, interval: impl Into<Option<Duration>>) -> Self {
        self.limits.ping_interval = interval.into();
        self
    }

    /// How long a route may take to produce a response's head, before it is dropped and the client
    /// gets a 503. The default is 20 seconds.
    ///
    /// An upload does not use this time up, and the timeout directives change it for one route.
    #[doc(alias = "handler_timeout")]
    pub fn request_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.service = self.service.request_timeout(timeout);
        self
    }

    /// How long [`serve_until`](Self::serve_until) waits for open connections, before it closes
    /// them. The default is 25 seconds.
    pub fn shutdown_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.limits.shutdown_timeout = timeout.into();
        self
    }

    /// How many connections are served at once, upgraded ones included. The default is 10,000.
    ///
    /// One more gets a 503 that names the limit. Keep the process's limit on open files above this.
    pub fn max_connections(mut self, count: usize) -> Self {
        self.limits.max_connections = count;
        self
    }

    /// How many connections one client may have at once. By default there is no such limit, because all the users
    /// of a proxy share its address.
    ///
    /// A client is an IPv4 address or an IPv6 /64 network. One more connection gets a 429 that names the limit.
    /// Connections without a peer address are not counted.
    ///
    /// ```
    /// # use pathrail::prelude::*;
    /// let server = pathrail_hyper::Server::new(complete("hello")).max_connections_per_client(100);
    /// ```
    pub fn max_connections_per_client(mut self, count: usize) -> Self {
        self.limits.max_connections_per_client = Some(count);
        self
    }

    /// The most bytes in a request's target, its query included. The default is 8 KiB.
    ///
    /// A longer one gets a 414. hyper takes none above 65,534 bytes, whatever is set here.
    pub fn max_target_length(mut self, bytes: usize) -> Self {
        self.limits.max_target_length = bytes;
        self
    }

    /// The most bytes in a request's head, its target included. The default is 128 KiB.
    ///
    /// A larger one gets a 431.
    pub fn max_head_size(mut self, bytes: usize) -> Self {
        self.limits.max_head_size = bytes;
        self
    }

    /// Whether `get` also answers HEAD, where the path has no `head` of its own. On by default.
    #[doc(alias = "transparent_head_requests")]
    pub fn head_from_get(mut self, enabled: bool) -> Self {
        self.service = self.service.head_from_get(enabled);
        self
    }

    /// Whether an OPTIONS request that no route takes is answered with the methods that are
    /// allowed, in place of a 405. Off by default.
    pub fn automatic_options(mut self, enabled: bool) -> Self {
        self.service = self.service.automatic_options(enabled);
        self
    }

    /// Serves until the future is dropped, which closes every connection at once.
    ///
    /// It never finishes by itself: a failed `accept` is logged and tried again after a pause.
    pub async fn serve(self, listener: impl Listener) -> io::Result<()> {
        self.serve_until(listener, pending::<()>()).await
    }

    /// Serves until `signal` is ready, then shuts down gracefully.
    ///
    /// The listener is closed, requests that have started are answered, and idle and silent
    /// connections are closed. An `EventStream` ends, and a `WebSocket` closes with 1001. The future
    /// finishes when the last connection has closed, upgraded ones included.
    ///
    /// # Errors
    ///
    /// Fails with [`io::ErrorKind::TimedOut`] if the [shutdown timeout](Self::shutdown_timeout) cut
    /// a connection off.
    #[doc(alias = "with_graceful_shutdown", alias = "terminate")]
    pub async fn serve_until(self, listener: impl Listener, signal: impl Future) -> io::Result<()> {
        let shared = Shared { service: self.service, limits: self.limits, endless: Endless::new() };
        accept::run(listener, shared, signal).await
    }
}
