//! Cuts a row's values out of a path at the boundaries that the index has found.

use super::walk::Bounds;
use crate::shape::{Element, Form};
use crate::text::Encoded;
use crate::value::stack::Stack;
use alloc::boxed::Box;
use alloc::sync::Arc;

#[derive(Clone, Debug)]
pub(super) enum Cut {
    /// This piece, as text.
    Text(usize),
    /// The element must consume exactly this piece.
    Parse(usize, Arc<Element>),
    /// The element starts at this piece, and the unmatched path starts where it ends.
    Open(usize, Arc<Element>),
    Count(usize),
}

impl Cut {
    /// The cut for an element that starts where `piece` does.
    pub(super) fn of(element: &Arc<Element>, piece: usize) -> Option<Self> {
        match &element.form {
            Form::Segment => Some(Self::Text(piece)),
            Form::Remaining | Form::RemainingPath => Some(Self::Open(piece, element.clone())),
            form => form.stays_in_segment().then(|| Self::Parse(piece, element.clone())),
        }
    }
}

/// Where the unmatched path starts.
#[derive(Clone, Copy, Debug)]
pub(super) enum Ending {
    /// Where the last cut ends, if that is open, or else nothing is left.
    Rest,
    /// After this piece.
    Piece(u8),
    /// After this many bytes of this piece, if the path has no escapes.
    Inside(u8, u8),
}

/// Finishes a match whose literals the index has compared.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The leading cuts that are whole pieces of text, one bit for each piece.
    texts: u32,
    /// The count that follows them, if it does.
    count: Option<u8>,
    ending: Ending,
    /// The other cuts.
    cuts: Box<[Cut]>,
}

impl Plan {
    pub(super) fn new(mut cuts: &[Cut], ending: Ending) -> Self {
        let (mut texts, mut count) = (0, None);
        while let [Cut::Text(piece), later @ ..] = cuts {
            texts |= 1 << piece;
            cuts = later;
        }
        if let [Cut::Count(total), later @ ..] = cuts {
            (count, cuts) = (Some(*total as u8), later);
        }
        Self { texts, count, ending, cuts: cuts.into() }
    }

    /// The captured pieces, one bit each, if every capture is a whole piece of text.
    pub(crate) fn text_pieces(&self) -> Option<u32> {
        self.cuts.is_empty().then_some(self.texts)
    }

    /// Whether the plan holds for a path with these bounds.
    #[inline]
    pub fn fits(&self, bounds: &Bounds) -> bool {
        !matches!(self.ending, Ending::Inside(..)) || !bounds.is_escaped()
    }

    /// Pushes the values, and gives the unmatched path. `bounds` must come from an exact result, and fit.
    #[inline(always)]
    pub fn apply<'p>(&self, path: &'p str, bounds: &Bounds, stack: &mut Stack<'p>) -> Option<&'p str> {
        if self.texts != 0 || self.count.is_some() {
            self.push_texts(path, bounds, stack);
        }
        let rest = if self.cuts.is_empty() { &path[path.len()..] } else { self.apply_cuts(path, bounds, stack)? };
        match self.ending {
            Ending::Rest => Some(rest),
            Ending::Piece(piece) => path.get(bounds.span(piece.into()).end..),
            Ending::Inside(piece, length) => path.get(bounds.span(piece.into()).start + usize::from(length)..),
        }
    }

    #[inline(always)]
    fn push_texts<'p>(&self, path: &'p str, bounds: &Bounds, stack: &mut Stack<'p>) {
        let mut texts = self.texts;
        while texts != 0 {
            stack.push_text(bounds.text(path, texts.trailing_zeros() as usize));
            texts &= texts - 1;
        }
        if let Some(count) = self.count {
            stack.push_count(count.into());
        }
    }

    /// Gives what an open cut leaves, or else nothing.
    fn apply_cuts<'p>(&self, path: &'p str, bounds: &Bounds, stack: &mut Stack<'p>) -> Option<&'p str> {
        let mut left = &path[path.len()..];
        for cut in &self.cuts {
            match cut {
                Cut::Text(piece) => stack.push_text(bounds.text(path, *piece)),
                Cut::Count(count) => stack.push_count(*count),
                Cut::Parse(piece, element) | Cut::Open(piece, element) => {
                    let span = bounds.span(*piece);
                    let rest = (element.extract)(path.get(span.start..)?, stack)?;
                    match cut {
                        Cut::Open(..) => left = rest,
                        _ if rest.len() != path.len() - span.end => return None,
                        _ => {}
                    }
                }
            }
        }
        Some(left)
    }
}

impl Bounds {
    /// The text of one piece.
    #[inline]
    pub(crate) fn text<'p>(&self, path: &'p str, piece: usize) -> Encoded<'p> {
        Encoded::from_parts(&path[self.span(piece)], self.is_escaped())
    }
}
