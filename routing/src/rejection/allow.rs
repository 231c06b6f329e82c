//! The methods that a 405 names.
//!
//! A service has few different lists of them, so the texts of each list are written once and then kept.

use crate::message::StatusError;
use http::header::ALLOW;
use http::{HeaderMap, HeaderValue, StatusCode};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::OnceLock;

/// The texts of lists of common methods, by their keys. Once it is full, further lists are written each time.
static WRITTEN: [OnceLock<Texts>; 256] = [const { OnceLock::new() }; 256];

struct Texts {
    key: u64,
    header: HeaderValue,
    sentence: &'static str,
}

/// The methods that a service answers by itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Implied {
    /// HEAD, wherever it takes GET.
    pub(crate) head: bool,
    pub(crate) options: bool,
}

/// The `Allow` header and the standard answer for these methods and the implied ones.
#[inline]
pub(super) fn texts<'name>(
    methods: impl Iterator<Item = &'name [u8]> + Clone,
    implied: Implied,
) -> (Option<HeaderValue>, StatusError) {
    let (header, sentence) = match written(methods.clone(), implied) {
        Some(texts) => (Some(texts.header.clone()), Cow::Borrowed(texts.sentence)),
        None => {
            let list = list(methods, implied);
            (list.as_str().try_into().ok(), sentence(&list).into())
        }
    };
    (header, StatusError::new(StatusCode::METHOD_NOT_ALLOWED, sentence))
}

/// Adds the implied methods to the `Allow` header, if there is one.
pub(crate) fn complete(headers: &mut HeaderMap, implied: Implied) {
    let values = headers.get_all(ALLOW).into_iter().filter(|value| value.as_bytes().is_ascii());
    let methods: SmallVec<[&[u8]; 8]> =
        values.flat_map(|value| value.as_bytes().split(|&byte| byte == b',')).map(<[u8]>::trim_ascii).collect();
    let lacks = |method: &[u8]| !methods.contains(&method);
    if !methods.is_empty() && (implied.head && !lacks(b"GET") && lacks(b"HEAD") || implied.options && lacks(b"OPTIONS"))
    {
        let header = texts(methods.iter().copied(), implied).0;
        drop(methods);
        header.map(|header| headers.insert(ALLOW, header));
    }
}

fn list<'name>(methods: impl Iterator<Item = &'name [u8]>, implied: Implied) -> String {
    let mut methods: Vec<_> = methods.map(String::from_utf8_lossy).collect();
    let position = |methods: &[Cow<'_, str>], wanted| methods.iter().position(|method| method == wanted);
    if let (true, Some(get), None) = (implied.head, position(&methods, "GET"), position(&methods, "HEAD")) {
        methods.insert(get + 1, "HEAD".into());
    }
    if implied.options && position(&methods, "OPTIONS").is_none() {
        methods.push("OPTIONS".into());
    }
    methods.join(", ")
}

fn sentence(list: &str) -> String {
    format!("This resource does not take that method. It takes: {list}.")
}

/// The kept texts, if the methods are common ones and there is room.
#[inline]
fn written<'name>(methods: impl Iterator<Item = &'name [u8]> + Clone, implied: Implied) -> Option<&'static Texts> {
    let start = 4 | u64::from(implied.head) << 1 | u64::from(implied.options);
    let key = methods.clone().try_fold(start, |key, method| Some(key.checked_mul(16)? + digit(method)?))?;
    let write = || {
        let list = list(methods.clone(), implied);
        Texts { key, sentence: sentence(&list).leak(), header: HeaderValue::from_static(list.leak()) }
    };
    let first = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
    (first..first + 8).map(|slot| WRITTEN[slot % WRITTEN.len()].get_or_init(write)).find(|texts| texts.key == key)
}

#[inline]
fn digit(method: &[u8]) -> Option<u64> {
    Some(match method {
        b"GET" => 0,
        b"HEAD" => 1,
        b"POST" => 2,
        b"PUT" => 3,
        b"PATCH" => 4,
        b"DELETE" => 5,
        b"OPTIONS" => 6,
        b"QUERY" => 7,
        _ => return None,
    })
}
