//! Reduces a shape to what it demands of each piece of a path split at its slashes.

use super::plan::{Cut, Ending, Plan};
use super::walk::MAX_PIECES;
use crate::shape::{Element, Form, Part, Shape};
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;

/// Past this many alternatives, the rest of a shape is left to its parser.
const MAX_PATTERNS: usize = 64;

/// What one decoded piece must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Exactly this text.
    Literal(String),
    /// Anything that starts with this non-empty text.
    Prefix(String),
    /// Anything but the empty piece.
    NonEmpty,
    /// Anything.
    Any,
}

/// A necessary condition for a match: one step for each piece, from the one before the first slash.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// The steps, of which there is at least one.
    pub steps: Vec<Step>,
    /// Whether more pieces may follow.
    pub open: bool,
}

/// The patterns of a sequence of shapes, built up part by part.
#[derive(Clone, Debug)]
pub struct Outline(Vec<Draft>);

#[derive(Clone, Debug, Default)]
struct Draft {
    steps: Vec<Step>,
    /// The literal text at the start of the current piece.
    text: String,
    /// Whether something other than literal text follows it.
    varies: bool,
    non_empty: bool,
    progress: Progress,
    cuts: Vec<Cut>,
    /// Whether a cut covers the current piece, so that the piece can take nothing more.
    is_cut: bool,
    /// Whether the steps and cuts fall short of proving a match.
    inexact: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Progress {
    #[default]
    InPiece,
    PieceOver,
    PathOver,
    /// The position in the path is unknown from here on.
    Lost,
    /// The rest of the path has been taken.
    Taken,
}

impl Default for Outline {
    fn default() -> Self {
        Self(vec![Draft::default()])
    }
}

impl Outline {
    /// The outline of one shape.
    pub fn of(shape: &Shape) -> Self {
        let mut outline = Self::default();
        outline.push(shape);
        outline
    }

    /// Continues with `shape`.
    pub fn push(&mut self, shape: &Shape) {
        for part in &shape.parts {
            match part {
                Part::Element(element) => self.push_element(element),
                _ => self.0.retain_mut(|draft| draft.push(part)),
            }
        }
    }

    /// The patterns. A path that matches the shapes fits at least one.
    pub fn patterns(&self) -> Vec<Pattern> {
        self.0.iter().map(Draft::pattern).collect()
    }

    /// How to finish a match once the index has shown that a pattern fits, if that is possible.
    pub fn plan(&self) -> Option<Plan> {
        let [draft] = &self.0[..] else { return None };
        let last = draft.steps.len();
        let mut cuts = draft.cuts.clone();
        let ending = match draft.progress {
            _ if draft.inexact || last >= MAX_PIECES => return None,
            Progress::Lost => return None,
            Progress::InPiece if draft.is_cut => {
                let cut = cuts.iter_mut().rfind(|cut| !matches!(cut, Cut::Count(_)))?;
                let Cut::Parse(piece, element) = cut else { return None };
                *cut = Cut::Open(*piece, element.clone());
                Ending::Rest
            }
            Progress::InPiece => Ending::Inside(last as u8, draft.text.len().try_into().ok()?),
            Progress::PieceOver => Ending::Piece(last as u8),
            Progress::PathOver | Progress::Taken => Ending::Rest,
        };
        Some(Plan::new(&cuts, ending))
    }

    fn push_element(&mut self, element: &Arc<Element>) {
        let cut = match &self.0[..] {
            [draft] if draft.is_fresh() && !draft.inexact => {
                Cut::of(element, draft.steps.len()).zip(Some(draft.cuts.clone()))
            }
            _ => None,
        };
        let before = self.0.first().map(|draft| draft.steps.len());
        self.push_form(&element.form);
        self.0.iter_mut().for_each(|draft| draft.inexact = true);
        if let (Some((cut, mut cuts)), [draft]) = (cut, &mut self.0[..])
            && before == Some(draft.steps.len())
        {
            cuts.push(cut);
            (draft.cuts, draft.is_cut, draft.inexact) = (cuts, true, false);
        }
    }

