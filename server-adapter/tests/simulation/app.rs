//! The route, whose handlers do what the schedule says.

use std::io;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream;
use pathrail::prelude::*;

use crate::schedule::{Answer, Reader};
use crate::world::{CallId, World, content};

pub fn route(world: &Arc<World>) -> Route {
    let calls = || {
        let world = Arc::clone(world);
        (path(number::<usize>() / number::<usize>()) & extract_request_context()).handle(
            async move |client: usize, call: usize, cx: RequestContext<'_>| {
                Ok::<_, pathrail::Error>(handle(&world, (client, call), cx.take_body()?).await)
            },
        )
    };
    concat([path("slot").complete("free"), (path_prefix("untimed") & without_request_timeout()).to(calls()), calls()])
}

async fn handle(world: &Arc<World>, id: CallId, mut body: Body) -> Response {
    let (_alive, call) = (world.token(), world.call(id));
    match call.reader {
        Reader::Nobody => {}
        Reader::Handler => match read(body).await {
            Ok(bytes) => world.record_read(id, Some(bytes)),
            Err(error) => return error.downcast::<pathrail::StatusError>().unwrap().into_response(),
        },
        Reader::Task => {
            let world = Arc::clone(world);
            tokio::spawn(async move { world.record_read(id, read(body).await.ok()) });
        }
        Reader::Quitter => drop(tokio::spawn(async move { body.chunk().await.ok() })),
    }
    world.work(call.work).await;
    respond(world, id, call.answer)
}

async fn read(mut body: Body) -> Result<Vec<u8>, pathrail::BoxError> {
    let mut bytes = Vec::new();
    while let Some(chunk) = body.chunk().await? {
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

/// Bytes that count as held until the server lets go of the last of them.
struct Buffer {
    bytes: &'static [u8],
    _alive: Arc<()>,
}

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        self.bytes
    }
}

fn respond(world: &Arc<World>, id: CallId, answer: Answer) -> Response {
    let bytes = Bytes::from_owner(Buffer { bytes: content(id, answer.size()), _alive: world.token() });
    let (body, length_error) = match answer {
        Answer::Whole(_, length_error) => (bytes.into(), length_error),
        Answer::Stream { pieces, size, gap, length_error, fails_at } => {
            let items = stream::unfold((0, Arc::clone(world), bytes), move |(at, world, bytes)| async move {
                if fails_at == Some(at) {
                    return Some((Err(io::Error::other("it broke")), (at, world, bytes)));
                } else if at == pieces {
                    return None;
                } else if at > 0 {
                    world.work(gap).await;
                }
                Some((Ok(bytes.slice(at * size..(at + 1) * size)), (at + 1, world, bytes)))
            });
            (Body::from_stream(items), length_error)
        }
    };
    let mut response = Response::new(body);
    if let Some(error) = length_error {
        response.headers_mut().insert("content-length", answer.size().saturating_add_signed(error).into());
    }
    response
}
