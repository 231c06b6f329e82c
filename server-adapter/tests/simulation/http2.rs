//! A client of HTTP/2, which makes all of its calls at the same time and judges what it gets.

use std::future::pending;

use bytes::Bytes;
use futures_util::future::{FutureExt, join_all};
use h2::client::{Builder, ResponseFuture, SendRequest};
use h2::{RecvStream, SendStream};
use http::{HeaderMap, Request};
use tokio::time::{sleep, timeout};

use crate::network::End;
use crate::schedule::{Client, Ending, Framing, Way};
use crate::world::{BODY, CLOSING, CallId, IDLE, LATE, PING, WRITE, World, ms, within};

pub async fn run(world: &World, number: usize, stream: End) {
    let client = &world.schedule.clients[number];
    let (released, orderly) = (stream.released().shared(), stream.orderly());
    let mut builder = Builder::new();
    builder.initial_window_size(client.capacity as u32).initial_connection_window_size(1 << 20);
    let Ok((sender, connection)) = builder.handshake::<_, Bytes>(stream).await else {
        return assert!(world.is_shutting_down(), "no handshake");
    };
    let mut connection = Box::pin(connection);
    let talking = async {
        let driving = (&mut connection).then(|_| pending());
        tokio::select! { biased; () = driving => {}, () = talk(world, number, &sender, released.clone()) => {} }
    };
    if let Ending::Leave(time, way) = client.ending {
        // The streams stay open, so that only the end of the connection can tell the server.
        let mut talking = Box::pin(talking);
        timeout(ms(time), &mut talking).await.ok();
        if way == Way::Vanish {
            // Each of the two waits may begin again once, for a sign of life that came at its start.
            within(4 * PING + LATE, "finding that a client has vanished", released.clone()).await;
        }
        orderly.send_replace(way != Way::Reset);
    } else {
        talking.await;
        orderly.send_replace(true);
    }
    drop(connection);
    within(LATE, "letting go of a client that has left", released).await;
}

async fn talk(world: &World, number: usize, sender: &SendRequest<Bytes>, released: impl Future) {
    let client = &world.schedule.clients[number];
    let calls = (0..client.calls.len()).map(|at| call(world, (number, at), sender.clone()));
    for unread in join_all(calls).await.into_iter().flatten() {
        sleep(WRITE + 2 * LATE).await;
        assert!(read(client, unread).await.is_err(), "a stream that was not read has not been reset");
    }
    if client.ending == Ending::Close {
        return sleep(LATE).await;
    }
    // A closing server waits two seconds for the client to close too.
    within(BODY + IDLE + CLOSING + ms(2000) + 2 * LATE, "closing an idle connection", released).await;
}

/// Makes a call. Returns the response's body if the schedule says not to read it.
async fn call(world: &World, id: CallId, sender: SendRequest<Bytes>) -> Option<RecvStream> {
    let (client, call) = (&world.schedule.clients[id.0], world.call(id));
    sleep(ms(call.pause.unwrap_or(0))).await;
    let leaves = matches!(client.ending, Ending::Leave(..));
    let prefix = if leaves || call.cancel.is_some() { "/untimed" } else { "" };
    let mut request = Request::post(format!("http://test{prefix}/{}/{}", id.0, id.1));
    if call.upload.is_some_and(|upload| upload.framing == Framing::Length) {
        request = request.header("content-length", world.upload(id).len());
    }
    // A request that crosses the server's GOAWAY is refused, and may be made again elsewhere.
    let is_refused = |error: &h2::Error| error.is_go_away() && world.is_shutting_down();
    let sent = async { sender.ready().await?.send_request(request.body(()).unwrap(), call.upload.is_none()) };
    let Ok((response, mut output)) = sent.await else {
        assert!(world.is_shutting_down(), "{id:?}: cannot be sent");
        return None;
    };
    if client.ending == Ending::StopReading && id.1 + 1 == client.calls.len() {
        let response = response.await.inspect_err(|error| assert!(is_refused(error), "{id:?}: {error}"));
        return response.ok().map(http::Response::into_body);
    }
    let exchange = async {
        match tokio::join!(upload(world, id, &mut output), receive(client, response)).1 {
            Ok((status, body)) => {
                world.check_response(id, status, &body);
                if !leaves && call.cancel.is_none() {
                    world.expect_upload(id);
                }
            }
            Err(error) => assert!(call.answer.is_faulty() || is_refused(&error), "{id:?}: {error}"),
        }
        // Dropping a stream resets it, which would discard the end of its upload.
        sleep(if call.stalls() { BODY + LATE } else { LATE }).await;
    };
    timeout(ms(call.cancel.unwrap_or(3_600_000)), exchange).await.ok();
    None
}

async fn upload(world: &World, id: CallId, output: &mut SendStream<Bytes>) -> Result<(), h2::Error> {
    let Some(upload) = world.call(id).upload else { return Ok(()) };
    for piece in world.upload(id).chunks(upload.size).take(upload.pieces - usize::from(upload.stalls)) {
        sleep(ms(upload.gap)).await;
        output.send_data(Bytes::from_static(piece), false)?;
    }
    match upload.framing {
        _ if upload.stalls => Ok(()),
        Framing::Trailers => output.send_trailers(HeaderMap::from_iter([(http::header::ETAG, 1.into())])),
        _ => output.send_data(Bytes::new(), true),
    }
}

async fn receive(client: &Client, response: ResponseFuture) -> Result<(u16, Vec<u8>), h2::Error> {
    let (head, stream) = response.await?.into_parts();
    let body = read(client, stream).await?;
    assert!(head.headers.get("content-length").is_none_or(|length| *length == body.len().to_string()));
    Ok((head.status.as_u16(), body))
}

async fn read(client: &Client, mut stream: RecvStream) -> Result<Vec<u8>, h2::Error> {
    let mut body = Vec::new();
    while let Some(data) = stream.data().await.transpose()? {
        body.extend_from_slice(&data);
        sleep(ms(client.sip * data.len() as u64 / client.capacity as u64)).await;
        stream.flow_control().release_capacity(data.len())?;
    }
    Ok(body)
}
