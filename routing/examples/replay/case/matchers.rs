//! Matcher nodes.

use pathrail::prelude::*;
use serde_json::{Value, json};

use super::node::{Result, Values, read, split, text, unknown};

/// A matcher without values stays as it is, so that a route has the literals that a typed one would have.
pub enum Built {
    Bare(Matcher),
    Valued(Matcher<(Values,)>),
}

use Built::{Bare, Valued};

pub fn matcher(node: &Value) -> Result<Built> {
    build(node, false)
}

/// In a separator, an optional or repeated part that has no values adds none.
fn build(node: &Value, in_separator: bool) -> Result<Built> {
    let matcher = |part| build(part, in_separator);
    let all = |parts| <[Value]>::iter(parts).map(matcher).collect::<Result<Vec<_>>>().map(Vec::into_iter);
    Ok(match split(node)? {
        ("lit", [literal]) => Bare(lit(text(literal)?)),
        ("separate_on_slashes", [literal]) => Bare(separate_on_slashes(text(literal)?)),
        ("slash", []) => Bare(slash()),
        ("end", []) => Bare(end()),
        ("neutral", []) => Bare(neutral()),
        ("nothing", []) => Bare(nothing()),
        ("segment", []) => Valued(segment().map(|text: &str| vec![json!(text)])),
        ("regex", [pattern]) => Valued(regex(from_java(read(pattern)?))?.map(|text: &str| vec![json!(text)])),
        ("segments", [min, max]) => {
            Valued(segment().repeat(times(min, max)?, slash()).map(|texts: Vec<&str>| vec![json!(texts)]))
        }
        ("remaining", []) => Valued(remaining().map(|raw: &str| vec![json!({ "raw": raw })])),
        ("remaining_path", []) => Valued(
            remaining_path().map(|path: UriPath<'_>| vec![path.segments().map(Encoded::decode).collect::<Value>()]),
        ),
        ("int", []) => integer(int()),
        ("long", []) => integer(long()),
        ("hex_int", []) => integer(hex_int()),
        ("hex_long", []) => integer(hex_long()),
        ("double", []) => Valued(double().map(|n: f64| vec![json!({ "f64": format!("{:016x}", n.to_bits()) })])),
        ("uuid", []) => Valued(uuid().map(|id: Uuid| vec![json!(id.to_string())])),
        ("map", entries) => integer(one_of(entries.iter().map(read).collect::<Result<Vec<(&str, i64)>>>()?)),
        ("append", parts) => all(parts)?.fold(Bare(neutral()), Built::append),
        ("join", parts) => {
            all(parts)?.reduce(|left, right| left.append(Bare(slash())).append(right)).unwrap_or(Bare(neutral()))
        }
        ("or", parts) => all(parts)?.fold(Bare(nothing()), Built::or),
        ("not", [inner]) => Bare(!matcher(inner)?.with_values()),
        ("optional", [inner]) => match matcher(inner)? {
            Bare(inner) if in_separator => Bare(inner.optional()),
            inner => Valued(inner.with_values().optional().map(|values: Option<Values>| vec![json!(values)])),
        },
        ("repeat", [element, min, max, separator]) => {
            let (times, separator) = (times(min, max)?, separator_of(separator)?);
            match matcher(element)? {
                Bare(element) if in_separator => Bare(element.repeat(times, separator)),
                element => {
                    Valued(element.with_values().repeat(times, separator).map(|each: Vec<Values>| vec![json!(each)]))
                }
            }
        }
        _ => return unknown("matcher", node),
    })
}

fn integer<T: Into<Value> + Send + 'static>(matcher: Matcher<(T,)>) -> Built {
    Valued(matcher.map(|number: T| vec![number.into()]))
}

fn times(min: &Value, max: &Value) -> Result<std::ops::RangeInclusive<usize>> {
    let times = read(min)?..=read(max)?;
    if times.is_empty() { Err(format!("nothing repeats from {min} to {max} times").into()) } else { Ok(times) }
}

fn separator_of(node: &Value) -> Result<Matcher> {
    match build(node, true)? {
        Bare(separator) => Ok(separator),
        Valued(_) => Err(format!("the separator {node} extracts a value").into()),
    }
}

/// The patterns are Java's, whose `\d`, `\w` and `\s` are ASCII, and whose `.` stops at any line end.
fn from_java(pattern: &str) -> String {
    let (mut translated, mut open_classes, mut characters) = (String::new(), 0, pattern.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => match characters.next() {
                Some('d') => translated += "[[:digit:]]",
                Some('D') => translated += "[[:^digit:]]",
                Some('w') => translated += "[[:word:]]",
                Some('W') => translated += "[[:^word:]]",
                Some('s') => translated += "[[:space:]]",
                Some('S') => translated += "[[:^space:]]",
                escaped => translated.extend(Some('\\').into_iter().chain(escaped)),
            },
            '.' if open_classes == 0 => translated += r"[^\n\r\x85\u2028\u2029]",
            _ => {
                open_classes += i32::from(character == '[') - i32::from(character == ']' && open_classes > 0);
                translated.push(character);
            }
        }
    }
    translated
}

impl Built {
    pub fn with_values(self) -> Matcher<(Values,)> {
        match self {
            Bare(matcher) => matcher.map(Values::new),
            Valued(matcher) => matcher,
        }
    }

    fn append(self, next: Self) -> Self {
        match (self, next) {
            (Bare(left), Bare(right)) => Bare(left + right),
            (Bare(left), Valued(right)) => Valued(left + right),
            (Valued(left), Bare(right)) => Valued(left + right),
            (Valued(left), Valued(right)) => Valued((left + right).map(|a: Values, b: Values| [a, b].concat())),
        }
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Bare(left), Bare(right)) => Bare(left | right),
            (left, right) => Valued(left.with_values() | right.with_values()),
        }
    }
}
