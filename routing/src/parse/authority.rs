//! `host:port`, as in the `Host` header, and `scheme://host:port`, as in `Origin`.

use super::to_lower_case;
use std::borrow::Cow;
use std::fmt;
use std::net::Ipv6Addr;

/// A host in its one normal spelling, and the port if one is written.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Authority<'text> {
    /// In lower case and without a trailing dot. An IPv6 address is in its shortest form, in brackets.
    pub(crate) host: Cow<'text, str>,
    pub(crate) port: Option<u16>,
}

impl<'text> Authority<'text> {
    /// Gives the reason if `text` is malformed.
    pub(crate) fn parse(text: &'text str) -> Result<Self, &'static str> {
        let (host, rest) = match text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            Some((address, rest)) => {
                let address: Ipv6Addr = address.parse().map_err(|_| "the brackets hold no IPv6 address")?;
                (format!("[{address}]").into(), rest)
            }
            None => {
                let (name, rest) = text.split_at(text.find(':').unwrap_or(text.len()));
                (host_name(name)?, rest)
            }
        };
        let port = match rest {
            "" | ":" => None,
            _ => {
                let digits = rest.strip_prefix(':').filter(|port| port.bytes().all(|byte| byte.is_ascii_digit()));
                Some(digits.and_then(|port| port.parse().ok()).ok_or("the port is not a number up to 65535")?)
            }
        };
        Ok(Self { host, port })
    }
}

fn host_name(name: &str) -> Result<Cow<'_, str>, &'static str> {
    let name = name.strip_suffix('.').unwrap_or(name);
    if name.is_empty() {
        Err("it names no host")
    } else if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte)) {
        Ok(to_lower_case(name))
    } else {
        Err("a host name has only ASCII letters, digits and the signs - . _ ~")
    }
}

/// A web origin. Two are equal if they differ only in spelling, as by a default port.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct WebOrigin<'text> {
    scheme: Cow<'text, str>,
    authority: Authority<'text>,
}

impl<'text> WebOrigin<'text> {
    pub(crate) fn parse(text: &'text str) -> Result<Self, &'static str> {
        let (scheme, rest) = text.split_once("://").ok_or("it does not start with a scheme, such as https://")?;
        let (scheme, mut authority) =
            (to_lower_case(scheme), Authority::parse(rest.strip_suffix('/').unwrap_or(rest))?);
        authority.port.take_if(|port| matches!((&*scheme, *port), ("http", 80) | ("https", 443)));
        Ok(Self { scheme, authority })
    }

    pub(crate) fn into_owned(self) -> WebOrigin<'static> {
        let authority = Authority { host: self.authority.host.into_owned().into(), port: self.authority.port };
        WebOrigin { scheme: self.scheme.into_owned().into(), authority }
    }
}

#[cfg(feature = "cors")]
impl WebOrigin<'_> {
    /// Whether `authority`, as in a `Host` header, is this origin's.
    pub(crate) fn is_at(&self, authority: &str) -> bool {
        WebOrigin::parse(&format!("{}://{authority}", self.scheme)).is_ok_and(|other| other.authority == self.authority)
    }
}

/// The spelling that browsers send.
impl fmt::Display for WebOrigin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}", self.scheme, self.authority.host)?;
        self.authority.port.iter().try_for_each(|port| write!(f, ":{port}"))
    }
}
