//! Headers as a reply, or as a part of one.

use super::reply::{is_unmade, unmade};
use super::{Reply, Response, Responses, spare};
use http::header::SET_COOKIE;
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use smallvec::SmallVec;

impl<R: Reply> Reply for (HeaderMap, R) {
    fn into_response(self) -> Response {
        let (mut headers, mut response) = (self.0, self.1.into_response());
        if is_unmade(&response) {
            return response;
        }
        for name in headers.keys().filter(|&name| name != SET_COOKIE) {
            response.headers_mut().remove(name);
        }
        if response.headers().is_empty() {
            std::mem::swap(response.headers_mut(), &mut headers);
        }
        match headers
            .iter()
            .try_for_each(|(name, value)| response.headers_mut().try_append(name, value.clone()).map(drop))
        {
            Ok(()) => response,
            Err(full) => unmade(full),
        }
    }

    fn possible_responses() -> Responses {
        R::possible_responses()
    }
}

fn with_pairs<Name, Value>(pairs: impl IntoIterator<Item = (Name, Value)>, reply: impl Reply) -> Response
where
    Name: TryInto<HeaderName>,
    Value: TryInto<HeaderValue>,
{
    let mut response = reply.into_response();
    if is_unmade(&response) {
        return response;
    }
    if response.headers().is_empty() {
        *response.headers_mut() = spare::plain_text();
        response.headers_mut().clear();
    }
    // Each of these is replaced by the first pair of its name.
    let mut own = SmallVec::<[HeaderName; 2]>::new();
    response.headers().keys().filter(|&name| name != SET_COOKIE).for_each(|name| own.push(name.clone()));
    for (name, value) in pairs {
        let Ok(name) = name.try_into() else { return unmade("a header's name is malformed") };
        let Ok(value) = value.try_into() else {
            return unmade(format_args!("the header '{name}' has a malformed value"));
        };
        let added = match own.iter().position(|other| *other == name) {
            Some(position) => response.headers_mut().try_insert(own.swap_remove(position), value).map(drop),
            None => response.headers_mut().try_append(name, value).map(drop),
        };
        if let Err(full) = added {
            return unmade(full);
        }
    }
    response
}

macro_rules! pairs {
    ($([$($size:tt)*] $pairs:ty;)*) => {$(
        impl<Name: TryInto<HeaderName>, Value: TryInto<HeaderValue>, R: Reply, $($size)*> Reply for ($pairs, R) {
            fn into_response(self) -> Response {
                with_pairs(self.0, self.1)
            }

            fn possible_responses() -> Responses {
                R::possible_responses()
            }
        }

        impl<Name: TryInto<HeaderName>, Value: TryInto<HeaderValue>, $($size)*> Reply for $pairs {
            fn into_response(self) -> Response {
                with_pairs(self, ())
            }

            fn possible_responses() -> Responses {
                Responses::of::<()>()
            }
        }
    )*};
}
pairs! {
    [const N: usize] [(Name, Value); N];
    [] Vec<(Name, Value)>;
}

impl Reply for HeaderMap {
    fn into_response(self) -> Response {
        (self, ()).into_response()
    }

    fn possible_responses() -> Responses {
        Responses::of::<()>()
    }
}

impl<Headers, R> Reply for (StatusCode, Headers, R)
where
    (Headers, R): Reply,
{
    fn into_response(self) -> Response {
        (self.0, (self.1, self.2).into_response()).into_response()
    }

    fn possible_responses() -> Responses {
        <(StatusCode, (Headers, R))>::possible_responses()
    }

    fn status_of_reply(&self) -> Option<StatusCode> {
        Some(self.0)
    }
}
