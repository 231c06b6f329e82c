//! Cuts a row's values out of a path at the boundaries that the index has found.

use super::walk::Bounds;
use crate::shape::{Element, Form};
use crate::text::Encoded;
use crate::value::stack::{Slot, Stack};
use alloc::boxed::Box;
use alloc::sync::Arc;

#[derive(Clone, Debug)]
pub(super) enum Cut {
    /// This piece, as text.
    Text(usize),
    /// The element must consume exactly this piece.
    Parse(usize, Arc<Element>),
    /// The element takes everything from this piece on.
    Rest(usize, Arc<Element>),
    Count(usize),
}

impl Cut {
    /// The cut for an element that starts where `piece` does.
    pub(super) fn of(element: &Arc<Element>, piece: usize) -> Option<Self> {
        match &element.form {
            Form::Segment => Some(Self::Text(piece)),
            Form::Remaining | Form::RemainingPath => Some(Self::Rest(piece, element.clone())),
            form => form.stays_in_segment().then(|| Self::Parse(piece, element.clone())),
        }
    }
}

/// Finishes a match whose literals the index has compared.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The leading cuts that are whole pieces of text, one bit for each piece.
    texts: u32,
    /// The count that follows them, if it does.
    count: Option<u8>,
    /// The piece after which the unmatched path starts, unless nothing is left.
    ends_at: Option<u8>,
    /// The other cuts.
    cuts: Box<[Cut]>,
}

impl Plan {
    pub(super) fn new(mut cuts: &[Cut], ends_at: Option<u8>) -> Self {
        let (mut texts, mut count) = (0, None);
        while let [Cut::Text(piece), later @ ..] = cuts {
            texts |= 1 << piece;
            cuts = later;
        }
        if let [Cut::Count(total), later @ ..] = cuts {
            (count, cuts) = (Some(*total as u8), later);
        }
        Self { texts, count, ends_at, cuts: cuts.into() }
    }

    /// The captured pieces, one bit each, if every capture is a whole piece of text.
    pub(crate) fn text_pieces(&self) -> Option<u32> {
        self.cuts.is_empty().then_some(self.texts)
    }

    /// Pushes the values, and gives the unmatched path. `bounds` must come from an exact result.
    #[inline]
    pub fn apply<'p>(&self, path: &'p str, bounds: &Bounds, stack: &mut Stack<'p>) -> Option<&'p str> {
        let (mut texts, mut count) = (self.texts, self.count);
        stack.push_all(
            #[inline(always)]
            || {
                if texts == 0 {
                    return count.take().map(|count| Slot::Bits(count.into()));
                }
                let piece = texts.trailing_zeros() as usize;
                texts &= texts - 1;
                Some(Slot::Text(bounds.is_escaped(), &path[bounds.span(piece)]))
            },
        );
        if !self.cuts.is_empty() {
            self.apply_cuts(path, bounds, stack)?;
        }
        path.get(self.ends_at.map_or(path.len(), |piece| bounds.span(piece.into()).end)..)
    }

    fn apply_cuts<'p>(&self, path: &'p str, bounds: &Bounds, stack: &mut Stack<'p>) -> Option<()> {
        for cut in &self.cuts {
            match cut {
                Cut::Text(piece) => stack.push_text(bounds.text(path, *piece)),
                Cut::Count(count) => stack.push_count(*count),
                Cut::Parse(piece, element) | Cut::Rest(piece, element) => {
                    let span = bounds.span(*piece);
                    let rest = (element.extract)(path.get(span.start..)?, stack)?;
                    if matches!(cut, Cut::Parse(..)) && rest.len() != path.len() - span.end {
                        return None;
                    }
                }
            }
        }
        Some(())
    }
}

impl Bounds {
    /// The text of one piece.
    #[inline]
    pub(crate) fn text<'p>(&self, path: &'p str, piece: usize) -> Encoded<'p> {
        Encoded::from_parts(&path[self.span(piece)], self.is_escaped())
    }
}
