//! An HTTP/2 connection. Each stream runs in a task of its own.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::rt::Executor;
use hyper::server::conn::http2::Builder;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;

use super::driver::{Driver, Stop};
use super::ping::PingTimer;
use super::socket::Socket;
use crate::exchange;
use crate::link::Link;
use crate::machine::{Event, Expired};

/// How much of one upload may be on its way or unread.
const STREAM_WINDOW: u32 = 256 * 1024;
/// The same for all of a connection's uploads, so 15 that nobody reads yet hold up no other.
const CONNECTION_WINDOW: u32 = 16 * STREAM_WINDOW;

/// hyper adds the interval to the present time, which must not overflow.
const LONGEST_PING_INTERVAL: Duration = Duration::from_secs(365 * 24 * 60 * 60);

pub(super) async fn serve(socket: &Socket, driver: &mut Driver<'_>) -> io::Result<()> {
    let link = driver.link;
    link.machine().on(Event::ChoseHttp2);
    let ping_interval = link.limits().ping_interval.map(|interval| interval.min(LONGEST_PING_INTERVAL));
    let mut connection = Builder::new(Streams(Arc::clone(link)))
        .max_header_list_size(u32::try_from(link.limits().max_head_size).unwrap_or(u32::MAX))
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .timer(PingTimer(socket.pulse()))
        .keep_alive_interval(ping_interval)
        .keep_alive_timeout(ping_interval.unwrap_or_default())
        .serve_connection(TokioIo::new(socket.clone()), service_fn(|request| exchange::answer(request, link)));
    let ended = loop {
        match driver.drive(Some(socket), |cx| Pin::new(&mut connection).poll(cx)).await {
            Ok(ended) => break ended.map_err(io::Error::other),
            Err(Stop::GoAway) => Pin::new(&mut connection).graceful_shutdown(),
            Err(stop @ (Stop::Failed(_) | Stop::Expired(Expired::Write))) => return Err(stop.into()),
            Err(stop) => break Err(stop.into()),
        }
    };
    drop(connection);
    driver.close(socket, false).await?;
    ended
}

/// Spawns a stream's task, which hyper asks for right after it has begun the exchange.
///
/// hyper does not poll a body while the client's window is shut, so only ending the task can reset the stream.
#[derive(Clone)]
struct Streams(Arc<Link>);

impl<Task: Future<Output = ()> + Send + 'static> Executor<Task> for Streams {
    fn execute(&self, task: Task) {
        let task = tokio::spawn(task).abort_handle();
        self.0.machine().assign(task);
    }
}
