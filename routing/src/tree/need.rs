//! What a directive requires of a request or does to it, for route lists, lints and OpenAPI.

use std::borrow::Cow;

/// Where a named value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Query,
    Header,
    Cookie,
    Form,
    /// A file of a multipart form.
    #[cfg_attr(not(feature = "multipart"), expect(dead_code))]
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
        type_name: &'static str,
        repeated: bool,
    },
    /// All the values of a place, read into one type.
    #[cfg_attr(not(feature = "form"), allow(dead_code))]
    Record {
        place: Place,
        type_name: &'static str,
    },
    /// A body, of any media type if none is named.
    Body {
        media_type: Option<&'static str>,
        type_name: &'static str,
    },
    Authentication {
        scheme: Cow<'static, str>,
        realm: Cow<'static, str>,
    },
    Host(Cow<'static, str>),
    Scheme(Cow<'static, str>),
}

/// What a user has said about the endpoints of a route.
#[derive(Debug)]
pub(crate) enum Note {
    Name(String),
    Summary(String),
}
