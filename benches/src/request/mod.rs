//! Whole requests: a call of a tower service, up to and including dropping the response.
//!
//! Every handler is async, takes its decoded captures and returns [`REPLY`]. Requests are built
//! outside the timing. No future here ever waits, so they are polled without a runtime.

pub mod axum_routes;
pub mod pathrail_routes;
mod witness;

use std::convert::Infallible;
use std::hint::black_box;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use bytes::Bytes;
use http::{Method, Request, Response, StatusCode, Uri};
use http_body_util::Empty;
use pathrail::RouteService;
use tower_service::Service;

use crate::cli::{Result, catching};
use crate::race::{Cost, Workload};
use crate::samples::{Sample, hits};
use crate::table::{Table, decode};
pub use witness::witness;

/// What every handler returns.
pub const REPLY: &str = "ok";

/// The contenders. `pathrail` is made from the templates, and the `typed-` ones from typed matchers.
pub const CONTENDERS: [&str; 5] = ["pathrail", "axum", "typed-flat", "typed-nested", "typed-method-first"];

/// Requests are built this many at a time, which keeps them in the first-level cache.
const BATCH: usize = 64;

/// What a service is asked.
#[derive(Clone, Copy, Debug)]
pub enum Asked<'a> {
    /// The samples of these rows. Each must reach its row's handler with its decoded captures.
    Hits(&'a Table),
    /// These samples. Each must get a 404.
    Misses(&'a [Sample]),
}

/// Builds a contender for the routes of `table`, and checks its answer to all that is `asked`.
pub fn workload(contender: &str, table: &Table, asked: Asked<'_>) -> Result<Box<dyn Workload>> {
    catching(|| {
        let route = match contender {
            "axum" => return checked(axum_routes::router(table), asked),
            "pathrail" => pathrail_routes::from_templates(table)?,
            "typed-flat" => pathrail_routes::flat(table)?,
            "typed-nested" => pathrail_routes::nested(table)?,
            "typed-method-first" => pathrail_routes::method_first(table)?,
            _ => return Err(format!("no contender `{contender}` among {CONTENDERS:?}")),
        };
        checked(RouteService::new(route), asked)
    })
}

/// What it takes pathrail to build its service from the templates.
pub fn build_cost(table: &Table) -> Result<Cost> {
    Cost::of(|| pathrail_routes::from_templates(table).map(RouteService::new))
}

/// Only making a contender's response from [`REPLY`], and dropping it.
pub fn response_alone(contender: &str) -> Result<Box<dyn Workload>> {
    match contender {
        "pathrail" => Ok(Box::new(Responses(pathrail::Reply::into_response))),
        "axum" => Ok(Box::new(Responses(axum::response::IntoResponse::into_response))),
        _ => Err(format!("no contender `{contender}` makes responses")),
    }
}

/// Checks any service whose handlers call [`witness`], and makes a workload of that very service.
pub fn checked<S, B>(mut service: S, asked: Asked<'_>) -> Result<Box<dyn Workload>>
where
    S: Service<Request<Empty<Bytes>>, Response = Response<B>, Error = Infallible> + 'static,
{
    let samples = match asked {
        Asked::Hits(table) => hits(table),
        Asked::Misses(samples) => samples.to_vec(),
    };
    let mut targets = Vec::new();
    for (at, Sample { method, path }) in samples.into_iter().enumerate() {
        path.parse::<Uri>().map_err(|error| format!("`{path}`: {error}"))?;
        let target = Target { method, path: Bytes::from(path.clone()) };
        let (status, seen) = witness::record(|| call(&mut service, target.request()).status());
        match asked {
            Asked::Hits(table) => {
                let row = &table.rows()[at];
                if status != StatusCode::OK {
                    return Err(row.error(format_args!("`{path}` gets {status}")));
                }
                let expected: Vec<_> = row.captures().map(|raw| decode(raw).into_owned()).collect();
                row.verify(seen, &expected)?;
            }
            Asked::Misses(_) if status == StatusCode::NOT_FOUND => {}
            Asked::Misses(_) => return Err(format!("`{path}` gets {status}, not 404")),
        }
        targets.push(target);
    }
    Ok(Box::new(Requests { service, targets }))
}

struct Target {
    method: Method,
    path: Bytes,
}

impl Target {
    /// Parses the target anew from shared bytes, as hyper does. So the path is in the cache, as on a server.
    fn request(&self) -> Request<Empty<Bytes>> {
        let mut request = Request::new(Empty::new());
        *request.method_mut() = self.method.clone();
        *request.uri_mut() = Uri::from_maybe_shared(self.path.clone()).expect("it has been parsed before");
        request
    }
}

#[inline(always)]
fn call<R, S: Service<R, Error = Infallible>>(service: &mut S, request: R) -> S::Response {
    let mut context = Context::from_waker(Waker::noop());
    assert!(service.poll_ready(&mut context).is_ready(), "the service is not ready");
    match pin!(service.call(request)).poll(&mut context) {
        Poll::Ready(Ok(response)) => response,
        Poll::Pending => panic!("the service waits, though its handlers do not"),
    }
}

struct Requests<S> {
    service: S,
    targets: Vec<Target>,
}

impl<S: Service<Request<Empty<Bytes>>, Error = Infallible>> Requests<S> {
    /// Never inlined, so that a profiler can tell the timed work by this name.
    #[inline(never)]
    fn timed_loop(&mut self, batch: &mut Vec<Request<Empty<Bytes>>>) {
        for request in batch.drain(..) {
            black_box(&call(&mut self.service, request));
        }
    }
}

impl<S: Service<Request<Empty<Bytes>>, Error = Infallible>> Workload for Requests<S> {
    fn samples(&self) -> usize {
        self.targets.len()
    }

    fn run(&mut self, order: &[usize]) -> Cost {
        let mut cost = Cost::default();
        let mut batch = Vec::with_capacity(BATCH);
        for chunk in order.chunks(BATCH) {
            batch.extend(chunk.iter().map(|&at| self.targets[at].request()));
            cost.measure(|| self.timed_loop(&mut batch));
        }
        cost
    }
}

struct Responses<F>(F);

impl<F: Fn(&'static str) -> R, R> Workload for Responses<F> {
    fn samples(&self) -> usize {
        1
    }

    fn run(&mut self, order: &[usize]) -> Cost {
        let mut cost = Cost::default();
        cost.measure(|| {
            for _ in order {
                black_box(&self.0(black_box(REPLY)));
            }
        });
        cost
    }
}
