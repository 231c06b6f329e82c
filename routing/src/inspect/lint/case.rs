//! Describes the requests that can get through some directives.
//!
//! The invariant: each such request fits at least one case. A case may also fit others.

use super::finding::Lint;
use crate::inspect::branch::{Branch, narrow, rewrites, routes};
use crate::tree::{Action, Op, Stage, stages};
use http::Method;
use pathrail_matcher::__private::{Element, Form, Part, Shape};
use std::ops::Range;

/// Past this many cases, a choice is described as unknown text.
const MAX_CASES: usize = 64;

/// A part of a decoded path.
#[derive(Clone, Copy)]
pub(super) enum Atom<'t> {
    Char(char),
    Slash,
    /// No text, but a slash or the end comes next.
    Boundary,
    /// What this element matched here, inside the segment.
    Text(&'t Element),
    /// Anything. Nothing is known of where the atoms after it start.
    Any,
    End,
}

impl Atom<'_> {
    /// Whether it is surely at least one character of a segment.
    pub(super) fn is_filled(&self) -> bool {
        match self {
            Self::Char(_) => true,
            Self::Text(element) => {
                takes_segment(&element.form) || matches!(element.form, Form::Number { .. } | Form::Double | Form::Uuid)
            }
            _ => false,
        }
    }
}

fn takes_segment(form: &Form) -> bool {
    matches!(form, Form::Segment | Form::Parsed | Form::Suffixed(_))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    InSegment,
    SegmentOver,
    PathOver,
}

/// A method, or any, and a path. The last atom is [`Atom::End`] or [`Atom::Any`].
#[derive(Clone, Default)]
pub(super) struct Case<'t> {
    pub(super) method: Option<Method>,
    pub(super) atoms: Vec<Atom<'t>>,
    /// For each op, and for the leaf, where in `atoms` its unmatched path starts.
    starts: Vec<usize>,
    progress: Progress,
}

impl<'t> Case<'t> {
    /// The unmatched path after the first `ops` ops.
    pub(super) fn after(&self, ops: usize) -> &[Atom<'t>] {
        &self.atoms[self.starts[ops]..]
    }

    /// Whether its last literal may be followed by more text in the same segment.
    pub(super) fn ends_inside_segment(&self) -> bool {
        matches!(self.atoms[..], [.., Atom::Char(_), Atom::Any])
    }

    fn push(&mut self, atom: Atom<'t>) -> Result<(), Lint> {
        match (atom, self.progress) {
            (_, Progress::PathOver) if atom.is_filled() || matches!(atom, Atom::Slash) => return Err(Lint::NestedPath),
            (_, Progress::SegmentOver) if atom.is_filled() => return Err(Lint::LiteralAfterSegment),
            (Atom::End, _) => self.progress = Progress::PathOver,
            (_, Progress::PathOver) | (Atom::Text(_) | Atom::Boundary, Progress::SegmentOver) => {}
            _ => {
                self.atoms.push(atom);
                self.progress =
                    if matches!(atom, Atom::Boundary) { Progress::SegmentOver } else { Progress::InSegment };
            }
        }
        Ok(())
    }
}

#[derive(Clone)]
pub(super) struct Cases<'t> {
    pub(super) live: Vec<Case<'t>>,
    /// Why cases turned out to be impossible, and at which op, in order.
    pub(super) losses: Vec<(Lint, &'t Op)>,
}

