//! The operating system's requests to stop.

use std::future::pending;

/// Waits for Ctrl-C or, on Unix, SIGTERM. Pass it to [`Server::serve_until`](crate::Server::serve_until).
///
/// The signals are caught from the moment of this call, and from then on neither ends the process
/// by itself. A signal that cannot be caught is logged and keeps its usual effect.
///
/// ```no_run
/// use pathrail::prelude::*;
/// use pathrail_hyper::{Server, shutdown_signal};
///
/// # async fn run() -> std::io::Result<()> {
/// let listener = tokio::net::TcpListener::bind("127.0.0.1:8080").await?;
/// Server::new(complete("hello")).serve_until(listener, shutdown_signal()).await
/// # }
/// ```
///
/// # Panics
///
/// Panics outside a tokio runtime.
pub fn shutdown_signal() -> impl Future<Output = ()> + Send + 'static {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};

        let [interrupt, terminate] = [SignalKind::interrupt(), SignalKind::terminate()].map(|kind| {
            let caught = signal(kind);
            or_never(async { caught?.recv().await.ok_or(std::io::ErrorKind::BrokenPipe.into()) })
        });
        async {
            crate::polling::until(interrupt, terminate).await;
        }
    }
    #[cfg(not(unix))]
    or_never(tokio::signal::ctrl_c())
}

async fn or_never(signal: impl Future<Output = std::io::Result<()>>) {
    if let Err(error) = signal.await {
        tracing::error!(%error, "cannot wait for a shutdown signal");
        pending().await
    }
}
