//! HEAD answered from GET, automatic OPTIONS, and an `Allow` header that knows of both.

use crate::context::MethodClass;
use crate::message::{Reply, Response};
use crate::tree::{Action, Concat, End};
use http::header::{ALLOW, CONTENT_LENGTH};
use http::{HeaderValue, StatusCode};
use http_body::Body as _;
use pathrail_matcher::__private::{Bounds, Index, Outline, Shape, Stack};

/// The paths for which a route has a `head` directive of its own.
pub(super) struct HeadEndpoints {
    shapes: Vec<Shape>,
    index: Index,
}

impl HeadEndpoints {
    pub(super) fn of(root: &Concat) -> Self {
        let mut shapes = Vec::new();
        collect(root, &mut Shape::default(), Seen::default(), &mut shapes);
        let patterns: Vec<_> = shapes.iter().map(|shape| Outline::of(shape).patterns()).collect();
        Self { index: Index::new(patterns.iter().map(Vec::as_slice).enumerate()), shapes }
    }

    pub(super) fn contains(&self, path: &str) -> bool {
        let candidates = self.index.candidates(self.index.walk(path, &mut Bounds::default()));
        candidates.iter().any(|&row| self.shapes[row as usize].apply(path, &mut Stack::default()).is_some())
    }
}

#[derive(Clone, Copy, Default)]
struct Seen {
    head: bool,
    /// Whether a choice has made the position in the path unknown.
    lost: bool,
}

fn collect(concat: &Concat, shape: &mut Shape, outer: Seen, shapes: &mut Vec<Shape>) {
    let length = shape.parts.len();
    for node in &concat.branches {
        let (mut seen, mut choice_end) = (outer, 0);
        for (position, op) in node.ops.iter().enumerate() {
            match &op.action {
                Action::Method(methods) => {
                    seen.head |= methods.has_class(MethodClass::HEAD) && !methods.has_class(MethodClass::GET);
                }
                Action::Choice { first: length, .. } | Action::Chosen { second: length } => {
                    choice_end = choice_end.max(position + 1 + length);
                }
                Action::Path(path) if path.consumes && (position < choice_end || !path.advances()) => seen.lost = true,
                Action::Path(path) if path.advances() && !seen.lost => shape.parts.extend_from_slice(&path.shape.parts),
                _ => {}
            }
        }
        match &node.end {
            End::Concat(inner) => collect(inner, shape, seen, shapes),
            End::Leaf(_) if seen.head => shapes.push(shape.clone()),
            End::Leaf(_) => {}
        }
        shape.parts.truncate(length);
    }
}

/// Drops the body of an answer to HEAD, and states the length that it had.
pub(super) fn strip_body(response: &mut Response, from_get: bool) {
    let has_length = !matches!(response.status().as_u16(), 100..200 | 204 | 304);
    if let Some(length) = response.body().size_hint().exact().filter(|&length| has_length && (from_get || length > 0)) {
        response.headers_mut().entry(CONTENT_LENGTH).or_insert(length.into());
    }
    response.body_mut().clear();
}

/// Adds the methods that the service answers by itself to the `Allow` header of a 405.
pub(super) fn complete_allow(response: &mut Response, head_from_get: bool, automatic_options: bool) {
    let values = response.headers().get_all(ALLOW).iter().filter_map(|value| value.to_str().ok());
    let mut allowed: Vec<&str> = values.flat_map(|value| value.split(',')).map(str::trim).collect();
    if allowed.is_empty() {
        return;
    }
    if let Some(get) = allowed.iter().position(|&method| method == "GET")
        && head_from_get
        && !allowed.contains(&"HEAD")
    {
        allowed.insert(get + 1, "HEAD");
    }
    if automatic_options && !allowed.contains(&"OPTIONS") {
        allowed.push("OPTIONS");
    }
    if let Ok(value) = HeaderValue::try_from(allowed.join(", ")) {
        response.headers_mut().insert(ALLOW, value);
    }
}

/// The automatic answer to an OPTIONS request that the route refused with `response`.
pub(super) fn options(response: Response) -> Response {
    let Some(allowed) = response.headers().get(ALLOW).cloned() else { return response };
    let mut answer = StatusCode::NO_CONTENT.into_response();
    answer.headers_mut().insert(ALLOW, allowed);
    answer
}
