use crate::message::{Reply, Response};
use crate::rejection::{Rejection, Rejections};
use crate::result::{Failure, RouteResult};
use http::response::Parts;
use http::{HeaderMap, StatusCode};
use http_body::Body as _;
use std::future::poll_fn;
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

impl Ended {
    pub(super) fn of(result: RouteResult) -> (Self, Response) {
        match result {
            RouteResult::Complete(response) => (Self::Completed, response),
            RouteResult::Rejected(rejections) => {
                let rejections = rejections.resolve();
                (Self::Rejected(rejections.clone()), RouteResult::Rejected(rejections).seal())
            }
            RouteResult::Failed(failure) => {
                let response = failure.answer().into_response();
                (Self::Failed(failure), response)
            }
        }
    }
}

/// What a route did with a [`TestRequest`](super::TestRequest), and the response that a client would get.
///
/// If the route rejected or failed, the response is that of the standard handlers.
#[derive(Debug)]
pub struct Checked {
    ended: Ended,
    head: Parts,
    body: Vec<u8>,
    template: Option<Arc<str>>,
}

impl Checked {
    pub(super) async fn read(ended: Ended, response: Response, template: Option<Arc<str>>) -> Self {
        let ((head, mut stream), mut body) = (response.into_parts(), Vec::new());
        while let Some(frame) = poll_fn(|cx| Pin::new(&mut stream).poll_frame(cx)).await {
            let frame = frame.unwrap_or_else(|error| panic!("the response's body failed: {error}"));
            body.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
        }
        Self { ended, head, body, template }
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
}
