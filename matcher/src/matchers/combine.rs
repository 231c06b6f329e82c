//! Builds matchers from matchers.

use super::literal::{IntoMatcher, slash};
use crate::matcher::{self, MISS, Matcher};
use crate::shape::{Form, Part, Shape, WayBack};
use crate::value::{Function, Join, Values};
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use nom::Parser;
use nom::character::complete::char;
use nom::combinator::{not, opt};
use nom::sequence::preceded;

impl<V: Values> Matcher<V> {
    /// Matches `self`, then `next` with nothing between. This is the operator `+`, and Akka's `~`.
    ///
    /// ```
    /// let version = "v" + pathrail_matcher::int();
    /// assert_eq!(version.match_whole("v2"), Some((2,)));
    /// ```
    pub fn append<M: IntoMatcher>(self, next: M) -> Matcher<V::Output>
    where
        V: Join<M::Values>,
    {
        let Self { parser: first, mut shape, rooted, .. } = self;
        let Matcher { parser: second, shape: more, .. } = next.into_matcher();
        shape.parts.extend(more.parts);
        Matcher::new(shape, move |path| (&*first, &*second).map(|(a, b)| V::join(a, b)).parse(path)).rooted(rooted)
    }

    /// Matches `self`, a slash, then `next`. This is the operator `/`.
    ///
    /// ```
    /// use pathrail_matcher::int;
    ///
    /// assert_eq!(int().join(int()).match_whole("1/2"), Some((1, 2)));
    /// ```
    #[doc(alias = "slash")]
    pub fn join<M: IntoMatcher>(self, next: M) -> Matcher<V::Output>
    where
        V: Join<M::Values>,
    {
        let next = next.into_matcher();
        if next.rooted {
            return self.append(next);
        }
        let (Self { parser: first, mut shape, rooted, .. }, Matcher { parser: second, shape: more, .. }) = (self, next);
        shape.parts.push(Part::Slash);
        shape.parts.extend(more.parts);
        Matcher::new(shape, move |path| (&*first, char('/'), &*second).map(|(a, _, b)| V::join(a, b)).parse(path))
            .rooted(rooted)
    }

    /// Matches `self`, then a slash. This is Akka's `./`.
    ///
    /// ```
    /// let folder = pathrail_matcher::lit("docs").trailing_slash();
    /// assert_eq!((folder.match_whole("docs/"), folder.match_whole("docs")), (Some(()), None));
    /// ```
    pub fn trailing_slash(self) -> Self {
        let Self { parser, mut shape, rooted, .. } = self;
        let slash = slash().parser;
        shape.parts.push(Part::Slash);
        Self::new(shape, move |path| (&*parser, &*slash).map(|(values, ())| values).parse(path)).rooted(rooted)
    }

    /// Matches `self`, or else `other`. This is the operator `|`.
    ///
    /// The first match is final, even if what follows it fails. Put the longer literal first.
    ///
    /// ```
    /// use pathrail_matcher::lit;
    ///
    /// assert_eq!((lit("v10") | "v1").match_whole("v10"), Some(()));
    /// assert_eq!((lit("v1") | "v10").match_whole("v10"), None);
    /// ```
    pub fn or(self, other: impl IntoMatcher<Values = V>) -> Self {
        let other = other.into_matcher();
        let rooted = self.rooted || other.rooted;
        let (mut shapes, mut parsers) = self.into_alternatives(rooted);
        let (more_shapes, more_parsers) = other.into_alternatives(rooted);
        shapes.extend(more_shapes);
        parsers.extend(more_parsers);
        Self::choice(shapes, parsers).rooted(rooted)
    }

    /// The first of `parsers` that matches.
    pub(super) fn choice(shapes: Vec<Shape>, parsers: Vec<matcher::Parser<V>>) -> Self {
        let parsers = Arc::new(parsers);
        let choices = Some(Arc::clone(&parsers));
        let first = Self::element(Form::Either(shapes), move |path| {
            parsers.iter().find_map(|parser| parser(path).ok()).ok_or(MISS)
        });
        Self { choices, ..first }
    }

    /// Opens up a matcher that is itself a choice, so that `a | b | c` is one choice of three.
    fn into_alternatives(self, rooted: bool) -> (Vec<Shape>, Vec<matcher::Parser<V>>) {
        let is_nothing = self.choices.as_ref().is_some_and(|choices| choices.is_empty());
        let Self { parser, shape, choices, .. } = if rooted && !is_nothing { self.after_slash() } else { self };
        let shapes = alternatives(shape);
        let Some(choices) = choices else { return (shapes, vec![parser]) };
        // With the old parser and shape gone, the list usually has one owner and needs no copy.
        drop(parser);
        (shapes, Arc::unwrap_or_clone(choices))
    }

