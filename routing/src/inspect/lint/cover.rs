//! Runs matchers and directives over a case, for all of its requests at once.

use super::case::Atom;
use crate::inspect::branch::{are_get_and_head, rewrites};
use crate::tree::{Action, Direction, Need, Op, Stage, Watch, stages};
use http::Method;
use pathrail_matcher::__private::{Element, Form, Part, Shape, Stack, encode_segment};
use percent_encoding::percent_decode_str;

/// Why not every request of a case gets through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Short {
    /// None does.
    Miss,
    /// Some may.
    Unknown,
}

type Path<'c, 't> = &'c [Atom<'t>];

/// What is left of the path, if all its requests match.
type Matched<'c, 't> = Result<Path<'c, 't>, Short>;

/// The requests of a case on their way through the directives of another branch.
#[derive(Clone)]
pub(super) struct Run<'c, 't> {
    method: Option<&'c Method>,
    path: Path<'c, 't>,
    /// The ops passed that may yet reject, and whether each stands outside any forgiving choice.
    pub(super) guards: Vec<(&'t Op, bool)>,
}

impl<'c, 't> Run<'c, 't> {
    pub(super) fn new(method: Option<&'c Method>, path: Path<'c, 't>) -> Self {
        Self { method, path, guards: Vec::new() }
    }

    pub(super) fn is_between_segments(&self) -> bool {
        matches!(self.path, [Atom::Boundary | Atom::Slash | Atom::End, ..])
    }

