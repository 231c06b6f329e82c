//! What each matcher means, stated on a path that has been decoded first.

use super::tokens::{Token, chars, text, tokens};

/// An extracted value of any type.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    /// Text that is not decoded, in any spelling of these tokens.
    Raw(Vec<Token>),
    Path(Vec<Token>),
    Int(i128),
    /// The bits of an `f64`.
    Float(u64),
    /// An option, a list or a template's captures: the values of each member.
    Many(Vec<Vec<Value>>),
}

/// Whether a real matcher's values are those that the model expects.
pub fn agree(expected: &[Value], actual: &[Value]) -> bool {
    expected.len() == actual.len()
        && expected.iter().zip(actual).all(|pair| match pair {
            (Value::Raw(expected), Value::Text(raw)) => *expected == tokens(raw),
            (Value::Many(a), Value::Many(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b)),
            (expected, actual) => expected == actual,
        })
}

/// Reads the start of a decoded segment, and gives the text that it took and the value.
pub type Read = fn(&str) -> Option<(&str, Value)>;

#[derive(Clone, Debug)]
pub enum Node {
    Literal(String),
    Slash,
    End,
    Boundary,
    /// A segment with this suffix, which may be empty.
    Segment(String),
    Remaining,
    RemainingPath,
    /// A template's `{*name}`.
    Tail,
    Number {
        radix: u32,
        max: i128,
    },
    Keys(Vec<(String, i32)>),
    /// A reader inside one segment, with some texts that are worth trying on it.
    Reader {
        read: Read,
        examples: &'static [&'static str],
    },
    /// A reader that never matches in front of a slash.
    #[cfg_attr(not(feature = "regex"), allow(dead_code))]
    Regex(Box<Node>),
    Sequence(Vec<Node>),
    Template(Vec<Node>),
    Either(Vec<Node>),
    Not(Box<Node>),
    Optional {
        inner: Box<Node>,
        extracts: bool,
    },
    Repeat {
        element: Box<Node>,
        separator: Box<Node>,
        min: usize,
        max: usize,
        extracts: bool,
    },
    /// Half of the inner number, if that is even.
    Halved(Box<Node>),
}

type Matched<'t> = Option<(&'t [Token], Vec<Value>)>;

impl Node {
    /// Matches the start of `path`, and gives the rest and the values.
    pub fn run<'t>(&self, path: &'t [Token]) -> Matched<'t> {
        let segment = || text(path.split(|&token| token == Token::Slash).next().unwrap());
        let took = |taken: &str, value| Some((&path[taken.chars().count()..], vec![value]));
        let holds = |condition: bool| condition.then_some((path, vec![]));
        let many = |members, extracts: bool| if extracts { vec![Value::Many(members)] } else { vec![] };
        match self {
            Self::Literal(literal) => Some((path.strip_prefix(&chars(literal)[..])?, vec![])),
            Self::Slash => Some((path.strip_prefix(&[Token::Slash])?, vec![])),
            Self::End => holds(path.is_empty()),
            Self::Boundary => holds(segment().is_empty()),
            Self::Segment(suffix) => {
                let segment = segment();
                let stem = segment.strip_suffix(suffix).filter(|stem| !stem.is_empty())?;
                took(&segment, Value::Text(stem.into()))
            }
            Self::Remaining => Some((&[], vec![Value::Raw(path.into())])),
            Self::RemainingPath => Some((&[], vec![Value::Path(path.into())])),
            Self::Tail => Some((&[], vec![Value::Text(text(path))])),
            Self::Number { radix, max } => {
                let digits: String = segment().chars().take_while(|c| c.is_digit(*radix)).collect();
                took(&digits, Value::Int(i128::from_str_radix(&digits, *radix).ok().filter(|n| n <= max)?))
            }
            Self::Keys(entries) => {
                let fitting = entries.iter().filter(|(key, _)| path.starts_with(&chars(key)));
                let (key, value) = fitting.rev().max_by_key(|(key, _)| key.len())?;
                took(key, Value::Int((*value).into()))
            }
            Self::Reader { read, .. } => read(&segment()).and_then(|(taken, value)| took(taken, value)),
            Self::Regex(reader) => reader.run(path).filter(|_| path.first() != Some(&Token::Slash)),
            Self::Sequence(nodes) => run_all(nodes, path),
            Self::Template(nodes) => {
                let (rest, values) = run_all(nodes, path)?;
                Some((rest, many(values.into_iter().map(|value| vec![value]).collect(), true)))
            }
            Self::Either(nodes) => nodes.iter().find_map(|node| node.run(path)),
            Self::Not(inner) => holds(inner.run(path).is_none()),
            Self::Optional { inner, extracts } => Some(match inner.run(path) {
                Some((rest, values)) => (rest, many(vec![values], *extracts)),
                None => (path, many(vec![], *extracts)),
            }),
            Self::Repeat { element, separator, min, max, extracts } => {
                let (rest, members) = repeat(element, separator, *min, *max, path);
                (members.len() >= *min).then(|| (rest, many(members, *extracts)))
            }
            Self::Halved(inner) => {
                let (rest, values) = inner.run(path)?;
                let [Value::Int(number)] = values[..] else { panic!("{values:?} is not one number") };
                (number % 2 == 0).then(|| (rest, vec![Value::Int(number / 2)]))
            }
        }
    }

    /// Follows a match, and records the decoded text that a `PathTable` reports for each outermost capture.
    pub fn capture_texts<'t>(&self, path: &'t [Token], texts: &mut Vec<String>) -> Option<&'t [Token]> {
        if let Self::Sequence(nodes) | Self::Template(nodes) = self {
            return nodes.iter().try_fold(path, |rest, node| node.capture_texts(rest, texts));
        }
        let (rest, values) = self.run(path)?;
        match &values[..] {
            [] => {}
            [Value::Text(only)] => texts.push(only.clone()),
            [Value::Raw(only) | Value::Path(only)] => texts.push(text(only)),
            _ => texts.push(text(&path[..path.len() - rest.len()])),
        }
        Some(rest)
    }
}

fn run_all<'t>(nodes: &[Node], path: &'t [Token]) -> Matched<'t> {
    nodes.iter().try_fold((path, vec![]), |(path, values), node| {
        node.run(path).map(|(rest, more)| (rest, [values, more].concat()))
    })
}

fn repeat<'t>(
    element: &Node,
    separator: &Node,
    min: usize,
    max: usize,
    mut path: &'t [Token],
) -> (&'t [Token], Vec<Vec<Value>>) {
    let mut members = Vec::new();
    while members.len() < max {
        let start = if members.is_empty() { Some(path) } else { separator.run(path).map(|(rest, _)| rest) };
        let Some((rest, values)) = start.and_then(|start| element.run(start)) else { break };
        if rest.len() == path.len() && max > 65_536 && members.len() >= min.max(1) {
            break;
        }
        path = rest;
        members.push(values);
    }
    (path, members)
}
