//! The matcher type: a nom parser and its shape.

use crate::code::{Code, code};
use crate::shape::{Element, Form, Part, Shape, WayBack};
use crate::value::Values;
use crate::value::stack::Stack;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::{Any, TypeId, type_name};
use core::fmt;
use nom::error::{Error, ErrorKind};
use nom::{IResult, Mode, OutputMode, PResult};

/// The result of a matcher's parser. A miss carries nothing, so it costs nothing.
pub(crate) type Parsed<'p, T> = IResult<&'p str, T, ()>;
pub(crate) const MISS: nom::Err<()> = nom::Err::Error(());

pub(crate) type Parser<V> = Code<dyn for<'p> Fn(&'p str) -> Parsed<'p, <V as Values>::At<'p>> + Send + Sync>;

/// Matches the start of a raw, percent-encoded path and extracts the values `V`.
///
/// It gives the answer that matching the decoded text would give, yet it copies nothing. Its type
/// names only its values, so matchers of any structure fit in one variable or `Vec` without boxing,
/// and cloning one is cheap. It prints as a template, and it is a [`nom::Parser`].
///
/// | Operator | Method | Meaning |
/// |---|---|---|
/// | `a / b` | [`join`](Self::join) | `a`, a slash, `b` |
/// | `a + b` | [`append`](Self::append) | `a`, then `b` at once |
/// | `a \| b` | [`or`](Self::or) | `a` if it matches, else `b` |
/// | `!a` | [`not`](Self::not) | nothing, where `a` does not match |
///
/// A string on either side is a [literal](crate::lit). Rust needs a matcher on at least one side,
/// so write `lit("a") / "b"`. It also binds `/` tighter than `+`, which changes no result.
///
/// ```
/// use pathrail_matcher::{int, lit, segment};
///
/// let post = "users" / segment() / "posts" / int();
/// let (user, id) = post.match_whole("users/ann/posts/7").unwrap();
/// assert_eq!((user.raw(), id), ("ann", 7));
/// assert_eq!(post.match_whole("users/ann/posts/x"), None);
/// assert_eq!(post.to_string(), "users/{segment}/posts/{int}");
/// assert_eq!(lit("foo").match_prefix("%66oo/bar"), Some(("/bar", ())));
/// ```
#[doc(alias = "PathMatcher", alias = "boxed")]
#[must_use]
pub struct Matcher<V: Values = ()> {
    pub(crate) parser: Parser<V>,
    pub(crate) shape: Shape,
    /// Whether it comes from a template with a leading slash, which must not get a second one.
    pub(crate) rooted: bool,
    /// The parsers that `parser` tries in turn, if it is a choice. A further `|` extends them, and so never nests.
    pub(crate) choices: Option<Arc<Vec<Parser<V>>>>,
}

