//! The parts of a request's body, strictly in order.

use super::fault::Fault;
use crate::context::RequestContext;
use crate::directives::body::streamed::{content_type, refusal, take_plain_body, unreadable};
use crate::message::Body;
use crate::message::media_type::{MediaType, parameter};
use crate::parse::multipart::{Event, Parser, PartHead};
use crate::rejection::default;
use crate::result::Error;
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http_body::Body as _;
use std::task::{Context, Poll, ready};

pub(super) const MULTIPART: &str = "multipart/form-data";

pub(super) fn is_multipart(cx: RequestContext<'_>) -> bool {
    let sent = cx.headers().get(CONTENT_TYPE).map_or(&[][..], |value| value.as_bytes().trim_ascii_start());
    sent.split_at_checked(MULTIPART.len()).is_some_and(|(essence, rest)| {
        essence.eq_ignore_ascii_case(MULTIPART.as_bytes())
            && matches!(rest.trim_ascii_start(), [] | [b';', ..])
            && !cx.is_body_empty()
    })
}

pub(super) struct Reader {
    body: Body,
    parser: Parser,
    size_limit: u64,
    /// How many bytes have come.
    received: u64,
    is_buffered: bool,
    fault: Option<Fault>,
}

impl Reader {
    /// Takes the body, if the request's head says that it is a multipart form.
    pub(super) fn open(cx: RequestContext<'_>) -> Result<Self, Error> {
        if !is_multipart(cx) {
            return Err(refusal(cx, &[MULTIPART]));
        }
        let parser = Parser::new(parameter(content_type(cx), "boundary"));
        let parser = parser.map_err(|fault| Fault::from(fault).into_error())?;
        let body = take_plain_body(cx)?;
        Ok(Self {
            is_buffered: body.as_bytes().is_some(),
            body,
            parser,
            size_limit: cx.size_limit(),
            received: 0,
            fault: None,
        })
    }

    /// Whether all of the body is in memory anyway.
    pub(super) fn is_buffered(&self) -> bool {
        self.is_buffered
    }

    /// The least size that the whole body has.
    pub(super) fn least_size(&self) -> u64 {
        self.received.saturating_add(self.body.size_hint().lower())
    }

    /// Skips what is left of the current part, and gives the head of the next.
    pub(super) fn poll_head(&mut self, task: &mut Context<'_>) -> Poll<Result<Option<PartHead>, Fault>> {
        loop {
            match ready!(self.poll_event(task))? {
                Event::Head(head) => return Poll::Ready(Ok(Some(head))),
                Event::End => return Poll::Ready(Ok(None)),
                Event::Content(_) | Event::PartEnd => {}
            }
        }
    }

    /// The next bytes of the current part, or `None` from its end on.
    pub(super) fn poll_content(&mut self, task: &mut Context<'_>) -> Poll<Result<Option<Bytes>, Fault>> {
        if !self.parser.is_in_content() && self.fault.is_none() {
            return Poll::Ready(Ok(None));
        }
        self.poll_event(task).map_ok(|event| if let Event::Content(bytes) = event { Some(bytes) } else { None })
    }

    /// Makes `fault` the answer to every later read, and lets go of the body.
    pub(super) fn fail(&mut self, fault: Fault) -> Fault {
        self.body = Body::empty();
        self.fault.get_or_insert(fault).clone()
    }

    fn poll_event(&mut self, task: &mut Context<'_>) -> Poll<Result<Event, Fault>> {
        self.fault.clone().map_or(Ok(()), Err)?;
        loop {
            if let Some(event) = self.parser.next().map_err(|fault| self.fail(fault.into()))? {
                return Poll::Ready(Ok(event));
            }
            let piece = ready!(self.body.poll_chunk(task)).map_err(|error| match unreadable(error) {
                answer if answer.message() == default::too_large(self.size_limit) => {
                    self.fail(Fault::OverSizeLimit(self.size_limit))
                }
                answer => self.fail(Fault::Refused(answer)),
            })?;
            self.received += piece.as_ref().map_or(0, |piece| piece.len() as u64);
            self.parser.feed(piece);
        }
    }
}

/// The charset that a part is said to be in.
pub(super) fn charset_of(head: &PartHead) -> Option<&str> {
    MediaType::parse(&head.content_type)?.charset()
}
