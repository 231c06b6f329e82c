//! The text fields of a multipart form, for `form_field` and its kin.

use super::fault::Fault;
use super::form::Form;
use super::parts::{Content, Kept, Parts};
use super::reader::{charset_of, is_multipart};
use crate::context::RequestContext;
use crate::directives::body::marshalling::shortened;
use crate::message::charset;
use crate::rejection::{MalformedFormField, Rejection};
use crate::result::{Error, Stop};
use std::borrow::Cow;
use std::task::{Context, Poll, ready};

/// Under a size limit of up to this, the body is buffered, so that every branch can read it in its own way.
const ALWAYS_BUFFERED: u64 = 8 << 20;
/// Under a higher limit, large files are expected, and only a body of up to this size is buffered.
const STILL_BUFFERED: u64 = 1 << 20;

/// The parts that are not files.
pub(in crate::directives) struct TextFields {
    /// As a URL-encoded form in UTF-8, so that both kinds of form are read by the same code.
    /// A value that is not text is a malformed escape, so that only those who ask for it fail.
    encoded: Vec<u8>,
    /// The names of such values, each with the true reason.
    faults: Vec<(Cow<'static, str>, String)>,
}

/// The fields of a request's forms, by the identity of their bodies.
#[derive(Default)]
struct Known(elsa::sync::FrozenMap<usize, Box<TextFields>>);

impl TextFields {
    pub(in crate::directives) fn are_sent(cx: RequestContext<'_>) -> bool {
        is_multipart(cx)
    }

    /// Reads the whole form, once a request.
    pub(in crate::directives) fn poll<'r>(
        cx: RequestContext<'r>,
        task: &mut Context<'_>,
    ) -> Poll<Result<&'r Self, Error>> {
        if Form::begun(cx).is_none() {
            let limit = if cx.size_limit() <= ALWAYS_BUFFERED { cx.size_limit() } else { STILL_BUFFERED };
            match ready!(cx.with_size_limit(limit).poll_body(task)) {
                Err(Error(Stop::Rejection(_))) if limit < cx.size_limit() => {}
                buffered => drop(buffered?),
            }
        }
        let form = Form::of(cx)?;
        ready!(form.poll_end(task))?;
        let known = cx.exchange.memo::<Known>();
        let fields = known.0.insert_with(cx.body_identity(), || Box::new(Self::of(&form.lock())));
        Poll::Ready(form.lock().cover(fields.encoded.len()).map(|()| fields).map_err(Fault::into_error))
    }

    fn of(parts: &Parts) -> Self {
        let texts = || {
            parts.seen.iter().filter_map(|part| match &part.content {
                Content::Kept(Kept::Memory(bytes)) if part.head.file_name.is_none() => Some((&part.head, bytes)),
                _ => None,
            })
        };
        // RFC 7578, section 4.6: this field names the charset of those that name none.
        let default =
            texts().find(|(head, _)| head.name == "_charset_").and_then(|(_, label)| str::from_utf8(label).ok());
        let default = default.filter(|label| label.len() <= 40);
        let mut fields = Self { encoded: Vec::new(), faults: Vec::new() };
        for (head, bytes) in texts() {
            fields.push(&head.name, b'=');
            match charset::decode(bytes, charset_of(head).or(default)) {
                Ok(text) => fields.push(&text, b'&'),
                Err(reason) => {
                    fields.encoded.extend_from_slice(b"%&");
                    fields.faults.push((shortened(head.name.clone()), reason));
                }
            }
        }
        fields
    }

    fn push(&mut self, text: &str, end: u8) {
        self.encoded.reserve(text.len() + 1);
        for byte in text.bytes() {
            match byte {
                b'%' => self.encoded.extend_from_slice(b"%25"),
                b'&' => self.encoded.extend_from_slice(b"%26"),
                b'+' => self.encoded.extend_from_slice(b"%2B"),
                b'=' if end == b'=' => self.encoded.extend_from_slice(b"%3D"),
                _ => self.encoded.push(byte),
            }
        }
        self.encoded.push(end);
    }

    pub(in crate::directives) fn encoded(&self) -> &[u8] {
        &self.encoded
    }

    /// Gives the rejection of a value that is not text its true reason.
    pub(in crate::directives) fn explain(&self, error: Error) -> Error {
        let Stop::Rejection(Rejection::MalformedFormField(field)) = &error.0 else { return error };
        match self.faults.iter().find(|(name, _)| *name == field.name) {
            Some((name, reason)) => Error::reject(MalformedFormField::new(name.clone(), shortened(reason.clone()))),
            None => error,
        }
    }
}
