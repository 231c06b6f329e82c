//! The pairs, with the values of each name linked together.

use super::Fault;
use super::complaint::Complaint;
use super::values::Shape;
use super::whole::{Stage, Trace};
use crate::parse::scalar::MOST_VALUES;
use crate::parse::urlencoded::{Pairs, Piece};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;
use std::num::NonZero;

/// So many pairs need neither an allocation nor a hash table.
const FEW: usize = 16;

pub(super) struct Entry<'data> {
    pub(super) name: Cow<'data, str>,
    pub(super) value: Piece<'data>,
    /// The next entry of the same name.
    pub(super) next: Cell<Option<NonZero<usize>>>,
    /// Whether an earlier entry has the same name.
    pub(super) is_repeat: Cell<bool>,
    /// Whether the type has asked for this name's values without saying as what.
    pub(super) is_buffered: Cell<bool>,
    pub(super) shape: Shape,
}

#[derive(Default)]
pub(super) struct Entries<'data> {
    pub(super) all: SmallVec<[Entry<'data>; FEW]>,
    /// How many bytes spell them.
    pub(super) size: usize,
    pub(super) has_bad_escape: bool,
}

impl<'data> Entries<'data> {
    pub(super) fn fill(&mut self, pairs: Pairs<'data>) -> Result<(), Fault> {
        self.size = pairs.size();
        for (name, value) in pairs {
            if self.all.len() == MOST_VALUES {
                return Err(Fault::TooMany);
            }
            self.has_bad_escape |= value.check().is_err();
            let (next, is_repeat, is_buffered) = Default::default();
            let (name, shape) = (name.decode_leniently(), Shape::AS_SENT);
            self.all.push(Entry { name, value, next, is_repeat, is_buffered, shape });
        }
        self.link();
        Ok(())
    }

    #[inline]
    fn link(&self) {
        let all = self.all.as_slice();
        let join = |earlier: Option<usize>, later: usize| {
            all[later].is_repeat.set(earlier.is_some());
            all[later].next.set(None);
            earlier.inspect(|&earlier| all[earlier].next.set(NonZero::new(later)));
        };
        if all.len() <= FEW {
            for (position, entry) in all.iter().enumerate() {
                join(all[..position].iter().rposition(|earlier| earlier.name == entry.name), position);
            }
        } else {
            let mut latest = HashMap::new();
            for (position, entry) in all.iter().enumerate() {
                join(latest.insert(&*entry.name, position), position);
            }
        }
    }

    /// The value at `position`, and the later ones of the same name.
    pub(super) fn values(&self, position: usize) -> impl Iterator<Item = Piece<'data>> {
        let next = |&position: &usize| self.all[position].next.get().map(NonZero::get);
        std::iter::successors(Some(position), next).map(|position| self.all[position].value)
    }

    /// Drops the empty values that a struct's field has failed on, or else gives the fault.
    #[cold]
    pub(super) fn forgive(&mut self, complaint: Complaint, trace: &Trace) -> Result<(), Fault> {
        let Some((position, stage)) = trace.failure else { return Err(complaint.into()) };
        if let Stage::Value { took_all } = stage
            && (trace.lists_fields || trace.is_struct && (took_all || self.all[position].next.get().is_none()))
            && self.drop_empty(position, took_all)
        {
            return Ok(());
        }
        Err(self.malformed(position, complaint.into_reason()))
    }

    /// Drops each empty value of a name, or all its values if only the first counts and is empty.
    pub(super) fn drop_empty(&mut self, position: usize, all_count: bool) -> bool {
        let found = self.values(position).take(if all_count { usize::MAX } else { 1 }).any(Piece::is_empty);
        if found {
            let name = self.all[position].name.clone();
            self.all.retain(|entry| entry.name != name || all_count && !entry.value.is_empty());
            self.link();
        }
        found
    }

    pub(super) fn malformed(&self, position: usize, reason: Cow<'static, str>) -> Fault {
        Fault::Malformed { name: self.all[position].name.as_ref().to_owned(), reason }
    }
}