impl<V: Values> Matcher<V> {
    pub(crate) fn new(
        shape: Shape,
        parser: impl for<'p> Fn(&'p str) -> Parsed<'p, V::At<'p>> + Send + Sync + 'static,
    ) -> Self {
        Self { parser: code!(parser), shape, rooted: false, choices: None }
    }

    /// A matcher whose shape is one element of the given form.
    pub(crate) fn element(
        form: Form,
        parser: impl for<'p> Fn(&'p str) -> Parsed<'p, V::At<'p>> + Send + Sync + 'static,
    ) -> Self {
        fn extractor<F: for<'p> Fn(&'p str, &mut Stack<'p>) -> Option<&'p str>>(extract: F) -> Arc<F> {
            Arc::new(extract)
        }
        let parser = Code::of(parser);
        let typed = parser.clone();
        let extract = extractor(move |path, stack| {
            let (rest, values) = typed(path).ok()?;
            V::store(values, stack);
            Some(rest)
        });
        let tuple = type_name::<V>();
        let only = tuple.strip_prefix('(').and_then(|inner| inner.strip_suffix(",)"));
        let type_name = (V::COUNT > 0).then_some(only.unwrap_or(tuple));
        let element = Element { type_id: Some(TypeId::of::<V>()), ..Element::new(form, type_name, V::COUNT, extract) };
        let parser: Parser<V> = match parser {
            Code::Static(parser) => Code::Static(parser),
            Code::Counted(parser) => Code::Counted(parser),
        };
        Self { parser, shape: [Part::Element(Arc::new(element))].into(), rooted: false, choices: None }
    }

    /// Tells links how to write the last capture.
    pub(crate) fn way_back(mut self, way_back: WayBack) -> Self {
        if let Some(capture) = self.shape.last_capture() {
            capture.way_back = way_back;
        }
        self
    }

    /// Tells links the text of the last capture, whose value is a `T`, or the reason why it has none.
    pub(crate) fn spelt_by<T: 'static>(
        self,
        spell: impl Fn(&T) -> Result<String, &'static str> + Send + Sync + 'static,
    ) -> Self {
        self.way_back(WayBack::Spelling(code!(move |value: &dyn Any| spell(
            value.downcast_ref().ok_or("takes another type")?
        ))))
    }

    /// Matches the start of `path`, and gives the rest of it and the values.
    ///
    /// ```
    /// assert_eq!(pathrail_matcher::int().match_prefix("42/edit"), Some(("/edit", (42,))));
    /// ```
    #[inline]
    pub fn match_prefix<'p>(&self, path: &'p str) -> Option<(&'p str, V::At<'p>)> {
        (self.parser)(path).ok()
    }

    /// Matches all of `path`, and gives the values.
    ///
    /// ```
    /// assert_eq!(pathrail_matcher::int().match_whole("42"), Some((42,)));
    /// assert_eq!(pathrail_matcher::int().match_whole("42/edit"), None);
    /// ```
    #[inline]
    pub fn match_whole<'p>(&self, path: &'p str) -> Option<V::At<'p>> {
        self.match_prefix(path).and_then(|(rest, values)| rest.is_empty().then_some(values))
    }

    /// Names the last capture, for templates, route lists and OpenAPI. Matching does not change.
    ///
    /// # Panics
    /// If the matcher extracts nothing.
    ///
    /// # Examples
    /// ```
    /// let user = "users" / pathrail_matcher::int().named("id");
    /// assert_eq!(user.to_string(), "users/{id}");
    /// ```
    #[track_caller]
    pub fn named(mut self, name: impl AsRef<str>) -> Self {
        let Some(element) = self.shape.last_capture() else {
            panic!("the matcher `{}` has no capture to name `{}`", self.shape, name.as_ref());
        };
        name_capture(element, name.as_ref());
        self
    }

    /// The names of the captures, in order. An unnamed one is called after what it matches.
    ///
    /// ```
    /// let repo = pathrail_matcher::template("/repos/{owner}/{repo}").unwrap();
    /// assert!(repo.capture_names().eq(["owner", "repo"]));
    /// ```
    pub fn capture_names(&self) -> impl Iterator<Item = &str> {
        self.shape.captures().map(Element::label)
    }
}

/// Names a wrapper's only capture too, so that the wrapper's literals stay in the template.
fn name_capture(element: &mut Element, name: &str) {
    element.name = Some(name.into());
    if let Form::Optional(inner) | Form::Mapped { inner, .. } = &mut element.form
        && inner.captures().count() == 1
        && let Some(only) = inner.last_capture()
    {
        name_capture(only, name);
    }
}

impl<V: Values> Clone for Matcher<V> {
    fn clone(&self) -> Self {
        let Self { parser, shape, rooted, choices } = self;
        Self { parser: parser.clone(), shape: shape.clone(), rooted: *rooted, choices: choices.clone() }
    }
}

impl<V: Values> fmt::Display for Matcher<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shape.fmt(f)
    }
}

impl<V: Values> fmt::Debug for Matcher<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Matcher({})", self.shape)
    }
}

impl<'p, V: Values> nom::Parser<&'p str> for &Matcher<V> {
    type Output = V::At<'p>;
    type Error = Error<&'p str>;

    fn process<OM: OutputMode>(&mut self, path: &'p str) -> PResult<OM, &'p str, Self::Output, Self::Error> {
        match self.match_prefix(path) {
            Some((rest, values)) => Ok((rest, OM::Output::bind(|| values))),
            None => Err(nom::Err::Error(OM::Error::bind(|| Error::new(path, ErrorKind::Verify)))),
        }
    }
}

impl<'p, V: Values> nom::Parser<&'p str> for Matcher<V> {
    type Output = V::At<'p>;
    type Error = Error<&'p str>;

    fn process<OM: OutputMode>(&mut self, path: &'p str) -> PResult<OM, &'p str, Self::Output, Self::Error> {
        <&Self as nom::Parser<&'p str>>::process::<OM>(&mut &*self, path)
    }
}
