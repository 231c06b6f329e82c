//! Directives that match the unmatched path. A miss is the empty rejection.

use crate::dsl::Directive;
use crate::tree::{Action, Direction, PathOp};
use pathrail_matcher::__private::{Part, Shape, into_shape};
use pathrail_matcher::value::Values;
use pathrail_matcher::{IntoMatcher, end, slash};
use std::sync::Arc;

fn raw(matcher: impl IntoMatcher) -> Shape {
    into_shape(matcher.into_matcher()).0
}

fn slashed(matcher: impl IntoMatcher) -> Shape {
    let (mut shape, rooted) = into_shape(matcher.into_matcher());
    if !rooted {
        shape.parts.insert(0, Part::Slash);
    }
    shape
}

#[track_caller]
fn directive<V: Values>(name: &'static str, shape: Shape, direction: Direction, consumes: bool) -> Directive<V> {
    Directive::from_action(name, Action::Path(Arc::new(PathOp::new(shape, direction, consumes))))
}

/// Matches a slash, `matcher`, and the end of the path.
///
/// Nothing is left for a path directive inside it; to nest, use [`path_prefix`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path("users" / int()).handle(|id: i32| format!("user {id}"));
/// assert_eq!(testkit::get("/users/7").run(&route).text(), "user 7");
/// assert_eq!(testkit::get("/users/7/").run(&route).status(), 404);
/// ```
#[track_caller]
pub fn path<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    let mut shape = slashed(matcher);
    shape.parts.push(Part::End);
    directive("path", shape, Direction::Forward, true)
}

/// Matches a slash and `matcher`, and leaves the rest to the inner route.
///
/// A literal may end inside a segment: `path_prefix("api")` passes `/apiary` and leaves `ary`. An inner
/// path directive then fails for want of a slash. Where none follows, use
/// [`whole_segment`](crate::whole_segment).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path_prefix("shop").to(concat([path_end().complete("front"), path("cart").complete("cart")]));
/// assert_eq!(testkit::get("/shop").run(&route).text(), "front");
/// assert_eq!(testkit::get("/shop/cart").run(&route).text(), "cart");
/// ```
#[doc(alias = "pathPrefix")]
#[track_caller]
pub fn path_prefix<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    directive("path_prefix", slashed(matcher), Direction::Forward, true)
}

/// Like [`path_prefix`], without the slash in front.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("v") & raw_path_prefix(int())).handle(|version: i32| version.to_string());
/// assert_eq!(testkit::get("/v2").run(&route).text(), "2");
/// ```
#[doc(alias = "rawPathPrefix")]
#[track_caller]
pub fn raw_path_prefix<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    directive("raw_path_prefix", raw(matcher), Direction::Forward, true)
}

/// Like [`path_prefix`], but consumes nothing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix_test("a") & path(segment())).handle(|all: String| all);
/// assert_eq!(testkit::get("/apple").run(&route).text(), "apple");
/// assert_eq!(testkit::get("/pear").run(&route).status(), 404);
/// ```
#[doc(alias = "pathPrefixTest")]
#[track_caller]
pub fn path_prefix_test<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    directive("path_prefix_test", slashed(matcher), Direction::Forward, false)
}

/// Like [`raw_path_prefix`], but consumes nothing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("api") & raw_path_prefix_test(slash())).complete("inside");
/// assert_eq!(testkit::get("/api/x").run(&route).status(), 200);
/// assert_eq!(testkit::get("/apiary").run(&route).status(), 404);
/// ```
#[doc(alias = "rawPathPrefixTest")]
#[track_caller]
pub fn raw_path_prefix_test<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    directive("raw_path_prefix_test", raw(matcher), Direction::Forward, false)
}

/// Matches and consumes the end of the path. Write the matcher last segment first.
///
/// Only the order of the segments is reversed, so a literal still matches a segment's start. This
/// directive is not indexed, and it copies the path.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_suffix("edit" / int()) & extract_unmatched_path())
///     .handle(|id: i32, left: UriPath<'_>| format!("{id} in {left}"));
/// assert_eq!(testkit::get("/docs/7/edit").run(&route).text(), "7 in /docs/");
/// ```
#[doc(alias = "pathSuffix")]
#[track_caller]
pub fn path_suffix<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    directive("path_suffix", raw(matcher), Direction::Backward, true)
}

/// Like [`path_suffix`], but consumes nothing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path_suffix_test(slash()).complete("a folder");
/// assert_eq!(testkit::get("/a/b/").run(&route).status(), 200);
/// assert_eq!(testkit::get("/a/b").run(&route).status(), 404);
/// ```
#[doc(alias = "pathSuffixTest")]
#[track_caller]
pub fn path_suffix_test<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    directive("path_suffix_test", raw(matcher), Direction::Backward, false)
}

/// Passes if nothing is left of the path.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("shop") & path_end()).complete("front");
/// assert_eq!(testkit::get("/shop").run(&route).status(), 200);
/// assert_eq!(testkit::get("/shop/").run(&route).status(), 404);
/// ```
#[doc(alias = "pathEnd")]
#[track_caller]
pub fn path_end() -> Directive {
    directive("path_end", raw(end()), Direction::Forward, true)
}

/// Passes if nothing, or a single slash, is left of the path.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("shop") & path_end_or_single_slash()).complete("front");
/// assert_eq!(testkit::get("/shop").run(&route).status(), 200);
/// assert_eq!(testkit::get("/shop/").run(&route).status(), 200);
/// ```
#[doc(alias = "pathEndOrSingleSlash")]
#[track_caller]
pub fn path_end_or_single_slash() -> Directive {
    directive("path_end_or_single_slash", raw(slash().optional() + end()), Direction::Forward, true)
}

/// Passes if exactly one slash is left of the path.
///
/// ```
/// use pathrail::prelude::*;
///
/// assert_eq!(testkit::get("/").run(&path_single_slash().complete("home")).text(), "home");
/// ```
#[doc(alias = "pathSingleSlash")]
#[track_caller]
pub fn path_single_slash() -> Directive {
    directive("path_single_slash", [Part::Slash, Part::End].into(), Direction::Forward, true)
}
