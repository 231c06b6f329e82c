//! The route that the tests serve.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use http::StatusCode;
use http_body::Frame;
use hyper::upgrade::OnUpgrade;
use hyper_util::rt::TokioIo;
use pathrail::prelude::*;
use tokio::sync::watch;
use tokio::time::{Interval, interval};

use super::{pause, soon};

pub fn app() -> Route {
    let request = extract_request_context;
    let file = || http::Response::builder().header("content-length", 1000).body(Body::empty()).unwrap();
    concat([
        path_single_slash().complete("root"),
        (path("hello") & get()).complete("hello"),
        (path("file") & head()).handle(file),
        path("form").to(concat([post().complete("posted"), put().complete("put")])),
        (path("segment" / segment()) & get()).handle(|text: String| text),
        path("forbidden").to(reject(pathrail::rejection::AuthorizationFailed::new())),
        path("status" / number::<u16>()).handle(|code: u16| (StatusCode::from_u16(code).unwrap(), "body")),
        path("bytes" / number::<usize>()).to(get().or(post()).handle(|count: usize| "x".repeat(count))),
        (path("ticks" / number::<usize>()) & get()).handle(|count: usize| Body::new(Ticks::new(count))),
        path("sleep" / number::<u64>()).handle(async |milliseconds: u64| {
            pause(milliseconds).await;
            "slept"
        }),
        path("panic").handle(|| -> String { panic!("secret") }),
        path(lit("panic") / "later").handle(async || -> String {
            pause(1).await;
            panic!("secret")
        }),
        (path("host") & request()).handle(|cx: RequestContext<'_>| cx.headers()["host"].to_str().unwrap().to_owned()),
        (path("connection") & request())
            .handle(|cx: RequestContext<'_>| format!("{} {:?}", cx.connection().scheme(), cx.connection().peer())),
        (path("length") & request())
            .handle(async |cx: RequestContext<'_>| cx.body_bytes().await.map(|body| body.len().to_string())),
        (path("read-then-sleep" / number::<u64>()) & request()).handle(async |time: u64, cx: RequestContext<'_>| {
            cx.body_bytes().await.unwrap();
            pause(time).await;
        }),
        (path("echo") & request()).handle(|cx: RequestContext<'_>| cx.take_body()),
        (path("upgrade") & request())
            .handle(|cx: RequestContext<'_>| echo_after(cx.extensions().get::<OnUpgrade>().unwrap().clone())),
    ])
}

/// [`app`] with `/gate`, whose handlers wait for the test.
pub fn gated_app() -> (Route, Gate) {
    let gate = Gate(watch::Sender::new(false));
    let held = gate.clone();
    (path("gate").handle(async move || held.pass().await).or(app()), gate)
}

fn echo_after(upgrade: OnUpgrade) -> Response {
    tokio::spawn(async {
        let (mut input, mut output) = tokio::io::split(TokioIo::new(upgrade.await.unwrap()));
        tokio::io::copy(&mut input, &mut output).await
    });
    let response = http::Response::builder().status(101).header("connection", "upgrade");
    response.header("upgrade", "echo").body(Body::empty()).unwrap()
}

/// Holds the handlers of `/gate` until it is opened.
#[derive(Clone)]
pub struct Gate(watch::Sender<bool>);

impl Gate {
    pub fn open(&self) {
        self.0.send_replace(true);
    }

    pub async fn wait_for_handlers(&self, count: usize) {
        soon(async {
            while self.0.receiver_count() != count {
                pause(2).await;
            }
        })
        .await;
    }

    pub async fn pass(&self) -> &'static str {
        self.0.subscribe().wait_for(|open| *open).await.unwrap();
        "passed"
    }
}

/// A body of unknown length: a dot every 50 ms.
struct Ticks {
    left: usize,
    interval: Interval,
}

impl Ticks {
    fn new(count: usize) -> Self {
        Self { left: count, interval: interval(Duration::from_millis(50)) }
    }
}

impl http_body::Body for Ticks {
    type Data = Bytes;
    type Error = std::convert::Infallible;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        if self.left == 0 {
            return Poll::Ready(None);
        }
        ready!(self.interval.poll_tick(cx));
        self.left -= 1;
        Poll::Ready(Some(Ok(Frame::data(Bytes::from(".")))))
    }
}
