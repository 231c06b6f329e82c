//! The life of one connection: handshake, choice of protocol, requests, close.
//!
//! This is the edge of the state machine: the socket, the timer and hyper.

mod driver;
mod head_watch;
mod http1;
mod http2;
mod inbox;
mod outbox;
mod ping;
mod socket;

use std::future::poll_fn;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use tokio::time::timeout;

use self::driver::{Driver, Stop};
pub(crate) use self::socket::Socket;
use crate::link::{Link, Shared};
use crate::listener::Accepted;
use crate::machine::Event;
use crate::registry::{Stage, Ticket, Waiter};
use crate::transport::Stream;

const HTTP2_PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

/// How long a connection past a cap has to ask for its refusal and take it.
const REFUSAL_TIME: Duration = Duration::from_secs(2);

/// Serves a connection until it ends or the server aborts it.
pub(crate) async fn run(accepted: Accepted<Stream>, shared: Arc<Shared>, ticket: Ticket) {
    let ticket = Arc::new(ticket);
    let link = Link::new(shared, &accepted, ticket.refusal());
    let mut serving = pin!(async {
        if link.refusal.is_some() {
            timeout(REFUSAL_TIME, Box::pin(serve(accepted, &link, &ticket))).await?
        } else {
            serve(accepted, &link, &ticket).await
        }
    });
    let mut subscribed = false;
    let outcome = poll_fn(|cx| {
        // A task's waker does not change, so until shutdown one subscription is enough.
        if !subscribed || ticket.has_reached(Stage::Draining) {
            subscribed = true;
            ticket.subscribe(Waiter::Task, cx.waker());
            if ticket.has_reached(Stage::Aborted) {
                return Poll::Ready(Err(socket::aborted()));
            } else if ticket.has_reached(Stage::Draining) {
                link.machine().on(Event::Retired);
            }
        }
        serving.as_mut().poll(cx)
    });
    if let Err(error) = outcome.await {
        tracing::debug!(%error, peer = ?link.connection.peer(), "a connection ended early");
    }
}

async fn serve(accepted: Accepted<Stream>, link: &Arc<Link>, ticket: &Arc<Ticket>) -> io::Result<()> {
    let mut driver = Driver::new(link);
    let stream = {
        let mut opening = pin!(accepted.open());
        driver.drive(None, |cx| opening.as_mut().poll(cx)).await??
    };
    let socket = Socket::new(stream, Arc::clone(link), Arc::clone(ticket));
    let mut is_http2 = false;
    let opened = driver.drive(Some(&socket), |cx| {
        socket.poll_head(cx, |start| {
            is_http2 = start.starts_with(HTTP2_PREFACE);
            is_http2 || !HTTP2_PREFACE.starts_with(start)
        })
    });
    match opened.await {
        Ok(true) if is_http2 => Box::pin(http2::serve(&socket, &mut driver)).await,
        Ok(true) => http1::serve(&socket, &mut driver).await,
        Ok(false) => Box::pin(driver.close(&socket, false)).await,
        Err(stop) => Box::pin(http1::give_up(&socket, &mut driver, stop)).await,
    }
}

impl From<Stop> for io::Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failed(error) => error,
            Stop::Expired(expired) => Self::new(io::ErrorKind::TimedOut, expired.to_string()),
            Stop::Park | Stop::GoAway => Self::other("the connection was not being served"),
        }
    }
}
