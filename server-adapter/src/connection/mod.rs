//! The life of one connection: handshake, choice of protocol, requests, close.

mod socket;
mod watchdog;

use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use hyper::server::conn::{http1, http2};
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::time::timeout;

use self::socket::Socket;
pub(crate) use self::socket::{Stream, Transport};
use self::watchdog::{Expired, Watchdog};
use crate::exchange;
use crate::listener::Accepted;
use crate::registry::{Stage, Waiter};
use crate::state::State;

/// How long a connection past the cap has to ask for its 503 and take it.
const REFUSAL_TIME: Duration = Duration::from_secs(2);

/// The size of hyper's own HTTP/1 buffers, which a head has to fit in.
const HTTP1_BUFFER_SIZE: usize = 408 * 1024;

/// Serves a connection until it ends or the server aborts it.
pub(crate) async fn run(accepted: Accepted<Stream>, state: Arc<State>) {
    let peer = accepted.peer();
    let mut serving = pin!(async {
        if state.ticket.is_refused() {
            timeout(REFUSAL_TIME, Box::pin(serve(accepted, &state))).await?
        } else {
            serve(accepted, &state).await
        }
    });
    let mut subscribed = false;
    let outcome = poll_fn(|cx| {
        // A task's waker does not change, so until shutdown one subscription is enough.
        if !subscribed || state.ticket.has_reached(Stage::Draining) {
            subscribed = true;
            state.ticket.subscribe(Waiter::Task, cx.waker());
            if state.ticket.has_reached(Stage::Aborted) {
                return Poll::Ready(Err(socket::aborted()));
            }
        }
        serving.as_mut().poll(cx)
    });
    if let Err(error) = outcome.await {
        tracing::debug!(%error, ?peer, "a connection ended early");
    }
}

async fn serve(accepted: Accepted<Stream>, state: &Arc<State>) -> io::Result<()> {
    let mut watchdog = Watchdog::new(state);
    let stream = watchdog.watch(pin!(accepted.open())).await??;
    let mut socket = Socket::new(stream, Arc::clone(state));
    let detected = watchdog.watch(pin!(socket.starts_with_http2_preface())).await;
    match detected {
        Ok(Ok(true)) => Box::pin(serve_http2(socket, state, watchdog)).await,
        Ok(Ok(false)) => serve_http1(socket, state, watchdog).await,
        Ok(Err(error)) => Err(error),
        Err(expired) => give_up_http1(socket, state, expired).await,
    }
}

async fn serve_http1(socket: Socket, state: &Arc<State>, mut watchdog: Watchdog<'_>) -> io::Result<()> {
    let max_head_size = state.limits().max_head_size;
    let service = service_fn(|request| exchange::answer(request, state));
    let mut connection = http1::Builder::new()
        .header_read_timeout(None)
        .half_close(true)
        .max_header_size(max_head_size)
        .max_buf_size(max_head_size.max(HTTP1_BUFFER_SIZE))
        .serve_connection(TokioIo::new(socket), service)
        .with_upgrades();
    let outcome = watchdog.watch(Pin::new(&mut connection)).await;
    // After an upgrade there are no parts: the application has the socket.
    let Some(parts) = connection.into_parts() else {
        return Ok(());
    };
    let socket = parts.io.into_inner();
    match outcome {
        Ok(ended) => {
            let refused_head = ended.as_ref().is_err_and(hyper::Error::is_parse);
            let unread = refused_head || state.body_unfinished.get() || !parts.read_buf.is_empty();
            socket.close(b"", unread).await;
            ended.map_err(io::Error::other)
        }
        Err(expired) => give_up_http1(socket, state, expired).await,
    }
}

async fn give_up_http1(socket: Socket, state: &State, expired: Expired) -> io::Result<()> {
    match expired {
        Expired::Head(limit) if state.head_begun.get() => {
            socket.close(exchange::head_timeout_response(limit).as_bytes(), true).await;
        }
        Expired::Head(_) | Expired::Idle => socket.close(b"", false).await,
        Expired::Write(_) => {}
    }
    Err(expired.into())
}

async fn serve_http2(mut socket: Socket, state: &Arc<State>, mut watchdog: Watchdog<'_>) -> io::Result<()> {
    state.http2.set(true);
    state.head_begun.set(false);
    let ended = {
        let max_head_size = u32::try_from(state.limits().max_head_size).unwrap_or(u32::MAX);
        let service = service_fn(|request| exchange::answer(request, state));
        let mut connection = http2::Builder::new(TokioExecutor::new())
            .max_header_list_size(max_head_size)
            .serve_connection(TokioIo::new(&mut socket), service);
        let mut going_away = false;
        let mut serving = pin!(poll_fn(|cx| {
            let polled = Pin::new(&mut connection).poll(cx);
            if polled.is_ready() || going_away || !state.is_closing() {
                return polled;
            }
            going_away = true;
            Pin::new(&mut connection).graceful_shutdown();
            Pin::new(&mut connection).poll(cx)
        }));
        loop {
            match watchdog.watch(serving.as_mut()).await {
                Ok(ended) => break ended.map_err(io::Error::other),
                Err(expired @ Expired::Write(_)) => return Err(expired.into()),
                Err(expired) if state.is_closing() => break Err(expired.into()),
                // A GOAWAY comes first, so that a request crossing it can be retried safely.
                Err(_) => state.retired.set(true),
            }
        }
    };
    // A client that is still taking response data out of the kernel's buffers acknowledges it.
    socket.close(b"", state.sends.get() > 0).await;
    ended
}
