//! Directives that change the time allowed for a response.

use crate::context::{RequestContext, Timeout};
use crate::dsl::Directive;
use crate::message::Reply;
use crate::tree::{LateAnswer, Settings};
use std::sync::Arc;
use std::time::Duration;

/// Replaces the server's request timeout for the inner route, with a shorter or a longer one.
///
/// The innermost directive wins, and a branch that rejects leaves the timeout as it found it. Time
/// counts from when routing first waited, or last read from the request's body, so an upload does
/// not use it up. When it runs out the route is dropped, and the client gets a 503.
///
/// It needs a [timer](crate::RouteService::timer), which `pathrail-hyper` supplies.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::{Connection, RouteService, http};
/// use std::time::Duration;
///
/// # #[tokio::main] async fn main() {
/// let route = with_request_timeout(Duration::from_millis(5)).handle(async || std::future::pending::<()>().await);
/// let service = RouteService::new(route).timer(tokio::time::sleep);
/// let response = service.respond(http::Request::new(Body::empty()), Connection::new()).await;
/// assert_eq!(response.status(), 503);
/// # }
/// ```
#[doc(alias = "withRequestTimeout")]
#[track_caller]
pub fn with_request_timeout(timeout: Duration) -> Directive {
    limiting("with_request_timeout", Some(timeout))
}

/// Lets the inner route take as long as it likes, as a long poll must.
///
/// ```
/// use pathrail::prelude::*;
/// use std::time::Duration;
///
/// let route = (with_request_timeout(Duration::from_secs(1)) & without_request_timeout() & extract_request_timeout())
///     .handle(|timeout: Option<Duration>| format!("{timeout:?}"));
/// assert_eq!(testkit::get("/").run(&route).text(), "None");
/// ```
#[doc(alias = "withoutRequestTimeout")]
#[track_caller]
pub fn without_request_timeout() -> Directive {
    limiting("without_request_timeout", None)
}

/// Answers with what `reply` makes of the request, in place of the 503, if the inner route runs out of time.
///
/// `reply` sees the request as it arrived, and no directive sees its response.
///
/// ```
/// use pathrail::http::{Request, StatusCode};
/// use pathrail::prelude::*;
/// use pathrail::{Connection, RouteService};
/// use std::time::Duration;
///
/// # #[tokio::main] async fn main() {
/// let route = with_request_timeout_response(|cx| (StatusCode::GATEWAY_TIMEOUT, format!("{} is slow", cx.uri())))
///     .handle(async || std::future::pending::<()>().await);
/// let service = RouteService::new(route).timer(tokio::time::sleep).request_timeout(Duration::from_millis(5));
/// let response = service.respond(Request::new(Body::empty()), Connection::new()).await;
/// assert_eq!(response.status(), 504);
/// # }
/// ```
#[doc(alias = "withRequestTimeoutResponse")]
#[track_caller]
pub fn with_request_timeout_response<R: Reply>(
    reply: impl Fn(RequestContext<'_>) -> R + Send + Sync + 'static,
) -> Directive {
    let answer: LateAnswer = Arc::new(move |cx| reply(cx).into_response());
    Directive::from_settings(
        "with_request_timeout_response",
        Settings { late_answer: Some(answer), ..Settings::default() },
    )
}

/// Extracts the request timeout that is in force, or `None` if there is none.
///
/// ```
/// use pathrail::prelude::*;
/// use std::time::Duration;
///
/// let route = (with_request_timeout(Duration::from_secs(3)) & extract_request_timeout())
///     .handle(|timeout: Option<Duration>| format!("{timeout:?}"));
/// assert_eq!(testkit::get("/").run(&route).text(), "Some(3s)");
/// ```
#[doc(alias = "extractRequestTimeout")]
#[track_caller]
pub fn extract_request_timeout() -> Directive<(Option<Duration>,)> {
    Directive::from_filter("extract_request_timeout", |cx| Ok((cx.exchange.timeout().duration(),))).infallible()
}

#[track_caller]
fn limiting(name: &'static str, timeout: Option<Duration>) -> Directive {
    Directive::from_settings(name, Settings { timeout: Some(Timeout::new(timeout)), ..Settings::default() })
}
