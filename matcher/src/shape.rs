//! What a matcher looks like. The index, templates, route lists, lints and links all read this.

use crate::code::Code;
use crate::text::escape;
use crate::value::stack::Stack;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Write};

/// A matcher as a sequence of parts.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// The parts, each of which starts where the one before it ended.
    pub parts: Vec<Part>,
}

/// One step of a [`Shape`].
#[derive(Clone, Debug)]
pub enum Part {
    /// Decoded text at the start of the current segment.
    Literal {
        /// The decoded text, which is not empty.
        text: Arc<str>,
        /// How a template spelt it, if that differs.
        spelling: Option<Arc<str>>,
    },
    /// A separating slash.
    Slash,
    /// The end of the path.
    End,
    /// A slash or the end must come next. It consumes nothing.
    Boundary,
    /// Closes a template: gathers this many texts into one value.
    Count(usize),
    /// Anything that needs a parser of its own.
    Element(Arc<Element>),
}

/// Runs a parser, pushes its values, and gives the rest of the path.
pub type Extract = Arc<dyn for<'p> Fn(&'p str, &mut Stack<'p>) -> Option<&'p str> + Send + Sync>;

/// A capture or a combinator.
#[derive(Clone)]
pub struct Element {
    /// What it matches.
    pub form: Form,
    /// The name that the user gave it.
    pub name: Option<Arc<str>>,
    /// The Rust type of its values, or `None` if it extracts nothing.
    pub type_name: Option<&'static str>,
    /// The tuple that it extracts, if it is not made of other matchers.
    pub type_id: Option<core::any::TypeId>,
    pub(crate) value_count: usize,
    pub(crate) extract: Extract,
    pub(crate) way_back: WayBack,
    /// How a template spelt the suffix of a [`Form::Suffixed`].
    pub(crate) spelling: Option<Arc<str>>,
}

/// Gives the decoded text of a value, or the reason why it has none.
type Spell = Code<dyn Fn(&dyn Any) -> Result<String, &'static str> + Send + Sync>;

/// What a link needs to know of an [`Element`]'s type, beyond its form.
#[derive(Clone)]
pub(crate) enum WayBack {
    /// Nothing: the form is enough, or there is no way back.
    None,
    Spelling(Spell),
    /// Opens an owned `Option` or `Vec`.
    Members(fn(&dyn Any) -> Option<Vec<&dyn Any>>),
}

/// What an [`Element`] matches.
#[derive(Clone, Debug)]
pub enum Form {
    /// The rest of the segment, if that is not empty.
    Segment,
    /// The same, if `FromStr` accepts it.
    Parsed,
    /// The rest of the segment, if it is some text and then this suffix.
    Suffixed(Arc<str>),
    /// Digits whose value is at most `max`.
    Number {
        /// 10 or 16.
        radix: u32,
        /// The largest value that matches.
        max: u128,
    },
    /// A decimal fraction.
    Double,
    /// A hyphenated UUID.
    Uuid,
    /// A regular expression, at the start of the rest of the segment.
    Regex(Arc<str>),
    /// One of these keys, longest first.
    Keys(Vec<Arc<str>>),
    /// A user's parser, inside one segment.
    Custom,
    /// The rest of the path, as text.
    Remaining,
    /// The rest of the path, as a path.
    RemainingPath,
    /// The first of these that matches.
    Either(Vec<Shape>),
    /// This or nothing.
    Optional(Shape),
    /// Nothing, where this does not match.
    Not(Shape),
    /// `element`, between `min` and `max` times.
    Repeat {
        /// What repeats.
        element: Shape,
        /// What stands between two elements.
        separator: Shape,
        /// The fewest repetitions.
        min: usize,
        /// The most repetitions.
        max: usize,
    },
    /// `inner`, with its values passed through a user's function, or dropped.
    Mapped {
        /// What is matched.
        inner: Shape,
        /// Whether the function may turn a match into a miss.
        filters: bool,
    },
}

impl Shape {
    /// Matches the start of `path`, pushes the values, and gives the rest.
    ///
    /// After a miss the stack may hold the values of the parts that did match.
    #[inline]
    pub fn apply<'p>(&self, path: &'p str, stack: &mut Stack<'p>) -> Option<&'p str> {
        self.parts.iter().try_fold(path, |rest, part| part.apply(rest, stack))
    }

    /// The outermost elements that extract something.
    pub fn captures(&self) -> impl Iterator<Item = &Element> {
        self.parts.iter().filter_map(Part::capture)
    }

    pub(crate) fn last_capture(&mut self) -> Option<&mut Element> {
        match self.parts.iter_mut().rfind(|part| part.capture().is_some())? {
            Part::Element(element) => Some(Arc::make_mut(element)),
            _ => None,
        }
    }

    /// Whether no match can consume a slash.
    pub fn stays_in_segment(&self) -> bool {
        self.parts.iter().all(|part| match part {
            Part::Slash => false,
            Part::Element(element) => element.form.stays_in_segment(),
            _ => true,
        })
    }
}

