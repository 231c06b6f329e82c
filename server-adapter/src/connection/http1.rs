//! An HTTP/1 connection. hyper has it while requests come, and gives it back when they pause.

use std::io;
use std::pin::Pin;
use std::time::Duration;

use hyper::server::conn::http1::Builder;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;

use super::driver::{Driver, Stop};
use super::head_watch::HeadWatch;
use super::socket::Socket;
use crate::exchange;
use crate::machine::{Event, Expired};

/// The size of hyper's own buffers, which a head has to fit in.
const BUFFER_SIZE: usize = 408 * 1024;

pub(super) async fn serve(socket: &Socket, driver: &mut Driver<'_>) -> io::Result<()> {
    let ended = loop {
        match Box::pin(run_hyper(socket, driver)).await {
            Err(Stop::Park) => driver.link.machine().on(Event::Parked),
            ended => break ended,
        }
        match driver.drive(Some(socket), |cx| socket.poll_head(cx, |_| true)).await {
            Ok(true) => {}
            Ok(false) => break Ok(Ok(())),
            Err(stop) => break Err(stop),
        }
    };
    // Boxed, as hyper is, so that a parked connection pays for neither.
    Box::pin(async move {
        match ended {
            Ok(Ok(())) if driver.link.is_upgraded() => Ok(()),
            Ok(Ok(())) => driver.close(socket, false).await,
            Ok(Err(error)) => {
                break_off(socket, driver, error.is_parse()).await?;
                Err(io::Error::other(error))
            }
            Err(stop) => give_up(socket, driver, stop).await,
        }
    })
    .await
}

/// Lets hyper serve requests. Whatever it has read and not used goes back to the socket.
async fn run_hyper(socket: &Socket, driver: &mut Driver<'_>) -> Result<hyper::Result<()>, Stop> {
    let link = driver.link;
    let max_head_size = link.limits().max_head_size;
    let mut connection = Builder::new()
        .timer(HeadWatch::new(link))
        .header_read_timeout(Duration::ZERO)
        // hyper's own watch for a client that leaves costs a new read buffer for each request.
        .half_close(true)
        .max_header_size(max_head_size)
        .max_buf_size(max_head_size.max(BUFFER_SIZE))
        .serve_connection(TokioIo::new(socket.clone()), service_fn(|request| exchange::answer(request, link)))
        .with_upgrades();
    let outcome = driver.drive(Some(socket), |cx| Pin::new(&mut connection).poll(cx)).await;
    // After an upgrade there are no parts: the application has the socket.
    if let Some(parts) = connection.into_parts() {
        socket.take_back(&parts.read_buf);
    }
    outcome
}

/// Ends a connection that may be in the middle of a response, after the responses that are complete.
async fn break_off(socket: &Socket, driver: &mut Driver<'_>, expect_input: bool) -> io::Result<()> {
    let would_look_whole = driver.link.machine().close_ends_response();
    if would_look_whole { driver.flush(socket, false).await } else { driver.close(socket, expect_input).await }
}

pub(super) async fn give_up(socket: &Socket, driver: &mut Driver<'_>, stop: Stop) -> io::Result<()> {
    match stop {
        Stop::Expired(Expired::Head(limit)) => {
            socket.queue(exchange::head_timeout_response(limit).as_bytes());
            driver.close(socket, true).await?;
        }
        Stop::Expired(Expired::Idle | Expired::Upload) => driver.close(socket, false).await?,
        _ => {}
    }
    Err(stop.into())
}
