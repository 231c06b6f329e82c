//! A table as a pathrail route: from its templates, or from typed matchers in three layouts.
//!
//! A route's type names only its values, so routes put together here at run time are the same as
//! those written out in source. Only the number of captures needs a type of its own.

use pathrail::prelude::*;
use pathrail::value::{Join, Shared, Values};

use super::witness;
use crate::cli::Result;
use crate::table::{Row, Segment, Table};

/// `(path(template(..)?) & method(..)).handle(..)` for each row.
pub fn from_templates(table: &Table) -> Result<Route> {
    all(table.rows(), |row| {
        let (line, matcher) = (row.line, template(&row.template).map_err(|error| row.error(error))?);
        let handler = async move |captures: Captures<'_>| witness(line, captures.iter().map(Encoded::decode));
        Ok((path(matcher) & method(row.method.clone())).handle(handler))
    })
}

/// `(path("users" / segment()) & get()).handle(..)` for each row.
pub fn flat(table: &Table) -> Result<Route> {
    all(table.rows(), |row| whole_path(row, Some(method(row.method.clone()))))
}

/// `get().to(concat([path("users" / segment()).handle(..), ..]))` for each method.
pub fn method_first(table: &Table) -> Result<Route> {
    all(grouped(table.rows(), |row| &row.method), |(verb, rows)| {
        Ok(method(verb.clone()).to(all(rows, |row| whole_path(row, None))?))
    })
}

/// `path_prefix("users").to(concat([..]))` for every segment, which is as deep as routes can nest,
/// with the methods innermost. Literals come before captures.
pub fn nested(table: &Table) -> Result<Route> {
    Inner { rows: table.rows().iter().collect(), depth: 0 }.route()
}

/// The values in scope: some number of text captures.
trait Scope: Shared + Join<(), Output = Self> + Sized {
    /// An async handler with one `&str` argument for each capture.
    fn handler(line: usize) -> Route<Self>;

    /// [`extend`] with one more capture in scope.
    fn extend_by(matcher: Matcher<Self>, ending: Ending<'_>) -> Result<Route>;

    /// `inner` with one more capture in scope.
    fn inside(capture: Directive<(Text,)>, inner: Inner<'_>) -> Result<Route<Self>>;
}

macro_rules! text {
    ($name:ident) => {
        Text
    };
}

/// Implements [`Scope`] for the first list of captures, then moves one over from the second.
macro_rules! scopes {
    ([$($name:ident)*] [$($next:ident $($later:ident)*)?]) => {
        impl Scope for ($(text!($name),)*) {
            fn handler(line: usize) -> Route<Self> {
                handle(async move |$($name: &str),*| witness(line, &[$($name),*] as &[&str]))
            }

            scopes!(@deeper $($next)?);
        }

        scopes!(@more [$($name)*] [$($next $($later)*)?]);
    };
    (@more $names:tt []) => {};
    (@more [$($name:ident)*] [$next:ident $($later:ident)*]) => {
        scopes!([$($name)* $next] [$($later)*]);
    };
    (@deeper $next:ident) => {
        fn extend_by(matcher: Matcher<Self>, ending: Ending<'_>) -> Result<Route> {
            extend(matcher / segment(), ending)
        }

        fn inside(capture: Directive<(Text,)>, inner: Inner<'_>) -> Result<Route<Self>> {
            Ok(capture.to(inner.route()?))
        }
    };
    (@deeper) => {
        fn extend_by(_: Matcher<Self>, ending: Ending<'_>) -> Result<Route> {
            Err(ending.row.error(TOO_MANY))
        }

        fn inside(_: Directive<(Text,)>, inner: Inner<'_>) -> Result<Route<Self>> {
            Err(inner.rows[0].error(TOO_MANY))
        }
    };
}

scopes!([] [a b c d e f g h]);

const TOO_MANY: &str = "the typed layouts take at most 8 captures";

/// What is left to do of a flat route: its segments from `depth` on, its method and its handler.
struct Ending<'a> {
    row: &'a Row,
    depth: usize,
    method: Option<Directive>,
}

fn whole_path(row: &Row, method: Option<Directive>) -> Result<Route> {
    let ending = Ending { row, depth: 1, method };
    match &row.segments[0] {
        Segment::Literal(text) => extend(lit(text), ending),
        Segment::Capture => extend(segment(), ending),
    }
}

fn extend<V: Scope>(matcher: Matcher<V>, ending: Ending<'_>) -> Result<Route>
where
    (): Join<V, Output = V>,
{
    let next = ending.row.segments.get(ending.depth);
    let ending = Ending { depth: ending.depth + 1, ..ending };
    match (next, &ending.method) {
        (Some(Segment::Literal(text)), _) => extend(matcher / text.as_str(), ending),
        (Some(Segment::Capture), _) => V::extend_by(matcher, ending),
        (None, Some(method)) => Ok((path(matcher) & method.clone()).to(V::handler(ending.row.line))),
        (None, None) => Ok(path(matcher).to(V::handler(ending.row.line))),
    }
}

/// The rows that share their first `depth` segments.
struct Inner<'a> {
    rows: Vec<&'a Row>,
    depth: usize,
}

impl Inner<'_> {
    fn is_leaf(&self) -> bool {
        self.rows.iter().all(|row| row.segments.len() == self.depth)
    }

    /// The directive for the last shared segment.
    fn directive<V: Values>(&self, matcher: Matcher<V>) -> Directive<V> {
        if self.is_leaf() { path(matcher) } else { path_prefix(matcher) }
    }

    fn route<V: Scope>(self) -> Result<Route<V>> {
        let depth = self.depth;
        if self.is_leaf() {
            return all(self.rows, |row| Ok(method(row.method.clone()).to(V::handler(row.line))));
        }
        let mut groups = grouped(self.rows, |row| row.segments.get(depth));
        groups.sort_by_key(|(next, _)| *next);
        all(groups, |(next, rows)| {
            let inner = Inner { rows, depth: depth + usize::from(next.is_some()) };
            match next {
                None => Ok(path_end().to(inner.route()?)),
                Some(Segment::Literal(text)) => Ok(inner.directive(lit(text)).to(inner.route()?)),
                Some(Segment::Capture) => V::inside(inner.directive(segment()), inner),
            }
        })
    }
}

/// A `concat` of the route for each item.
fn all<T, V: Shared>(items: impl IntoIterator<Item = T>, route: impl Fn(T) -> Result<Route<V>>) -> Result<Route<V>> {
    Ok(concat(items.into_iter().map(route).collect::<Result<Vec<_>>>()?))
}

/// The rows by key, in order of first appearance.
fn grouped<'a, K: PartialEq>(
    rows: impl IntoIterator<Item = &'a Row>,
    key_of: impl Fn(&'a Row) -> K,
) -> Vec<(K, Vec<&'a Row>)> {
    let mut groups: Vec<(K, Vec<&Row>)> = Vec::new();
    for row in rows {
        let key = key_of(row);
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((key, vec![row])),
        }
    }
    groups
}