    fn push_form(&mut self, form: &Form) {
        match form {
            Form::Segment | Form::Parsed | Form::Suffixed(_) => self.vary(true, Progress::PieceOver),
            Form::Number { .. } | Form::Double | Form::Uuid => self.vary(true, Progress::InPiece),
            Form::Keys(keys) => self.vary(keys.iter().all(|key| !key.is_empty()), Progress::InPiece),
            Form::Regex(_) | Form::Custom => self.vary(false, Progress::InPiece),
            Form::Remaining | Form::RemainingPath => self.vary(false, Progress::Taken),
            Form::Not(_) => {}
            Form::Mapped { inner, .. } => self.push(inner),
            Form::Either(shapes) => self.branch(form, shapes.iter()),
            Form::Optional(inner) => self.branch(form, [inner, &Shape::default()].into_iter()),
            Form::Repeat { element, min, .. } => {
                if *min > 0 {
                    self.push(element);
                }
                self.skip(form);
            }
        }
    }

    fn branch<'s>(&mut self, form: &Form, shapes: impl Iterator<Item = &'s Shape>) {
        let mut drafts = Vec::new();
        for shape in shapes {
            let mut branch = self.clone();
            branch.push(shape);
            drafts.extend(branch.0);
            if drafts.len() > MAX_PATTERNS {
                return self.skip(form);
            }
        }
        self.0 = drafts;
    }

    /// Allows for anything that `form` might consume.
    fn skip(&mut self, form: &Form) {
        self.vary(false, if form.stays_in_segment() { Progress::InPiece } else { Progress::Lost });
    }

    fn vary(&mut self, non_empty: bool, then: Progress) {
        self.0.retain_mut(|draft| draft.vary(non_empty, then));
    }
}

impl Draft {
    fn is_fresh(&self) -> bool {
        self.progress == Progress::InPiece && self.text.is_empty() && !self.varies && !self.is_cut
    }

    /// Takes a part that is no element. Gives false if no path can match any more.
    fn push(&mut self, part: &Part) -> bool {
        use Progress::{InPiece, Lost, PathOver, PieceOver, Taken};
        match (part, self.progress) {
            (Part::Count(count), _) => self.cuts.push(Cut::Count(*count)),
            (_, Lost) => {}
            (Part::Literal { .. }, PieceOver | PathOver | Taken) | (Part::Slash, PathOver | Taken) => return false,
            (Part::Literal { text, .. }, InPiece) => {
                self.inexact |= self.is_cut;
                self.non_empty = true;
                if !self.varies {
                    self.text.push_str(text);
                }
            }
            (Part::Slash, _) => {
                self.progress = PieceOver;
                self.steps.push(self.step());
                let (steps, cuts) = (mem::take(&mut self.steps), mem::take(&mut self.cuts));
                *self = Self { steps, cuts, inexact: self.inexact, ..Self::default() };
            }
            (Part::End, InPiece | PieceOver) => self.progress = PathOver,
            (Part::Boundary, InPiece) => self.progress = PieceOver,
            _ => {}
        }
        true
    }

    /// Takes text that is not fixed. Gives false if no path can match any more.
    fn vary(&mut self, non_empty: bool, then: Progress) -> bool {
        match self.progress {
            Progress::InPiece => {
                self.varies = true;
                self.non_empty |= non_empty;
                self.progress = then;
            }
            Progress::Lost => {}
            _ if non_empty => return false,
            Progress::PieceOver if then != Progress::InPiece => self.progress = then,
            _ => {}
        }
        true
    }

    fn step(&self) -> Step {
        match (self.varies || self.progress == Progress::InPiece, self.text.is_empty()) {
            (false, _) => Step::Literal(self.text.clone()),
            (true, false) => Step::Prefix(self.text.clone()),
            (true, true) if self.non_empty => Step::NonEmpty,
            (true, true) => Step::Any,
        }
    }

    fn pattern(&self) -> Pattern {
        let mut steps = self.steps.clone();
        steps.push(self.step());
        Pattern { steps, open: self.progress != Progress::PathOver }
    }
}
