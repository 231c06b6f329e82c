//! HEAD answered from GET, automatic OPTIONS, and an `Allow` header that knows of both.

use crate::context::MethodClass;
use crate::message::fields::is_about_content;
use crate::message::{FromMount, Reply, Response};
use crate::rejection::{Implied, allow};
use crate::tree::{Action, End, Ending, Node, Op, Shapes};
use http::StatusCode;
use http::header::{ALLOW, CONTENT_LENGTH};
use http_body::Body as _;
use pathrail_matcher::__private::Shape;

/// The `head` branches of a route, and if it has any, the branches that may answer GET.
///
/// A HEAD request passes `get` and `head` alike, so the first branch that takes it answers. Only where a `get` would
/// hide a later `head` must it be kept out.
pub(super) struct HeadEndpoints {
    shapes: Shapes,
    roles: Vec<Role>,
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
    pub(super) fn of(root: &Node) -> Self {
        let root = std::slice::from_ref(root);
        let mut endpoints = Vec::new();
        collect(root, &mut Shape::default(), Seen::default(), has_head(root), &mut endpoints);
        let (shapes, roles) = endpoints.into_iter().unzip();
        Self { shapes: Shapes::new(shapes), roles }
    }

    pub(super) fn at(&self, path: &str) -> OwnHead {
        let (mut own, mut after_get) = (OwnHead::None, false);
        for position in self.shapes.matching(path) {
            match self.roles[position] {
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

fn has_head(branches: &[Node]) -> bool {
    branches.iter().any(|node| {
        node.ops.iter().any(|op| takes_only(op, MethodClass::HEAD, MethodClass::GET))
            || matches!(&node.end, End::Concat(inner) if has_head(&inner.branches))
    })
}

#[derive(Clone, Copy, Default)]
struct Seen {
    head: bool,
    get: bool,
    /// Whether the shape so far is no longer all that the path must satisfy.
    lost: bool,
}

fn collect(branches: &[Node], shape: &mut Shape, outer: Seen, with_gets: bool, endpoints: &mut Vec<(Shape, Role)>) {
    let length = shape.parts.len();
    for node in branches {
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
            End::Concat(inner) => collect(&inner.branches, shape, seen, with_gets, endpoints),
            End::Leaf(leaf) => {
                let is_open = leaf.ending == Ending::Opaque && !seen.head && !seen.get;
                let roles = [
                    (Role::Get, with_gets && (seen.get || is_open)),
                    (Role::Head, seen.head && !seen.lost),
                    (Role::PerhapsHead, (seen.head && seen.lost) || is_open),
                ];
                let roles = roles.into_iter().filter(|&(_, applies)| applies);
                endpoints.extend(roles.map(|(role, _)| (shape.clone(), role)));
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
pub(super) fn complete_allow(response: &mut Response, mut implied: Implied) {
    implied.head &= !is_from_mount(response);
    allow::complete(response.headers_mut(), implied);
}

/// Turns the 405 of an OPTIONS request into the automatic answer. Headers such as those of CORS stay.
pub(super) fn answer_options(response: &mut Response) {
    if !response.headers().contains_key(ALLOW) {
        return;
    }
    let refusal = std::mem::replace(response, StatusCode::NO_CONTENT.into_response());
    let kept = refusal.headers().iter().filter(|(name, _)| !is_about_content(name));
    response.headers_mut().extend(kept.map(|(name, value)| (name.clone(), value.clone())));
}
