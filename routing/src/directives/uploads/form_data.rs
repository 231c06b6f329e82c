//! Every part of a form, in the order in which they come.

use super::fault::Fault;
use super::file_info::FileInfo;
use super::reader::{MULTIPART, Reader};
use crate::directives::body::marshalling::is_about_another_format;
use crate::directives::body::streamed::unreadable;
use crate::dsl::Directive;
use crate::message::{StatusError, Type};
use crate::parse::multipart::PartHead;
use crate::tree::Need;
use bytes::Bytes;
use std::fmt;
use std::future::poll_fn;

/// Extracts a `multipart/form-data` body as a stream of parts, for a form whose names are not known.
///
/// Nothing is kept, in memory or on disk. It rejects as [`entity`](crate::entity) does for what the request's head
/// shows. The body is taken as by [`body_stream`](crate::body_stream), so use it without other directives for forms.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = form_data().handle(async |mut form: FormData| {
///     let mut sizes = String::new();
///     while let Some(mut part) = form.next_part().await? {
///         let mut size = 0;
///         while let Some(chunk) = part.chunk().await? {
///             size += chunk.len();
///         }
///         sizes += &format!("{}={size};", part.name());
///     }
///     Ok::<_, Error>(sizes)
/// });
/// let form = "--b\r\nContent-Disposition: form-data; name=title\r\n\r\nfour\r\n--b--";
/// let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b").body(form);
/// assert_eq!(request.run(&route).text(), "title=4;");
/// ```
#[doc(alias = "Multipart")]
#[track_caller]
pub fn form_data() -> Directive<(FormData,)> {
    Directive::<(FormData,)>::from_filter("form_data", |cx| Ok((FormData(Reader::open(*cx)?),)))
        .needing(Need::Body { media_type: Some(MULTIPART), ty: Type::of::<FormData>() })
        .cancelling("form_data", is_about_another_format)
}

/// The parts of a form, from [`form_data`], which has an example.
pub struct FormData(Reader);

impl FormData {
    /// Skips what is left of the last part, and waits for the next. Gives `None` at the end of the form.
    ///
    /// # Errors
    /// With a 400 if the form is malformed or cut off, and a 413 past a limit.
    pub async fn next_part(&mut self) -> Result<Option<FormPart<'_>>, StatusError> {
        let head = poll_fn(|task| self.0.poll_head(task)).await.map_err(answer)?;
        Ok(head.map(|head| FormPart { head, reader: &mut self.0 }))
    }
}

/// One part of a [`FormData`]: a text field or a file.
#[doc(alias = "BodyPart")]
pub struct FormPart<'form> {
    head: PartHead,
    reader: &'form mut Reader,
}

impl FormPart<'_> {
    /// The name of the form's field.
    pub fn name(&self) -> &str {
        &self.head.name
    }

    /// Its `Content-Type`, as [`FileInfo::content_type`] gives it.
    pub fn content_type(&self) -> &str {
        &self.head.content_type
    }

    /// What the client says of the file, if the part is one.
    pub fn file_info(&self) -> Option<FileInfo> {
        FileInfo::of(&self.head)
    }

    /// Waits for the next bytes of its content, or gives `None` at the end of the part.
    ///
    /// # Errors
    /// As [`FormData::next_part`].
    pub async fn chunk(&mut self) -> Result<Option<Bytes>, StatusError> {
        poll_fn(|task| self.reader.poll_content(task)).await.map_err(answer)
    }
}

fn answer(fault: Fault) -> StatusError {
    unreadable(fault.into_stream_error())
}

impl fmt::Debug for FormData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FormData").finish_non_exhaustive()
    }
}

impl fmt::Debug for FormPart<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FormPart").field(&self.head).finish()
    }
}
