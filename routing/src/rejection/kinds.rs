//! The predefined rejections, in the order of the default handler's priority.

use super::challenge::Challenge;
use super::custom::{Custom, Reject, RejectionKind, sealed};
use http::Method;
use std::any::Any;
use std::borrow::Cow;
use std::hash::{Hash, Hasher};

macro_rules! rejections {
    ($($(#[$doc:meta])* $name:ident $alias:literal { $($(#[$field_doc:meta])* $field:ident: $type:ty as $arg:ty,)* } $(+ $extra:ident: $extra_type:ty;)?)*) => {
        /// One reason why a branch did not take a request.
        ///
        /// The variants stand in the order of the default handler's priority. Each holds a struct
        /// of the same name, which converts into it.
        ///
        /// ```
        /// use pathrail::rejection::{MissingCookie, Rejection};
        ///
        /// let rejection = Rejection::from(MissingCookie::new("sid"));
        /// assert!(matches!(&rejection, Rejection::MissingCookie(cookie) if cookie.name == "sid"));
        /// ```
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Rejection {
            $($(#[$doc])* $name($name),)*
            /// A rejection of your own type. See [`Reject`].
            Custom(Custom),
        }

        enum Priority {
            $($name,)*
            Custom,
        }

        impl Rejection {
            fn as_any(&self) -> &dyn Any {
                match self {
                    $(Self::$name(rejection) => rejection,)*
                    Self::Custom(custom) => custom.as_any(),
                }
            }

            /// The variant's name, which holds nothing of the request.
            pub(crate) fn kind_name(&self) -> &'static str {
                match self {
                    $(Self::$name(_) => stringify!($name),)*
                    Self::Custom(_) => "Custom",
                }
            }

            /// Hashes the kind and the fields that are text, so equal rejections hash alike.
            pub(super) fn hash_roughly(&self, hasher: &mut impl Hasher) {
                self.priority().hash(hasher);
                let mut add = |field: &dyn Any| field.downcast_ref::<Cow<'static, str>>().hash(hasher);
                match self {
                    $(Self::$name($name { $($field,)* .. }) => { $(add($field);)* })*
                    Self::Custom(_) => {}
                }
            }

            /// The default handler answers the rejection with the lowest number.
            pub(crate) fn priority(&self) -> u8 {
                match self {
                    $(Self::$name(_) => Priority::$name as u8,)*
                    Self::Custom(_) => Priority::Custom as u8,
                }
            }
        }

        impl<T: Reject> From<T> for Rejection {
            #[inline]
            fn from(rejection: T) -> Self {
                let mut rejection = Some(rejection);
                let any: &mut dyn Any = &mut rejection;
                $(if let Some(found) = any.downcast_mut().and_then(Option::take) { return Self::$name(found) })*
                Self::Custom(Custom::new(rejection.expect("no predefined kind took it")))
            }
        }

        $(
            $(#[$doc])*
            #[doc(alias = $alias)]
            #[derive(Clone, Debug, PartialEq, Eq)]
            #[non_exhaustive]
            pub struct $name {
                $($(#[$field_doc])* pub $field: $type,)*
                $(pub(crate) $extra: $extra_type,)?
            }

            impl $name {
                /// Makes the rejection.
                #[allow(clippy::new_without_default, reason = "a kind may gain fields")]
                pub fn new($($field: $arg),*) -> Self {
                    Self { $($field: $field.into(),)* $($extra: Default::default(),)? }
                }
            }

            impl Reject for $name {}
        )*
    };
}

rejections! {
    /// The request came by another scheme. By default 400.
    UnsupportedScheme "SchemeRejection" {
        /// The scheme that the branch takes.
        supported: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The request has another method. By default 405, with `Allow`.
    UnsupportedMethod "MethodRejection" {
        /// The method that the branch takes.
        supported: Method as Method,
    }
    /// The client may not do this. By default 403.
    AuthorizationFailed "AuthorizationFailedRejection" {}
    /// A form field cannot be read. By default 400.
    MalformedFormField "MalformedFormFieldRejection" {
        /// The field's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
        /// What is wrong with it.
        reason: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// A header cannot be read. By default 400.
    MalformedHeader "MalformedHeaderRejection" {
        /// The header's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
        /// What is wrong with it.
        reason: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// A query parameter cannot be read. By default 400.
    MalformedQueryParam "MalformedQueryParamRejection" {
        /// The parameter's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
        /// What is wrong with it.
        reason: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The body is over the size limit. By default 413.
    RequestEntityTooLarge "EntityStreamSizeException" {
        /// The limit in bytes.
        limit: u64 as u64,
    }
    /// The body, or the query as a whole, cannot be read. By default 400.
    MalformedRequestContent "MalformedRequestContentRejection" {
        /// What is wrong with it.
        reason: Cow<'static, str> as impl Into<Cow<'static, str>>,
    } + field: FieldPath;
    /// A cookie is absent. By default 400.
    MissingCookie "MissingCookieRejection" {
        /// The cookie's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// A form field is absent. By default 400.
    MissingFormField "MissingFormFieldRejection" {
        /// The field's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// A header is absent. By default 400.
    MissingHeader "MissingHeaderRejection" {
        /// The header's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The request's extensions lack a value. By default a logged 500.
    MissingAttribute "MissingAttributeRejection" {
        /// The value's Rust type.
        type_name: &'static str as &'static str,
    }
    /// The `Origin` header names no allowed origin. By default 403.
    InvalidOrigin "InvalidOriginRejection" {
        /// The origins that are allowed.
        allowed: Vec<String> as Vec<String>,
    }
    /// CORS does not allow the request. By default 400.
    CorsRefused "CorsRejection" {
        /// What about it is not allowed.
        fault: CorsFault as CorsFault,
        /// The origin, method or headers that the client sent, or why the request is malformed.
        value: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// A query parameter is absent. By default 404.
    MissingQueryParam "MissingQueryParamRejection" {
        /// The parameter's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// A query parameter lacks the one value that the branch takes. By default 404.
    InvalidRequiredValueForQueryParam "InvalidRequiredValueForQueryParamRejection" {
        /// The parameter's name.
        name: Cow<'static, str> as impl Into<Cow<'static, str>>,
        /// The value that the branch takes.
        expected: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The request has no body. By default 400.
    RequestEntityExpected "RequestEntityExpectedRejection" {}
    /// A circuit breaker is open. By default 503.
    CircuitBreakerOpen "CircuitBreakerOpenRejection" {}
    /// Credentials are absent or wrong. By default 401, with `WWW-Authenticate`.
    AuthenticationFailed "AuthenticationFailedRejection" {
        /// Which of the two.
        cause: Credentials as Credentials,
        /// How the client may authenticate.
        challenge: Challenge as Challenge,
    }
    /// No range that the request asks for lies within the content. By default 416, with `Content-Range`.
    UnsatisfiableRange "UnsatisfiableRangeRejection" {
        /// The content's length in bytes.
        length: u64 as u64,
    }
    /// The request asks for too many ranges. By default 416.
    TooManyRanges "TooManyRangesRejection" {
        /// The most ranges that are served.
        limit: usize as usize,
    }
    /// The `Accept` header rules out what the branch produces. By default 406.
    UnacceptedResponseContentType "UnacceptedResponseContentTypeRejection" {
        /// The media type that the branch produces.
        supported: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The `Accept-Encoding` header rules out the branch's coding. By default 406.
    UnacceptedResponseEncoding "UnacceptedResponseEncodingRejection" {
        /// The coding that the branch produces.
        supported: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The body has another media type. By default 415.
    UnsupportedRequestContentType "UnsupportedRequestContentTypeRejection" {
        /// The media type that the branch takes.
        supported: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The body has another content coding. By default 400.
    UnsupportedRequestEncoding "UnsupportedRequestEncodingRejection" {
        /// The coding that the branch takes.
        supported: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The request is not a WebSocket handshake. By default 400, with `Sec-WebSocket-Version`.
    ExpectedWebSocketRequest "ExpectedWebSocketRequestRejection" {
        /// What it lacks.
        reason: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The client does not offer the branch's subprotocol. By default 400, with `Sec-WebSocket-Protocol`.
    UnsupportedWebSocketSubprotocol "UnsupportedWebSocketSubprotocolRejection" {
        /// The subprotocol that the branch speaks.
        supported: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
    /// The client has shown no verified TLS certificate. By default 403.
    TlsClientUnverified "TlsClientUnverifiedRejection" {}
    /// The client's TLS certificate names someone else. By default 403.
    TlsClientIdentity "TlsClientIdentityRejection" {}
    /// A check of the application's own failed. By default 400, with the message as the body.
    ValidationFailed "ValidationRejection" {
        /// What to tell the client.
        message: Cow<'static, str> as impl Into<Cow<'static, str>>,
    }
}

/// What was wrong with the credentials of an [`AuthenticationFailed`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Credentials {
    /// There were none of the expected scheme.
    Missing,
    /// The authenticator refused them.
    Rejected,
}

/// What was wrong with the request of a [`CorsRefused`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CorsFault {
    /// Its origin.
    Origin,
    /// The method that its preflight asks for.
    Method,
    /// Some of the headers that its preflight asks for.
    Headers,
    /// It has several origins, or none where one is required.
    Malformed,
}

/// The place in a body that a reason speaks of. The reason says it too, so it plays no part in comparisons.
#[derive(Clone, Default, Eq)]
pub(crate) struct FieldPath(pub(crate) Option<Box<str>>);

impl PartialEq for FieldPath {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for FieldPath {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl sealed::Sealed for Rejection {}
impl RejectionKind for Rejection {}

impl Rejection {
    /// The rejection as a `T`, predefined or your own, if it is one.
    pub fn downcast_ref<T: RejectionKind>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref().or_else(|| self.as_any().downcast_ref())
    }

    /// Whether the rejection is a `T`.
    pub fn is<T: RejectionKind>(&self) -> bool {
        self.downcast_ref::<T>().is_some()
    }

    /// The parameter, form field, header or cookie at fault, or the path in a JSON body, such as `tags[1].name`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = parameter_as("page").handle(|page: u32| page.to_string());
    /// assert_eq!(testkit::get("/?page=x").run(&route).rejections()[0].field(), Some("page"));
    /// ```
    pub fn field(&self) -> Option<&str> {
        match self {
            Self::MalformedFormField(MalformedFormField { name, .. })
            | Self::MalformedHeader(MalformedHeader { name, .. })
            | Self::MalformedQueryParam(MalformedQueryParam { name, .. })
            | Self::MissingCookie(MissingCookie { name })
            | Self::MissingFormField(MissingFormField { name })
            | Self::MissingHeader(MissingHeader { name })
            | Self::MissingQueryParam(MissingQueryParam { name })
            | Self::InvalidRequiredValueForQueryParam(InvalidRequiredValueForQueryParam { name, .. }) => Some(name),
            Self::MalformedRequestContent(content) => content.field.0.as_deref(),
            _ => None,
        }
    }

    /// Whether it says only that something is absent, which an optional directive forgives.
    pub(crate) fn is_absence(&self) -> bool {
        match self {
            Self::AuthenticationFailed(failed) => failed.cause == Credentials::Missing,
            Self::MissingCookie(_)
            | Self::MissingFormField(_)
            | Self::MissingHeader(_)
            | Self::MissingAttribute(_)
            | Self::MissingQueryParam(_)
            | Self::RequestEntityExpected(_)
            | Self::TlsClientUnverified(_) => true,
            _ => false,
        }
    }
}
