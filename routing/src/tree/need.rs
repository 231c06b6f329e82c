//! What a directive requires of a request or does to it, for route lists, lints and OpenAPI.

use crate::message::{Offer, Responses, Type};
use std::borrow::Cow;

/// Where a named value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Query,
    Header,
    Cookie,
    Form,
    /// A file of a multipart form.
    #[cfg_attr(not(feature = "multipart"), allow(dead_code))]
    File,
}

/// A requirement. It is optional if it stands in the first arm of a forgiving choice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Need {
    /// The filter lets every request pass.
    Nothing,
    /// The filter may change the path or the method that the inner route sees. Lints rely on this mark.
    Rewrite,
    /// The op answers whatever its inner route leaves unanswered.
    Seal,
    /// One named value, or every value of that name.
    Value {
        place: Place,
        name: Cow<'static, str>,
        ty: Type,
        repeated: bool,
    },
    /// All the values of a place, read into one type.
    #[cfg_attr(not(feature = "form"), allow(dead_code))]
    Record {
        place: Place,
        ty: Type,
    },
    /// A body, of any media type if none is named.
    Body {
        media_type: Option<&'static str>,
        ty: Type,
    },
    Authentication {
        scheme: Cow<'static, str>,
        realm: Cow<'static, str>,
        /// The cookie that holds the credentials, in place of `Authorization`.
        cookie: Option<Cow<'static, str>>,
        /// The `Err` of the authenticator, if it returns a `Result`.
        error: Option<Type>,
    },
    Host(Cow<'static, str>),
    Scheme(Cow<'static, str>),
    /// The statuses that the op may answer with. From 400 on they are those of its rejections.
    Statuses(&'static [u16]),
    /// The op calls a user's function, which may return this error.
    Error(Type),
    /// What a user has declared of the directive that this op belongs to.
    Responds(Responses),
    /// The op gives this format to every standard answer behind it, the server's too.
    ErrorFormat(Offer),
    /// The clauses of a handler of rejections or failures, in order.
    Catches(Vec<Catch>),
}

impl Need {
    /// Whether it tells only how requests are answered, and nothing of what they must hold.
    pub(crate) fn is_about_answers(&self) -> bool {
        matches!(self, Self::Statuses(_) | Self::Error(_) | Self::Responds(_) | Self::ErrorFormat(_) | Self::Catches(_))
    }
}

/// What a clause of a handler takes, and what it answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Catch {
    pub(crate) what: Caught,
    pub(crate) offer: Offer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Caught {
    /// All rejections. The status is the standard one, and the offer is the format.
    Rejections,
    SomeRejections,
    /// All failures, in the same way.
    Failures,
    SomeFailures,
    Error(Type),
}

/// What a user has said about the endpoints of a route.
#[derive(Debug)]
#[cfg_attr(not(feature = "openapi"), allow(dead_code))]
pub(crate) enum Note {
    Name(String),
    Summary(String),
    Description(String),
    Parameter {
        name: String,
        description: String,
    },
    Tag(String),
    Deprecated,
    Undocumented,
    Responds(Responses),
    /// A type whose schema the endpoints need.
    #[cfg(feature = "openapi")]
    Schema(Type),
    /// An example of the response with this status, or else of the request's body.
    #[cfg(feature = "openapi")]
    Example {
        status: Option<u16>,
        value: serde_json::Value,
    },
}
