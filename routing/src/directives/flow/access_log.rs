//! A line for each request.

use crate::dsl::{Directive, Route};
use std::sync::OnceLock;
use std::time::Instant;
use tracing::Level;

const TARGET: &str = "pathrail::access";

/// When the request came to its first access log.
#[derive(Default)]
struct Start(OnceLock<Instant>);

impl<Outer> Route<Outer> {
    /// Writes an INFO event of `tracing`, with the target `pathrail::access`, for each answer to a request that comes here.
    ///
    /// Its fields are `method`, `path`, `template`, `status`, `micros` and `peer`. The time runs until the response's
    /// head is ready. A 404, a timeout and a panic are logged too. The query is left out, since it may hold a token.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// // method=GET path="/users/7" template="/users/{int}" status=200 micros=12 peer=127.0.0.1:4711
    /// let route = path("users" / int()).handle(|id: i32| format!("user {id}")).access_log();
    /// assert_eq!(testkit::get("/users/7").run(&route).text(), "user 7");
    /// ```
    #[doc(alias = "TraceLayer")]
    #[track_caller]
    pub fn access_log(self) -> Self {
        let start = Directive::<()>::from_filter("access_log", |cx| {
            if tracing::enabled!(target: TARGET, Level::INFO) {
                cx.exchange.memo::<Start>().0.get_or_init(Instant::now);
            }
            Ok(())
        })
        .infallible();
        let log = Directive::from_answer_change("access_log", |cx, response| {
            let start = || cx.exchange.memo_if_made::<Start>()?.0.get();
            tracing::info!(
                target: TARGET,
                method = %cx.method(),
                path = ?cx.uri().path(),
                template = cx.matched_template(),
                status = response.status().as_u16(),
                micros = start().map_or(0, |start| start.elapsed().as_micros() as u64),
                peer = cx.connection().peer().map(tracing::field::display),
            );
        });
        (start.infallible() & log).around_route(self)
    }
}
