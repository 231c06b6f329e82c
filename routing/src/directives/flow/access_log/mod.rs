//! A line for each request.

mod endpoints;

use crate::context::RequestContext;
use crate::dsl::{Directive, Route};
use endpoints::Endpoints;
use std::sync::{Arc, OnceLock};
use std::time::Instant;
use tracing::Level;

const TARGET: &str = "pathrail::access";

/// How the request came to its first access log.
struct Start {
    time: Instant,
    /// The address of that log's endpoints.
    log: usize,
    /// The lengths of the unmatched path and of the template.
    unmatched: usize,
    template: usize,
}

impl Start {
    /// The template of the endpoint that the request was meant for, if no branch has given it one.
    fn intended(&self, endpoints: &Arc<Endpoints>, cx: RequestContext<'_>) -> Option<String> {
        let (outer, path) = (cx.matched_template().unwrap_or_default(), cx.uri().path());
        if self.log != Arc::as_ptr(endpoints).addr() || outer.len() != self.template {
            return None;
        }
        let unmatched = path.get(path.len().checked_sub(self.unmatched)?..)?;
        Some(outer.to_owned() + &endpoints.template(unmatched, cx)?)
    }
}

impl<Outer> Route<Outer> {
    /// Writes an INFO event of `tracing`, with the target `pathrail::access`, for each answer to a request that comes here.
    ///
    /// Its fields are `method`, `path`, `template`, `status`, `micros` and `peer`. The time runs until the response's
    /// head is ready. A 404, a timeout and a panic are logged too. The query is left out, since it may hold a token.
    /// A rejected request has the template of the endpoint that takes its path, if there is one.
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
        let endpoints = Arc::new(Endpoints::of(&self.node));
        let log = Arc::as_ptr(&endpoints).addr();
        let start = Directive::<()>::from_filter("access_log", move |cx| {
            if tracing::enabled!(target: TARGET, Level::INFO) {
                let (unmatched, template) = (cx.unmatched.len(), cx.matched_template().map_or(0, str::len));
                cx.exchange.memo::<OnceLock<Start>>().get_or_init(|| Start {
                    time: Instant::now(),
                    log,
                    unmatched,
                    template,
                });
            }
            Ok(())
        });
        let log = Directive::from_answer_change("access_log", move |cx, response| {
            let start = cx.exchange.memo_if_made::<OnceLock<Start>>().and_then(OnceLock::get);
            let intended =
                start.filter(|_| response.status().is_client_error()).and_then(|start| start.intended(&endpoints, cx));
            tracing::info!(
                target: TARGET,
                method = %cx.method(),
                path = ?cx.uri().path(),
                template = intended.as_deref().or(cx.matched_template()),
                status = response.status().as_u16(),
                micros = start.map_or(0, |start| start.time.elapsed().as_micros() as u64),
                peer = cx.connection().peer().map(tracing::field::display),
            );
        });
        (start.infallible() & log).around_route(self)
    }
}
