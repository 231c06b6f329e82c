//! What the tests of this group share.
#![allow(dead_code, reason = "each feature's tests use a part")]

use futures_util::stream::{self, StreamExt};
use pathrail::prelude::*;
use pathrail::testkit::Checked;
use proptest::test_runner::{Config, RngSeed};
use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

pub fn seeded() -> Config {
    Config { cases: 128, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() }
}

pub fn outcome(checked: &Checked) -> (u16, String) {
    (checked.status().as_u16(), checked.text().to_owned())
}

/// Posts `body` whole and in small pieces, which must all get the same answer.
#[track_caller]
pub fn post_in_pieces(route: &Route, content_type: &str, body: impl AsRef<[u8]>) -> (u16, String) {
    let send = |body: Body| outcome(&testkit::post("/").header("content-type", content_type).body(body).run(route));
    let whole = send(body.as_ref().to_vec().into());
    for size in [1, 2, 3, 7, 64].into_iter().filter(|size| body.as_ref().len() / size < 20_000) {
        assert_eq!(send(crate::common::chunked(&body, size)), whole, "in pieces of {size}");
    }
    whole
}

#[track_caller]
pub fn assert_refused((status, text): (u16, String), expected: u16, cause: &str) {
    assert!(status == expected && text.contains(cause), "expected {expected} with {cause:?}, got {status} {text:?}");
}

/// A body that sends `start` and then nothing, without ending.
pub fn stalled(start: impl Into<Vec<u8>>) -> Body {
    Body::from_stream(stream::iter([Ok::<_, Infallible>(start.into())]).chain(stream::pending()))
}

pub fn poll_once<F: Future + ?Sized>(future: Pin<&mut F>) -> Poll<F::Output> {
    future.poll(&mut Context::from_waker(Waker::noop()))
}

/// The frames that a reply has ready, and the error that follows them.
pub fn ready_frames(reply: impl Reply) -> (Vec<String>, Option<String>) {
    let (mut body, mut frames) = (reply.into_response().into_body(), Vec::new());
    loop {
        match poll_once(std::pin::pin!(body.chunk())) {
            Poll::Ready(Ok(Some(frame))) => frames.push(String::from_utf8(frame.into()).unwrap()),
            Poll::Ready(Err(error)) => return (frames, Some(error.to_string())),
            Poll::Ready(Ok(None)) | Poll::Pending => return (frames, None),
        }
    }
}

/// Answers with the values that it reads, or with the fault after them.
#[cfg(any(feature = "csv", feature = "json-stream"))]
pub fn listing<T>(support: EntityStreamingSupport) -> Route
where
    T: serde::de::DeserializeOwned + serde::Serialize + Send + 'static,
{
    as_source_of::<T>(support).handle(async |mut source: EntitySource<T>| {
        let mut values = Vec::new();
        while let Some(value) = source.try_next().await? {
            values.push(value);
        }
        Ok::<_, Error>(serde_json::to_string(&values)?)
    })
}
