//! What a type of reply says about its responses.

use super::{Reply, Type};
use http::StatusCode;
use std::borrow::Cow;
use std::hash::{Hash, Hasher};

/// The responses that a reply or a route may give: their statuses, bodies and headers, for OpenAPI.
///
/// Start from a reply that has the right body, and change the rest. Each `with_` method applies to all
/// the responses so far.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::reply::Responses;
///
/// struct Poem(Option<String>);
///
/// impl Reply for Poem {
///     fn into_response(self) -> Response {
///         self.0.map_or(StatusCode::NO_CONTENT.into_response(), Reply::into_response)
///     }
///
///     fn possible_responses() -> Responses {
///         Responses::of::<String>().or(Responses::empty(StatusCode::NO_CONTENT).with_description("No poem today"))
///     }
/// }
/// assert_eq!(Poem(None).into_response().status(), 204);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Responses {
    pub(crate) all: Vec<Possible>,
    /// The `E` of a handler's `Result`.
    pub(crate) error: Option<Type>,
}

/// One response.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Possible {
    pub(crate) status: Status,
    pub(crate) cause: Cause,
    /// The content type, and the type that is written in it.
    pub(crate) content: Option<(&'static str, Type)>,
    pub(crate) description: Option<Cow<'static, str>>,
    /// Names, each with a description.
    pub(crate) headers: Vec<(&'static str, &'static str)>,
}

/// What is known of a status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Status {
    Code(u16),
    /// The first digit.
    Class(u16),
    Any,
}

/// Who writes a response. For all but a reply, the handlers around the branch choose the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "openapi"), allow(dead_code))]
pub(crate) enum Cause {
    Reply,
    Rejection,
    Failure,
    /// A timeout or a panic, which no handler sees.
    Server,
}

impl Responses {
    pub(crate) fn one(status: Status, cause: Cause) -> Self {
        Self {
            all: vec![Possible { status, cause, content: None, description: None, headers: Vec::new() }],
            error: None,
        }
    }

    /// Any response at all.
    pub(crate) fn unknown() -> Self {
        Self::one(Status::Any, Cause::Reply)
    }

    /// A 200 with a value of this type, written as `content_type`.
    pub(crate) fn typed(content_type: &'static str, written: Type) -> Self {
        Self::empty(StatusCode::OK).each(|one| one.content = Some((content_type, written)))
    }

    /// The responses of the reply `R`.
    pub fn of<R: Reply>() -> Self {
        R::possible_responses()
    }

    /// A response without a body.
    pub fn empty(status: StatusCode) -> Self {
        Self::one(Status::Code(status.as_u16()), Cause::Reply)
    }

    /// A 200 with text or bytes of this media type, such as `image/png`.
    pub fn content(media_type: &'static str) -> Self {
        Self::typed(media_type, Type::of::<bytes::Bytes>())
    }

    /// Those of [`get_from_file`](crate::get_from_file), for a handler that picks the file and returns that route.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use pathrail::reply::Responses;
    ///
    /// let route: Route = (path("photos" / int()) & get())
    ///     .handle(|id: i32| -> Route { get_from_file(format!("photos/{id}.jpg")) })
    ///     .responds(Responses::file("image/jpeg"));
    /// ```
    #[cfg(feature = "files")]
    pub fn file(media_type: &'static str) -> Self {
        let refusals = [404, 412, 416].map(|status| Self::one(Status::Code(status), Cause::Rejection));
        let sent = Self::content(media_type).with_statuses([StatusCode::OK, StatusCode::PARTIAL_CONTENT]);
        let parts = Self::content("multipart/byteranges").with_status(StatusCode::PARTIAL_CONTENT);
        refusals.into_iter().fold(sent.or(parts).or(Self::empty(StatusCode::NOT_MODIFIED)), Self::or)
    }

    /// The answer to a rejection or a [`StatusError`](crate::StatusError) of your own, in the route's format for errors.
    pub fn refusal(status: StatusCode) -> Self {
        let by = |cause| Self::one(Status::Code(status.as_u16()), cause);
        by(Cause::Rejection).or(by(Cause::Failure))
    }

    /// These responses, and those of `other`.
    pub fn or(mut self, other: Self) -> Self {
        self.all.extend(other.all);
        Self { error: self.error.or(other.error), ..self }
    }

    /// Sets the status.
    pub fn with_status(self, status: StatusCode) -> Self {
        self.with_statuses([status])
    }

    /// The same bodies under each of `statuses`, as for an error enum.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use pathrail::reply::Responses;
    ///
    /// let errors = Responses::of::<StatusError>().with_statuses([StatusCode::FORBIDDEN, StatusCode::CONFLICT]);
    /// ```
    pub fn with_statuses(self, statuses: impl IntoIterator<Item = StatusCode>) -> Self {
        let under = |status: StatusCode| self.clone().each(|one| one.status = Status::Code(status.as_u16())).all;
        Self { all: statuses.into_iter().flat_map(under).collect(), error: self.error }
    }

    /// Says what the response means. Without it, the description is the status's name.
    pub fn with_description(self, description: impl Into<Cow<'static, str>>) -> Self {
        let description = description.into();
        self.each(|one| one.description = Some(description.clone()))
    }

    /// Adds a header that the response always has.
    ///
    /// ```
    /// use pathrail::http::StatusCode;
    /// use pathrail::reply::Responses;
    ///
    /// let busy = Responses::refusal(StatusCode::TOO_MANY_REQUESTS).with_header("Retry-After", "The seconds to wait");
    /// ```
    pub fn with_header(self, name: &'static str, description: &'static str) -> Self {
        self.each(|one| one.headers.push((name, description)))
    }

    pub(crate) fn each(mut self, change: impl FnMut(&mut Possible)) -> Self {
        self.all.iter_mut().for_each(change);
        self
    }
}

/// [`Responses`] that are worked out only on demand, so that a route built for one request pays nothing.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    responses: fn() -> Responses,
    status: Option<StatusCode>,
    media_type: Option<&'static str>,
}

impl Offer {
    pub(crate) const UNKNOWN: Self = Self::lazy(Responses::unknown);

    pub(crate) const fn lazy(responses: fn() -> Responses) -> Self {
        Self { responses, status: None, media_type: None }
    }

    /// What the type `R` offers.
    pub(crate) fn by<R: Reply>() -> Self {
        Self::lazy(R::possible_responses)
    }

    /// What this very reply offers.
    pub(crate) fn of<R: Reply>(reply: &R) -> Self {
        Self { status: reply.status_of_reply(), ..Self::by::<R>() }
    }

    /// These responses, with this media type in place of `*/*`.
    #[cfg(feature = "files")]
    pub(crate) fn narrowed(self, media_type: &'static str) -> Self {
        Self { media_type: Some(media_type), ..self }
    }

    pub(crate) fn responses(self) -> Responses {
        let responses = self.status.into_iter().fold((self.responses)(), Responses::with_status);
        responses.each(|one| {
            if let (Some((open @ "*/*", _)), Some(media_type)) = (&mut one.content, self.media_type) {
                *open = media_type;
            }
        })
    }
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        self.responses() == other.responses()
    }
}

impl Eq for Offer {}

impl Hash for Offer {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
