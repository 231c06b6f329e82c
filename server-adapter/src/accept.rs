//! The accept loop, and the shutdown that follows it.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{sleep, timeout};

use crate::connection;
use crate::link::Shared;
use crate::listener::{Accepted, Listener};
use crate::polling::until;
use crate::registry::{Registry, Stage};
use crate::transport::{Stream, Transport};

/// The pause after a failed `accept` doubles from the first of these to the second.
const FIRST_PAUSE: Duration = Duration::from_millis(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

/// At shutdown, the listener's queue counts as empty after this long without a connection.
const QUEUE_QUIET: Duration = Duration::from_millis(2);
/// How long the listener's queue is emptied for, if connections keep coming.
const QUEUE_TIME: Duration = Duration::from_millis(100);
/// How long aborted connections get to release their sockets.
const ABORT_TIME: Duration = Duration::from_millis(250);

/// Serves `listener` until `signal`, then shuts down.
pub(crate) async fn run(mut listener: impl Listener, shared: Shared, signal: impl Future) -> io::Result<()> {
    let connections = Connections { shared: Arc::new(shared), registry: Arc::default() };
    until(signal, connections.accept_forever(&mut listener)).await;
    connections.registry.enter(Stage::Draining);
    connections.shared.endless.end_all();
    timeout(QUEUE_TIME, connections.accept_queued(&mut listener)).await.ok();
    drop(listener);
    connections.drain().await
}

fn boxed(accepted: Accepted<impl Transport>) -> Accepted<Stream> {
    accepted.map(|stream| Box::new(stream) as _)
}

/// The connections of one server. Dropping it closes them all.
struct Connections {
    shared: Arc<Shared>,
    registry: Arc<Registry>,
}

impl Connections {
    async fn accept_forever(&self, listener: &mut impl Listener) {
        let mut pause = FIRST_PAUSE;
        loop {
            match listener.accept().await {
                Ok(accepted) => {
                    pause = FIRST_PAUSE;
                    self.spawn(boxed(accepted));
                    // A listener that is always ready must not keep the signal from being seen.
                    tokio::task::coop::consume_budget().await;
                }
                Err(error) => {
                    tracing::warn!(%error, ?pause, "cannot accept a connection");
                    sleep(pause).await;
                    pause = LONGEST_PAUSE.min(pause * 2);
                }
            }
        }
    }

    /// Takes the connections that the kernel has completed: their clients may have sent requests,
    /// and closing the listener would reset them.
    async fn accept_queued(&self, listener: &mut impl Listener) {
        while let Ok(Ok(accepted)) = timeout(QUEUE_QUIET, listener.accept()).await {
            self.spawn(boxed(accepted));
            tokio::task::coop::consume_budget().await;
        }
    }

    fn spawn(&self, accepted: Accepted<Stream>) {
        let Some(ticket) = self.registry.admit(accepted.peer(), &self.shared.limits) else {
            tracing::debug!(peer = ?accepted.peer(), "closed a connection far past the limit");
            return;
        };
        tokio::spawn(connection::run(accepted, Arc::clone(&self.shared), ticket));
    }

    async fn drain(&self) -> io::Result<()> {
        let mut all_closed = pin!(self.registry.all_closed());
        let limit = self.shared.limits.shutdown_timeout.unwrap_or(Duration::MAX);
        if timeout(limit, &mut all_closed).await.is_ok() {
            return Ok(());
        }
        let open = self.registry.open_count();
        self.registry.enter(Stage::Aborted);
        timeout(ABORT_TIME, all_closed).await.ok();
        let message = format!("the shutdown timeout of {limit:?} cut off {open} open connection(s)");
        Err(io::Error::new(io::ErrorKind::TimedOut, message))
    }
}

impl Drop for Connections {
    fn drop(&mut self) {
        self.registry.enter(Stage::Aborted);
    }
}
