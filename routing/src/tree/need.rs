//! What a directive requires of a request, for route lists and OpenAPI.
#![allow(dead_code)]

use std::borrow::Cow;

/// Where a named value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Query,
    Header,
    Cookie,
    Form,
}

/// A requirement. It is optional if it stands in the first arm of a forgiving choice.
#[derive(Clone, Debug)]
pub(crate) enum Need {
    /// One named value, or every value of that name.
    Value {
        place: Place,
        name: Cow<'static, str>,
        type_name: &'static str,
        repeated: bool,
    },
    /// All the values of a place, read into one type.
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
