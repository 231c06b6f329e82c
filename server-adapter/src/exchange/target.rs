//! Checks a request's target and `Host`, as RFC 9110, 9112 and 9113 ask and hyper does not.

use std::net::Ipv6Addr;

use http::header::HOST;
use http::uri::{Authority, Scheme};
use http::{HeaderValue, Method, Request, Uri, Version};

use super::refusal::Refusal::{self, Malformed};

/// What a well-formed request is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Target {
    /// A path that starts with a slash, for the route.
    Resource,
    /// The server as a whole: `OPTIONS *`.
    Server,
}

/// Checks `request`. In HTTP/1 the authority of an absolute target then replaces `Host`.
pub(super) fn check<B>(request: &mut Request<B>, max_length: usize) -> Result<Target, Refusal> {
    if length(request) > max_length {
        return Err(Refusal::TargetTooLong(max_length));
    }
    check_host(request)?;
    if request.method() == Method::CONNECT {
        let uri = request.uri();
        return Err(if uri.port().is_some() && uri.path_and_query().is_none() {
            Refusal::Connect
        } else {
            Malformed("The target of CONNECT must be a host and a port.")
        });
    }
    let target = classify(request.method(), request.uri())?;
    if request.version() != Version::HTTP_2
        && let Some(authority) = request.uri().authority()
        && let Ok(host) = HeaderValue::from_str(authority.as_str())
    {
        request.headers_mut().insert(HOST, host);
    }
    Ok(target)
}

/// The target's length as it was sent: HTTP/2 carries the scheme and the authority apart from it.
fn length<B>(request: &Request<B>) -> usize {
    let uri = request.uri();
    let path = uri.path_and_query().map_or(0, |path| path.as_str().len());
    match uri.authority() {
        Some(authority) if request.version() != Version::HTTP_2 => {
            let scheme = uri.scheme_str().map_or(0, |scheme| scheme.len() + "://".len());
            scheme + authority.as_str().len() + path
        }
        _ => path,
    }
}

fn classify(method: &Method, uri: &Uri) -> Result<Target, Refusal> {
    if uri.scheme().is_some_and(|scheme| *scheme != Scheme::HTTP && *scheme != Scheme::HTTPS) {
        return Err(Malformed("The scheme of the request target must be http or https."));
    }
    match uri.path() {
        path if path.starts_with('/') => Ok(Target::Resource),
        "*" if method == Method::OPTIONS && uri.query().is_none() => Ok(Target::Server),
        "*" => Err(Malformed("The request target * is only for OPTIONS.")),
        _ => Err(Malformed("The request target must be a path or an absolute URI.")),
    }
}

fn check_host<B>(request: &Request<B>) -> Result<(), Refusal> {
    let authority = request.uri().authority().map(Authority::as_str);
    if authority.is_some_and(|authority| !is_host_and_port(authority.as_bytes())) {
        return Err(Malformed("The request target's authority must be a host and an optional port."));
    }

    let mut hosts = request.headers().get_all(HOST).iter();
    let host = hosts.next().map(HeaderValue::as_bytes);
    if hosts.next().is_some() {
        return Err(Malformed("The request has more than one Host header."));
    }
    match (host, authority, request.version()) {
        (None, _, Version::HTTP_10) | (None, Some(_), Version::HTTP_2) => Ok(()),
        (None, ..) => Err(Malformed("The request has no Host header.")),
        (Some(host), Some(authority), Version::HTTP_2) => {
            let scheme = request.uri().scheme();
            let [host, authority] = [host, authority.as_bytes()].map(|it| without_default_port(it, scheme));
            let same = host.eq_ignore_ascii_case(authority);
            same.then_some(()).ok_or(Malformed("The Host header differs from :authority."))
        }
        // An empty `Host` is how a client says that its target has no authority.
        (Some(host), ..) if host.is_empty() || is_host_and_port(host) => Ok(()),
        (Some(_), ..) => Err(Malformed("The Host header must be a host and an optional port.")),
    }
}

fn without_default_port<'text>(authority: &'text [u8], scheme: Option<&Scheme>) -> &'text [u8] {
    let port: &[u8] = if scheme == Some(&Scheme::HTTPS) { b":443" } else { b":80" };
    authority.strip_suffix(port).unwrap_or(authority)
}

/// The bytes of RFC 3986's `reg-name`, which IPv4 addresses also fit.
const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(byte, b'-' | b'.' | b'_' | b'~' | b'!' | b'$' | b'%' | b'&'..=b',' | b';' | b'=');
        byte += 1;
    }
    table
};

/// Whether `text` is a name or an IP address, perhaps with a port, and without user information.
fn is_host_and_port(text: &[u8]) -> bool {
    let host_length = match text {
        [b'[', rest @ ..] => match rest.iter().position(|&byte| byte == b']') {
            Some(end) if is_ipv6(&rest[..end]) => end + "[]".len(),
            _ => return false,
        },
        _ => text.iter().take_while(|&&byte| IN_NAME[usize::from(byte)]).count(),
    };
    match text.split_at(host_length) {
        ([], _) => false,
        (_, []) => true,
        (_, [b':', digits @ ..]) => is_port(digits),
        _ => false,
    }
}

fn is_ipv6(text: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(text) else {
        return false;
    };
    let (address, zone) = text.split_once('%').unwrap_or((text, ""));
    address.parse::<Ipv6Addr>().is_ok() && zone.bytes().all(|byte| IN_NAME[usize::from(byte)])
}

fn is_port(digits: &[u8]) -> bool {
    // Comparing the length and then the text spares parsing the number.
    digits.iter().all(u8::is_ascii_digit) && (digits.len(), digits) <= (5, b"65535")
}

#[cfg(test)]
mod tests {
    use super::is_host_and_port;

    #[test]
    fn hosts_are_names_or_addresses_with_an_optional_port() {
        let good = ["a", "A.example.", "a_b:80", "a:", "127.0.0.1:65535", "[::1]", "[::1]:8", "[fe80::1%25eth0]"];
        for text in good {
            assert!(is_host_and_port(text.as_bytes()), "{text:?}");
        }
        let bad = [
            "",
            ":80",
            "a b",
            "a/b",
            "a\\b",
            "u@a",
            "a:b",
            "a:1:2",
            "a:65536",
            "a:-1",
            "a?b",
            "a#b",
            "é",
            "::1",
            "[::1",
            "[::1]x",
            "[]",
            "[a.example]",
            "[::1%/]",
            "<a>",
        ];
        for text in bad {
            assert!(!is_host_and_port(text.as_bytes()), "{text:?}");
        }
    }
}
