//! The requests of a shape, and what their answers must be.

use bytes::Bytes;
use http::{HeaderValue, Method, Request};
use http_body_util::Full;

use super::resources::names;

const UUID: &str = "123e4567-e89b-12d3-a456-426614174000";

const USUAL_HEADERS: [(&str, &str); 4] =
    [("user-agent", "curl/8"), ("accept", "*/*"), ("authorization", "Bearer t0k"), ("x-tenant", "acme")];

/// A request as both sides get it.
pub type Asked = Request<Full<Bytes>>;

/// Requests that differ only in their host and target.
#[derive(Clone)]
pub struct Asking {
    method: Method,
    /// Each request's host and target.
    pub targets: Vec<(String, String)>,
    headers: Vec<(&'static str, &'static str)>,
    body: &'static str,
    /// The status that both sides must give.
    pub status: u16,
    /// Headers that both sides must give.
    pub reply_headers: &'static [(&'static str, &'static str)],
}

impl Asking {
    /// A request for each resource and tail. `N` in a tail stands for a number, and `U` for a UUID.
    pub fn new(method: Method, tails: &[&str]) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let mut targets = Vec::new();
        for name in names() {
            for tail in tails {
                let tail = tail.replace('N', &random.u32(1..9_999_999).to_string()).replace('U', UUID);
                targets.push(("api.example".to_owned(), format!("/api/v1/{name}{tail}")));
            }
        }
        Self { method, targets, headers: USUAL_HEADERS.to_vec(), body: "", status: 200, reply_headers: &[] }
    }

    pub fn get(tails: &[&str]) -> Self {
        Self::new(Method::GET, tails)
    }

    /// Adds a header, or replaces one of the usual ones.
    pub fn header(self, name: &'static str, value: &'static str) -> Self {
        let mut asking = self.without(name);
        asking.headers.push((name, value));
        asking
    }

    pub fn without(mut self, header: &str) -> Self {
        self.headers.retain(|(name, _)| *name != header);
        self
    }

    pub fn body(self, media_type: &'static str, body: &'static str) -> Self {
        Self { body, ..self.header("content-type", media_type) }
    }

    pub fn expecting(self, status: u16) -> Self {
        Self { status, ..self }
    }

    pub fn expecting_headers(self, reply_headers: &'static [(&'static str, &'static str)]) -> Self {
        Self { reply_headers, ..self }
    }

    pub fn request(&self, at: usize) -> Asked {
        let (host, target) = &self.targets[at];
        let mut request = Request::builder().method(self.method.clone()).uri(target).header("host", host);
        for &(name, value) in &self.headers {
            request = request.header(name, HeaderValue::from_static(value));
        }
        request.body(Full::new(Bytes::from_static(self.body.as_bytes()))).expect("the request is well formed")
    }
}
