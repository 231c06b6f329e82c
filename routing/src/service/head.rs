//! HEAD answered from GET, automatic OPTIONS, and an `Allow` header that knows of both.

use crate::context::MethodClass;
use crate::message::{FromMount, Reply, Response};
use crate::tree::{Action, Concat, End, Ending, Op};
use http::header::{ALLOW, CONTENT_LENGTH};
use http::{HeaderValue, StatusCode};
use http_body::Body as _;
use pathrail_matcher::__private::{Bounds, Index, Outline, Shape, Stack};

/// The `head` branches of a route, and if it has any, the branches that may answer GET.
///
/// A HEAD request passes `get` and `head` alike, so the first branch that takes it answers. Only where a `get` would
/// hide a later `head` must it be kept out.
pub(super) struct HeadEndpoints {
    endpoints: Vec<Endpoint>,
    index: Index,
}

struct Endpoint {
    shape: Shape,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Get,
    Head,
    /// A `head` whose paths are not known, or a route that is built for each request.
    PerhapsHead,
}

/// What a path has of `head` branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OwnHead {
    None,
    /// It may have one, which gets its turn in order.
    Perhaps,
    /// It has one, which a `get` in front would hide.
    BehindGet,
}

impl HeadEndpoints {
    pub(super) fn of(root: &Concat) -> Self {
        let mut endpoints = Vec::new();
        collect(root, &mut Shape::default(), Seen::default(), has_head(root), &mut endpoints);
        let patterns: Vec<_> = endpoints.iter().map(|one| Outline::of(&one.shape).patterns()).collect();
        Self { index: Index::new(patterns.iter().map(Vec::as_slice).enumerate(), |_| 0), endpoints }
    }

    pub(super) fn at(&self, path: &str) -> OwnHead {
        let candidates = self.index.candidates(self.index.walk(path, &mut Bounds::default()));
        let endpoints = candidates.iter().map(|&number| &self.endpoints[number as usize]);
        let (mut own, mut after_get) = (OwnHead::None, false);
        for endpoint in endpoints.filter(|one| one.shape.apply(path, &mut Stack::default()).is_some()) {
            match endpoint.role {
                Role::Get => after_get = true,
                Role::Head if after_get => return OwnHead::BehindGet,
                Role::Head | Role::PerhapsHead => own = OwnHead::Perhaps,
            }
        }
        own
    }
}

/// Whether `op` is a method directive that takes the one class and not the other.
fn takes_only(op: &Op, one: MethodClass, other: MethodClass) -> bool {
    matches!(&op.action, Action::Method(methods) if methods.has_class(one) && !methods.has_class(other))
}

fn has_head(concat: &Concat) -> bool {
    concat.branches.iter().any(|node| {
        node.ops.iter().any(|op| takes_only(op, MethodClass::HEAD, MethodClass::GET))
            || matches!(&node.end, End::Concat(inner) if has_head(inner))
    })
}

#[derive(Clone, Copy, Default)]
struct Seen {
    head: bool,
    get: bool,
    /// Whether the shape so far is no longer all that the path must satisfy.
    lost: bool,
}

fn collect(concat: &Concat, shape: &mut Shape, outer: Seen, with_gets: bool, endpoints: &mut Vec<Endpoint>) {
    let length = shape.parts.len();
    for node in &concat.branches {
        let (mut seen, mut choice_end) = (outer, 0);
        for (position, op) in node.ops.iter().enumerate() {
            seen.head |= takes_only(op, MethodClass::HEAD, MethodClass::GET);
            seen.get |= takes_only(op, MethodClass::GET, MethodClass::HEAD);
            match &op.action {
                Action::Choice { first: length, .. } | Action::Chosen { second: length } => {
                    choice_end = choice_end.max(position + 1 + length);
                }
                Action::Path(path) if position < choice_end || !path.advances() => seen.lost = true,
                Action::Path(path) if !seen.lost => shape.parts.extend_from_slice(&path.shape.parts),
                _ => {}
            }
        }
        match &node.end {
            End::Concat(inner) => collect(inner, shape, seen, with_gets, endpoints),
            End::Leaf(leaf) => {
                let is_open = leaf.ending == Ending::Opaque && !seen.head && !seen.get;
                let roles = [
                    (Role::Get, with_gets && (seen.get || is_open)),
                    (Role::Head, seen.head && !seen.lost),
                    (Role::PerhapsHead, (seen.head && seen.lost) || is_open),
                ];
                let roles = roles.into_iter().filter(|&(_, applies)| applies);
                endpoints.extend(roles.map(|(role, _)| Endpoint { shape: shape.clone(), role }));
            }
        }
        shape.parts.truncate(length);
    }
}

fn is_from_mount(response: &Response) -> bool {
    response.extensions().get::<FromMount>().is_some()
}

/// Drops the body of an answer to HEAD, and states the length that it had.
///
/// An empty body tells the length only if it comes `from_get`, and not from code that knows of HEAD.
pub(super) fn strip_body(response: &mut Response, from_get: bool) {
    let from_get = from_get && !is_from_mount(response);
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
        && !is_from_mount(response)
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