    /// Passes `ops` as far as paths and methods decide.
    pub(super) fn pass(&mut self, ops: &[&'t Op], required: bool) -> Result<(), Short> {
        stages(ops).try_for_each(|(stage, _)| match stage {
            Stage::Op(op) => self.pass_op(op, required),
            Stage::Choice { first, second, forgiving } => {
                let (method, path) = (self.method, self.path);
                match self.pass(first, required && !forgiving) {
                    // A forgiving choice does not forgive a wrong method.
                    Err(Short::Miss) if forgiving && first.iter().any(|op| matches!(op.action, Action::Method(_))) => {
                        Err(Short::Unknown)
                    }
                    Err(Short::Miss) => {
                        (self.method, self.path) = (method, path);
                        self.pass(second, required)
                    }
                    other => other,
                }
            }
        })
    }

    fn pass_op(&mut self, op: &'t Op, required: bool) -> Result<(), Short> {
        match &op.action {
            Action::Path(path) if path.direction == Direction::Backward => return Err(Short::Unknown),
            Action::Path(path) => {
                let rest = shape(&path.shape, self.path)?;
                self.path = if path.consumes { rest } else { self.path };
            }
            Action::Method(set) => match self.method {
                Some(method) if set.methods.contains(method) => {}
                Some(method) if !set.methods.iter().any(|own| are_get_and_head(own, method)) => {
                    return Err(Short::Miss);
                }
                _ => return Err(Short::Unknown),
            },
            _ if rewrites(op) => {
                (self.method, self.path) = (None, &[Atom::Any]);
                self.guards.push((op, required));
            }
            _ if matches!(op.need.as_deref(), Some(Need::Nothing | Need::Seal)) => {}
            Action::Wrap(wrap) if wrap.watchers.iter().all(|one| !matches!(one.watch, Watch::Result(..))) => {}
            Action::Value(_)
            | Action::Cancel(_)
            | Action::FlipSlash
            | Action::Gate(_)
            | Action::Commit
            | Action::Undisguised(_)
            | Action::Note(_) => {}
            _ => self.guards.push((op, required)),
        }
        Ok(())
    }
}

pub(super) fn shape<'c, 't>(shape: &Shape, path: Path<'c, 't>) -> Matched<'c, 't> {
    shape.parts.iter().try_fold(path, |path, part| {
        let ahead = past_boundary(path);
        match (part, path, ahead) {
            (Part::Literal { text, .. }, ..) => literal(text, path),
            (Part::Element(own), ..) => element(part, own, path),
            (Part::Slash, _, [Atom::Slash, rest @ ..]) => Ok(rest),
            (Part::End, _, [Atom::End, ..]) | (Part::Count(_), ..) => Ok(path),
            (Part::Boundary, [Atom::Boundary | Atom::Slash | Atom::End, ..], _) => Ok(path),
            (_, _, [next, ..]) if next.is_filled() || matches!(next, Atom::Slash | Atom::End) => Err(Short::Miss),
            _ => Err(Short::Unknown),
        }
    })
}

fn past_boundary<'c, 't>(path: Path<'c, 't>) -> Path<'c, 't> {
    if let [Atom::Boundary, rest @ ..] = path { rest } else { path }
}

fn literal<'c, 't>(text: &str, path: Path<'c, 't>) -> Matched<'c, 't> {
    text.chars().try_fold(path, |path, wanted| match path {
        [Atom::Char(found), rest @ ..] if *found == wanted => Ok(rest),
        [Atom::Char(_) | Atom::Slash | Atom::Boundary | Atom::End, ..] => Err(Short::Miss),
        _ => Err(Short::Unknown),
    })
}

fn first_match<'c, 't>(mut tries: impl Iterator<Item = Matched<'c, 't>>) -> Matched<'c, 't> {
    tries.find(|tried| !matches!(tried, Err(Short::Miss))).unwrap_or(Err(Short::Miss))
}

fn element<'c, 't>(part: &Part, own: &Element, path: Path<'c, 't>) -> Matched<'c, 't> {
    if let [Atom::Text(other), rest @ ..] = path
        && matches_as(own, other)
    {
        return Ok(rest);
    }
    let (segment, after) =
        path.split_at(path.iter().take_while(|a| matches!(a, Atom::Char(_) | Atom::Text(_))).count());
    let is_whole = !matches!(after, [Atom::Any, ..]);
    match &own.form {
        Form::Segment if segment.iter().any(Atom::is_filled) => Ok(after),
        Form::Segment if segment.is_empty() && is_whole => Err(Short::Miss),
        Form::Remaining | Form::RemainingPath => Ok(&[Atom::End]),
        Form::Keys(keys) => first_match(keys.iter().map(|key| literal(key, path))),
        Form::Either(shapes) => first_match(shapes.iter().map(|one| shape(one, path))),
        Form::Optional(inner) => first_match([shape(inner, path), Ok(path)].into_iter()),
        Form::Not(inner) => match shape(inner, path) {
            Ok(_) => Err(Short::Miss),
            Err(Short::Miss) => Ok(path),
            unknown => unknown,
        },
        Form::Mapped { inner, filters } => {
            shape(inner, path).and_then(|rest| if *filters { Err(Short::Unknown) } else { Ok(rest) })
        }
        Form::Repeat { element, separator, min, max } => repeat(element, separator, *min, *max, path),
        Form::Number { .. } | Form::Double | Form::Uuid | Form::Regex(_) | Form::Suffixed(_) if is_whole => {
            let unread = unread_of_fixed(part, segment)?;
            Ok(&path[segment.len() - unread..])
        }
        _ => Err(Short::Unknown),
    }
}

/// Whether `own` matches just what `other` has matched at the same place.
fn matches_as(own: &Element, other: &Element) -> bool {
    match (&own.form, &other.form) {
        (Form::Number { radix, max }, Form::Number { radix: same, max: lower }) => radix == same && max >= lower,
        (Form::Double, Form::Double) | (Form::Uuid, Form::Uuid) => true,
        (Form::Regex(a), Form::Regex(b)) | (Form::Suffixed(a), Form::Suffixed(b)) => a == b,
        (Form::Keys(a), Form::Keys(b)) => a == b,
        (Form::Parsed, Form::Parsed) => own.type_id.is_some() && own.type_id == other.type_id,
        _ => false,
    }
}

/// Runs a predefined matcher on a segment that is all literal text, and counts the characters that it leaves.
fn unread_of_fixed(part: &Part, segment: Path<'_, '_>) -> Result<usize, Short> {
    let text: Option<String> =
        segment.iter().map(|atom| if let Atom::Char(c) = atom { Some(c) } else { None }).collect();
    let raw = encode_segment(&text.filter(|text| !text.is_empty()).ok_or(Short::Unknown)?).to_string();
    let rest = part.apply(&raw, &mut Stack::default()).ok_or(Short::Miss)?;
    Ok(percent_decode_str(rest).decode_utf8().or(Err(Short::Unknown))?.chars().count())
}

fn repeat<'c, 't>(element: &Shape, separator: &Shape, min: usize, max: usize, path: Path<'c, 't>) -> Matched<'c, 't> {
    let (mut rest, mut count) = (path, 0);
    while count < max {
        let start = if count == 0 { Ok(rest) } else { shape(separator, rest) };
        match start.and_then(|start| shape(element, start)) {
            Ok(after) if after.len() < rest.len() => (rest, count) = (after, count + 1),
            Err(Short::Miss) => break,
            _ => return Err(Short::Unknown),
        }
    }
    if count >= min { Ok(rest) } else { Err(Short::Miss) }
}
