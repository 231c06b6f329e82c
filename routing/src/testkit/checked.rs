use crate::inspect::Explanation;
use crate::message::Response;
use crate::rejection::{Rejection, Rejections};
use crate::result::Failure;
use http::response::Parts;
use http::{HeaderMap, Method, StatusCode};
use http_body::Body as _;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;

/// How the route ended, before the standard handlers.
#[derive(Debug)]
pub(super) enum Ended {
    Completed,
    Rejected(Rejections),
    Failed(Failure),
    Refused,
}

/// A request that has been routed, and whose response has not been read.
pub(super) struct Routed {
    pub(super) ended: Ended,
    pub(super) response: Response,
    pub(super) template: Option<Arc<str>>,
    pub(super) explanation: Explanation,
}

/// What a route did with a [`TestRequest`](super::TestRequest), and the response that a client would get.
///
/// If the route rejected or failed, the response is that of the standard handlers. If it is dropped
/// by a panic, as by a failed assertion, it prints its [explanation](Self::explanation).
///
/// ```
/// use pathrail::prelude::*;
///
/// let checked = testkit::get("/").run(&post().complete("posted"));
/// assert!(checked.rejected());
/// assert_eq!((checked.status().as_u16(), checked.header("allow")), (405, Some("POST")));
/// ```
#[derive(Debug)]
pub struct Checked {
    /// The request's method and path.
    #[cfg_attr(not(feature = "openapi-check"), allow(dead_code))]
    pub(super) asked: (Method, String),
    ended: Ended,
    head: Parts,
    body: Vec<u8>,
    template: Option<Arc<str>>,
    explanation: Explanation,
}

impl Checked {
    pub(super) async fn read(
        asked: (Method, String),
        Routed { ended, response, template, explanation }: Routed,
    ) -> Self {
        let ((head, mut stream), mut body) = (response.into_parts(), Vec::new());
        while let Some(frame) = poll_fn(|cx| Pin::new(&mut stream).poll_frame(cx)).await {
            let frame = frame.unwrap_or_else(|error| panic!("the response's body failed: {error}"));
            body.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
        }
        Self { asked, ended, head, body, template, explanation }
    }

    /// What happened in this run: the branches that were tried, and what decided the response.
    pub fn explanation(&self) -> &Explanation {
        &self.explanation
    }

    /// Whether the route completed the request itself.
    pub fn handled(&self) -> bool {
        matches!(self.ended, Ended::Completed)
    }

    /// Whether the route rejected the request.
    pub fn rejected(&self) -> bool {
        matches!(self.ended, Ended::Rejected(_))
    }

    /// The rejections, after cancellation. None means "not found".
    ///
    /// # Panics
    /// If the route did not reject.
    #[track_caller]
    pub fn rejections(&self) -> &[Rejection] {
        match &self.ended {
            Ended::Rejected(rejections) => rejections,
            other => panic!("expected rejections, but the request was {other:?} with {}", self.status()),
        }
    }

    /// The error, if the route failed.
    pub fn failure(&self) -> Option<&Failure> {
        if let Ended::Failed(failure) = &self.ended { Some(failure) } else { None }
    }

    /// The template of the branch that answered.
    pub fn matched_template(&self) -> Option<&str> {
        self.template.as_deref()
    }

    /// The response's status.
    pub fn status(&self) -> StatusCode {
        self.head.status
    }

    /// The response's headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.head.headers
    }

    /// The first response header of that name, if there is one and it is text.
    pub fn header(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.headers().get(name)?.as_bytes()).ok()
    }

    /// The response's body.
    pub fn bytes(&self) -> &[u8] {
        &self.body
    }

    /// The response's body as text.
    ///
    /// # Panics
    /// If it is not UTF-8.
    #[track_caller]
    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).expect("the response's body is not UTF-8")
    }

    /// The response's body, read as JSON.
    ///
    /// # Panics
    /// If it is not the JSON of a `T`.
    #[cfg(feature = "json")]
    #[track_caller]
    pub fn json<'body, T: serde::Deserialize<'body>>(&'body self) -> T {
        match serde_json::from_slice(&self.body) {
            Ok(value) => value,
            Err(error) => panic!(
                "the body of this {} is not the expected JSON: {error}\n{:?}",
                self.status(),
                String::from_utf8_lossy(&self.body)
            ),
        }
    }
}

impl Drop for Checked {
    fn drop(&mut self) {
        // Writing it runs matchers again, and a second panic that got out of here would abort the tests.
        if std::thread::panicking()
            && let Ok(text) = catch_unwind(AssertUnwindSafe(|| self.explanation.to_string()))
        {
            eprintln!("\n{text}");
        }
    }
}
