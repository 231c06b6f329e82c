use super::{Cause, Reply, Response, Responses, Status};
use http::header::LOCATION;
use http::{HeaderValue, StatusCode};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

/// What no URI may hold. Browsers read a backslash as a slash.
const NOT_IN_URI: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'\\').add(b'`');

/// `uri` as the value of a `Location` header.
pub(super) fn location_of(uri: &str) -> HeaderValue {
    utf8_percent_encode(uri, NOT_IN_URI).to_string().try_into().expect("escaped text is visible ASCII")
}

/// A reply that sends the client elsewhere. For a fixed target, use [`redirect`](crate::redirect).
///
/// ```
/// use pathrail::http::StatusCode;
/// use pathrail::{Redirect, Reply};
///
/// let response = Redirect::new("/café", StatusCode::SEE_OTHER).into_response();
/// assert_eq!(response.headers()["location"], "/caf%C3%A9");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Redirect {
    location: HeaderValue,
    status: StatusCode,
}

impl Redirect {
    /// Redirects to `location`. Characters that a URI cannot hold are escaped, and escapes are kept.
    ///
    /// # Panics
    /// If `status` is not a 3xx status.
    #[track_caller]
    pub fn new(location: impl AsRef<str>, status: StatusCode) -> Self {
        assert!(status.is_redirection(), "a redirect needs a 3xx status, not {status}");
        Self { location: location_of(location.as_ref()), status }
    }

    /// Redirects to `path`, which starts with a slash, and never to another origin.
    pub(crate) fn within_origin(mut path: String, query: Option<&str>, status: StatusCode) -> Self {
        if path.starts_with("//") {
            // A client would read what follows as a host. It drops the dot, and keeps the path.
            path.insert_str(0, "/.");
        }
        path.extend(query.into_iter().flat_map(|query| ["?", query]));
        Self::new(path, status)
    }

    pub(crate) fn into_location(self) -> HeaderValue {
        self.location
    }
}

impl Reply for Redirect {
    fn into_response(self) -> Response {
        let mut response = self.status.into_response();
        response.headers_mut().insert(LOCATION, self.location);
        response
    }

    fn possible_responses() -> Responses {
        Responses::one(Status::Class(3), Cause::Reply).with_header("Location", "Where to go instead")
    }

    fn status_of_reply(&self) -> Option<StatusCode> {
        Some(self.status)
    }
}
