//! The client's address, as proxies report it.

use crate::dsl::Directive;
use std::net::{IpAddr, SocketAddr};

/// Extracts the first address in `X-Forwarded-For`, or else `X-Real-Ip`, or else the peer's, if any.
///
/// A client can write those headers itself, so trust the result only behind a proxy that replaces
/// them. The peer's own address is in [`RequestContext::connection`](crate::RequestContext::connection).
///
/// ```
/// use pathrail::prelude::*;
/// use std::net::IpAddr;
///
/// let route = extract_client_ip().handle(|ip: Option<IpAddr>| format!("{ip:?}"));
/// let proxied = testkit::get("/").header("x-forwarded-for", "192.0.2.7, 10.0.0.1");
/// assert_eq!(proxied.run(&route).text(), "Some(192.0.2.7)");
/// ```
#[doc(alias = "extractClientIP")]
#[track_caller]
pub fn extract_client_ip() -> Directive<(Option<IpAddr>,)> {
    Directive::from_value("extract_client_ip", |cx| {
        let claimed = |name| first_address(cx.headers().get(name)?.to_str().ok()?);
        let ip =
            claimed("x-forwarded-for").or_else(|| claimed("x-real-ip")).or(cx.connection().peer().map(|at| at.ip()));
        (ip.map(|ip| ip.to_canonical()),)
    })
}

/// Some proxies add the port, or brackets.
fn first_address(list: &str) -> Option<IpAddr> {
    let address = list.split(',').next()?.trim_ascii();
    let bare = address.strip_prefix('[').and_then(|address| address.strip_suffix(']')).unwrap_or(address);
    bare.parse().or_else(|_| address.parse().map(|with_port: SocketAddr| with_port.ip())).ok()
}