impl<const N: usize> From<[Part; N]> for Shape {
    fn from(parts: [Part; N]) -> Self {
        // Most shapes go on to be joined with a few more parts.
        let mut all = Vec::with_capacity(N.max(6));
        all.extend(parts);
        Self { parts: all }
    }
}

impl Part {
    /// Like [`Shape::apply`], for one part.
    #[inline(always)]
    pub fn apply<'p>(&self, path: &'p str, stack: &mut Stack<'p>) -> Option<&'p str> {
        match self {
            Self::Literal { text, .. } => escape::strip_text(path, text),
            Self::Slash => path.strip_prefix('/'),
            Self::End => path.is_empty().then_some(path),
            Self::Boundary => (path.is_empty() || path.starts_with('/')).then_some(path),
            Self::Count(count) => {
                stack.push_count(*count);
                Some(path)
            }
            Self::Element(element) => (element.extract)(path, stack),
        }
    }

    /// The element, if this part extracts something.
    pub fn capture(&self) -> Option<&Element> {
        match self {
            Self::Element(element) if element.type_name.is_some() => Some(element),
            _ => None,
        }
    }
}

impl Form {
    /// Whether no match can consume a slash.
    pub fn stays_in_segment(&self) -> bool {
        match self {
            Self::Remaining | Self::RemainingPath => false,
            Self::Either(shapes) => shapes.iter().all(Shape::stays_in_segment),
            Self::Optional(inner) | Self::Mapped { inner, .. } => inner.stays_in_segment(),
            Self::Repeat { element, separator, .. } => element.stays_in_segment() && separator.stays_in_segment(),
            _ => true,
        }
    }
}

impl Element {
    pub(crate) fn new(form: Form, type_name: Option<&'static str>, value_count: usize, extract: Extract) -> Self {
        Self {
            form,
            name: None,
            type_name,
            type_id: None,
            value_count,
            extract,
            way_back: WayBack::None,
            spelling: None,
        }
    }

    /// What a template calls this capture: its name, or else a word for what it matches.
    pub fn label(&self) -> &str {
        match (&self.name, &self.form, self.type_name) {
            (Some(name), ..) => name,
            (_, Form::Number { radix: 10, .. }, Some("i32")) => "int",
            (_, Form::Number { radix: 10, .. }, Some("i64")) => "long",
            (_, Form::Number { radix: 10, .. }, Some(name)) => name,
            (_, Form::Number { .. }, _) => "hex",
            (_, Form::Double, _) => "double",
            (_, Form::Uuid, _) => "uuid",
            (_, Form::Regex(_), _) => "regex",
            (_, Form::Keys(_), _) => "key",
            (_, Form::Custom, _) => "custom",
            (_, Form::Remaining | Form::RemainingPath, _) => "rest",
            (_, Form::Repeat { .. }, _) => "list",
            (_, Form::Optional(inner) | Form::Mapped { inner, .. }, _) => {
                inner.captures().next().map_or("value", Element::label)
            }
            _ => "segment",
        }
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Element").field("form", &self.form).field("name", &self.name).finish_non_exhaustive()
    }
}

/// The shape as a template: `{name}` and `{*name}` for captures, `(a|b)` for alternatives and
/// `[a]` for what is optional.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|part| part.fmt(f))
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Literal { spelling: Some(spelling), .. } => f.write_str(spelling),
            Self::Literal { text, .. } => write_literal(text, f),
            Self::Slash => f.write_char('/'),
            Self::End | Self::Boundary | Self::Count(_) => Ok(()),
            Self::Element(element) => element.fmt(f),
        }
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shows = |inner: &Shape| self.name.is_none() || inner.captures().count() == 1;
        match &self.form {
            Form::Not(_) => Ok(()),
            Form::Optional(inner) if shows(inner) => write!(f, "[{inner}]"),
            Form::Mapped { inner, .. } if shows(inner) => inner.fmt(f),
            Form::Either(shapes) if self.name.is_none() => {
                f.write_char('(')?;
                for (position, shape) in shapes.iter().enumerate() {
                    write!(f, "{}{shape}", if position == 0 { "" } else { "|" })?;
                }
                f.write_char(')')
            }
            Form::Suffixed(suffix) => {
                write!(f, "{{{}}}", self.label())?;
                match &self.spelling {
                    Some(spelling) => f.write_str(spelling),
                    None => write_literal(suffix, f),
                }
            }
            form => write!(f, "{{{}{}}}", if form.stays_in_segment() { "" } else { "*" }, self.label()),
        }
    }
}

fn write_literal(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    text.chars().try_for_each(|c| match c {
        '/' | '%' | '{' | '}' | '?' | '#' | '\0'..=' ' | '\x7f' => write!(f, "%{:02X}", u32::from(c)),
        _ => f.write_char(c),
    })
}