impl<'t> Cases<'t> {
    /// The cases of `ops`, none of which may rewrite the request.
    pub(super) fn of(ops: &[&'t Op]) -> Self {
        let mut cases = Self { live: vec![Case::default()], losses: Vec::new() };
        for (stage, ops) in stages(ops) {
            cases.mark_starts(ops.len());
            cases.pass(stage, ops);
        }
        cases.finish()
    }

    /// The cases of a shape inside `op`.
    pub(super) fn of_shape(shape: &'t Shape, op: &'t Op) -> Self {
        let mut cases = Self { live: vec![Case::default()], losses: Vec::new() };
        cases.push_shape(shape, op);
        cases.finish()
    }

    fn mark_starts(&mut self, ops: usize) {
        self.live.iter_mut().for_each(|case| case.starts.resize(case.starts.len() + ops, case.atoms.len()));
    }

    fn finish(mut self) -> Self {
        self.mark_starts(1);
        for case in &mut self.live {
            case.atoms.push(if case.progress == Progress::PathOver { Atom::End } else { Atom::Any });
        }
        self
    }

    fn pass(&mut self, stage: Stage<'_, &'t Op>, ops: &[&'t Op]) {
        match stage {
            Stage::Op(&op) => match &op.action {
                Action::Path(path) if path.advances() => self.push_shape(&path.shape, op),
                Action::Method(inner) => {
                    for case in std::mem::take(&mut self.live) {
                        let methods = narrow(case.method.as_ref(), inner);
                        self.losses.extend(methods.is_empty().then_some((Lint::ConflictingMethods, op)));
                        self.live.extend(methods.into_iter().map(|one| Case { method: Some(one), ..case.clone() }));
                    }
                }
                _ => {}
            },
            Stage::Choice { first, second, .. } if routes(ops) => {
                let arm = |cases: &mut Self, arm| stages(arm).for_each(|(stage, ops)| cases.pass(stage, ops));
                if !self.branch([first, second], arm) {
                    self.push(Atom::Any, ops[0]);
                }
            }
            Stage::Choice { .. } => {}
        }
    }

    fn push_shape(&mut self, shape: &'t Shape, op: &'t Op) {
        for part in &shape.parts {
            match part {
                Part::Literal { text, .. } => self.push_text(text, op),
                Part::Slash => self.push(Atom::Slash, op),
                Part::End => self.push(Atom::End, op),
                Part::Boundary => self.push(Atom::Boundary, op),
                Part::Count(_) => {}
                Part::Element(element) => self.push_element(element, op),
            }
        }
    }

    fn push_element(&mut self, element: &'t Element, op: &'t Op) {
        let described = match &element.form {
            Form::Not(_) => true,
            Form::Mapped { inner, .. } => return self.push_shape(inner, op),
            Form::Keys(keys) => self.branch(keys, |cases, key| cases.push_text(key, op)),
            Form::Either(shapes) => self.branch(shapes, |cases, shape| cases.push_shape(shape, op)),
            Form::Optional(inner) => self.branch([Some(inner), None], |cases, shape| {
                shape.into_iter().for_each(|shape| cases.push_shape(shape, op));
            }),
            _ => false,
        };
        if !described {
            self.push(if element.form.stays_in_segment() { Atom::Text(element) } else { Atom::Any }, op);
        }
        if takes_segment(&element.form) {
            self.push(Atom::Boundary, op);
        } else if matches!(element.form, Form::Remaining | Form::RemainingPath) {
            self.push(Atom::End, op);
        }
    }

    /// Follows each of `arms`. If that gives too many cases, it changes nothing and gives false.
    fn branch<Arm>(&mut self, arms: impl IntoIterator<Item = Arm>, follow: impl Fn(&mut Self, Arm)) -> bool {
        let (mut live, mut losses) = (Vec::new(), Vec::new());
        for arm in arms {
            let mut cases = Self { live: self.live.clone(), losses: Vec::new() };
            follow(&mut cases, arm);
            live.extend(cases.live);
            losses.extend(cases.losses);
            if live.len() > MAX_CASES {
                return false;
            }
        }
        self.live = live;
        self.losses.extend(losses);
        true
    }

    fn push_text(&mut self, text: &str, op: &'t Op) {
        text.chars().for_each(|c| self.push(Atom::Char(c), op));
    }

    fn push(&mut self, atom: Atom<'t>, op: &'t Op) {
        self.live.retain_mut(|case| case.push(atom).map_err(|lint| self.losses.push((lint, op))).is_ok());
    }
}

/// A run of a branch's ops that all see the same request.
pub(super) struct Stretch<'t> {
    pub(super) ops: Range<usize>,
    pub(super) cases: Cases<'t>,
}

impl<'t> Stretch<'t> {
    /// Cuts `branch` wherever the inner route may see another path or method.
    pub(super) fn all(branch: &Branch<'t>) -> Vec<Self> {
        let stretch = |ops: Range<usize>| Self { cases: Cases::of(&branch.ops[ops.clone()]), ops };
        let (mut stretches, mut start, mut position) = (Vec::new(), 0, 0);
        for (_, ops) in stages(&branch.ops) {
            if ops.iter().any(|op| rewrites(op) || matches!(op.action, Action::FlipSlash)) {
                stretches.push(stretch(start..position));
                start = position + ops.len();
            }
            position += ops.len();
        }
        stretches.push(stretch(start..position));
        stretches
    }
}