    /// Matches, consuming nothing, where `self` does not. This is the operator `!`.
    ///
    /// ```
    /// use pathrail_matcher::lit;
    ///
    /// let matcher = "foo" + !lit("bar");
    /// assert_eq!(matcher.match_prefix("food"), Some(("d", ())));
    /// assert_eq!(matcher.match_prefix("foobar"), None);
    /// ```
    #[allow(clippy::should_implement_trait, reason = "it does; the method saves an import")]
    pub fn not(self) -> Matcher {
        let Self { parser, shape, .. } = self;
        Matcher::element(Form::Not(shape), move |path| not(&*parser).parse(path))
    }

    /// Matches `self` if it can, and otherwise nothing. This is Akka's `.?`.
    ///
    /// One value becomes an `Option`, several an `Option` of a tuple, and none stay none.
    ///
    /// ```
    /// let page = "page" + pathrail_matcher::int().optional();
    /// assert_eq!(page.match_whole("page3"), Some((Some(3),)));
    /// assert_eq!(page.match_whole("page"), Some((None,)));
    /// ```
    pub fn optional(self) -> Matcher<V::Optional> {
        let Self { parser, shape, rooted, .. } = self;
        Matcher::element(Form::Optional(shape), move |path| opt(&*parser).map(V::optional).parse(path))
            .way_back(WayBack::Members(V::members))
            .rooted(rooted)
    }

    /// Turns the values into one new value.
    ///
    /// The function takes [one argument for each value](crate::value). It must be pure, because a
    /// router may skip it or run it twice.
    ///
    /// ```
    /// use pathrail_matcher::{int, segment};
    ///
    /// let line = (segment() / int()).map(|text: &str, times: i32| text.repeat(times as usize));
    /// assert_eq!(line.match_whole("ab/2"), Some(("abab".to_owned(),)));
    /// ```
    #[doc(alias = "tmap")]
    pub fn map<F, Args, T>(self, function: F) -> Matcher<(T,)>
    where
        F: Function<V, Args, Output = T>,
        T: Send + 'static,
    {
        self.convert(false, move |values| function.apply(values))
    }

    /// Like [`map`](Self::map), but `None` makes the match a miss.
    ///
    /// ```
    /// let month = pathrail_matcher::int().filter_map(|n: i32| (1..=12).contains(&n).then_some(n));
    /// assert_eq!((month.match_whole("12"), month.match_whole("13")), (Some((12,)), None));
    /// ```
    #[doc(alias = "flatMap", alias = "tflatMap")]
    pub fn filter_map<F, Args, T>(self, function: F) -> Matcher<(T,)>
    where
        F: Function<V, Args, Output = Option<T>>,
        T: Send + 'static,
    {
        self.convert(true, move |values| function.apply(values).flatten())
    }

    /// Matches as `self` does, but extracts nothing. It has no [link](Self::link), for want of the values.
    ///
    /// ```
    /// use pathrail_matcher::{int, lit};
    ///
    /// let any_version = lit("latest") | "v" + int().ignore_values();
    /// assert_eq!((any_version / int()).match_whole("v2/7"), Some((7,)));
    /// ```
    pub fn ignore_values(self) -> Matcher {
        let Self { parser, shape, rooted, .. } = self;
        let form = Form::Mapped { inner: shape, filters: false };
        Matcher::element(form, move |path| (&*parser).map(drop).parse(path)).rooted(rooted)
    }

    fn convert<T: Send + 'static>(
        self,
        filters: bool,
        convert: impl for<'p> Fn(V::At<'p>) -> Option<T> + Send + Sync + 'static,
    ) -> Matcher<(T,)> {
        let Self { parser, shape, rooted, .. } = self;
        let form = Form::Mapped { inner: shape, filters };
        Matcher::element(form, move |path| (&*parser).map_opt(|values| Some((convert(values)?,))).parse(path))
            .rooted(rooted)
    }

    /// A slash and then `self`, unless a template has given it that slash already.
    pub(crate) fn after_slash(self) -> Self {
        if self.rooted {
            return self;
        }
        let Self { parser, mut shape, .. } = self;
        shape.parts.insert(0, Part::Slash);
        Self::new(shape, move |path| preceded(char('/'), &*parser).parse(path)).rooted(true)
    }

    pub(super) fn rooted(self, rooted: bool) -> Self {
        Self { rooted, ..self }
    }
}

/// The alternatives of a shape that is a plain choice, or else the shape alone.
fn alternatives(mut shape: Shape) -> Vec<Shape> {
    if let [Part::Element(element)] = &mut shape.parts[..]
        && element.name.is_none()
        && matches!(element.way_back, WayBack::None)
        && let Form::Either(shapes) = &mut Arc::make_mut(element).form
    {
        return core::mem::take(shapes);
    }
    vec![shape]
}
