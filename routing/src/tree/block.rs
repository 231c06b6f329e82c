//! A choice of branches, compiled into indexed rows.
//!
//! Skipping a row whose path cannot match is unobservable. Skipping one for its method is not: the
//! method directive would have rejected, or cancelled. So each method directive also becomes a
//! *probe*, and the probes are consulted only once the request has not been answered.

use super::flatten::{Flat, flatten};
use super::node::{Concat, End, Share};
use super::op::{Action, Op};
use super::template::Template;
use crate::context::{MethodClass, MethodSet, RequestContext};
use crate::rejection::{Cancel, Rejections, UnsupportedMethod};
use pathrail_matcher::__private::{Bounds, Index, Pattern, Plan, Stack};
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Block {
    pub(crate) rows: Box<[Row]>,
    /// For each method class, the index of the rows that let it pass.
    indexes: [Arc<Index>; MethodClass::COUNT],
    probes: Box<[Probe]>,
    probe_index: Index,
    /// Whether repeats of a probe were dropped. They would only have repeated a rejection.
    pub(crate) drops_repeats: bool,
}

/// One way through nested path, method and choice nodes, and what comes after it.
#[repr(C, align(64))]
pub(crate) struct Row {
    pub(crate) end: End,
    pub(crate) ops: Box<[Op]>,
    pub(super) plan: Option<Plan>,
    pub(super) template: Template,
    /// What to run when the plan cannot be used.
    pub(super) entry: Box<[Entry]>,
}

#[derive(Clone)]
pub(super) enum Entry {
    Op(Action),
    /// A value in front of a further path directive, and the row's template as far as it sees it.
    Value(Action, Arc<Template>),
    Share(Share),
}

/// A method directive, and the path and method directives in front of it.
pub(super) struct Probe {
    /// The number of the first row that comes after it.
    pub(super) position: usize,
    pub(super) entry: Box<[Entry]>,
    pub(super) methods: Arc<MethodSet>,
}

impl Block {
    pub(super) fn new(concat: &Concat) -> Self {
        let Flat { rows, row_keys, probes, probe_patterns, drops_repeats } = flatten(concat);
        let mut built: Vec<(Vec<usize>, Arc<Index>)> = Vec::new();
        let mut classes = MethodClass::all().map(|class| {
            let admitted: Vec<usize> = (0..rows.len()).filter(|&row| row_keys[row].admits(class)).collect();
            if let Some((_, index)) = built.iter().find(|(rows, _)| *rows == admitted) {
                return index.clone();
            }
            let index = Arc::new(Index::new(admitted.iter().map(|&row| (row, &row_keys[row].patterns[..]))));
            built.push((admitted, index.clone()));
            index
        });
        let indexes = std::array::from_fn(|_| classes.next().unwrap_or_default());
        let probe_index = Index::new(probe_patterns.iter().map(Vec::<Pattern>::as_slice).enumerate());
        Self { rows: rows.into(), indexes, probes: probes.into(), probe_index, drops_repeats }
    }

    #[inline]
    pub(crate) fn index(&self, class: MethodClass) -> &Index {
        &self.indexes[class.number()]
    }

    /// Adds what the method directives at these `positions` contribute to the rejections.
    pub(crate) fn probe<'r>(
        &'r self,
        positions: Range<usize>,
        cx: &RequestContext<'r>,
        stack: &mut Stack<'r>,
        rejections: &mut Rejections,
    ) {
        let found = self.probe_index.walk(cx.unmatched, &mut Bounds::default());
        if found.is_empty() {
            return;
        }
        let height = stack.height();
        for probe in self.probe_index.candidates(found).iter().map(|&probe| &self.probes[probe as usize]) {
            if positions.contains(&probe.position) && enter(&probe.entry, &mut { *cx }, stack).is_some() {
                probe.methods.judge(cx, rejections);
            }
            stack.truncate(height);
        }
    }
}

impl Row {
    /// Its path and method directives, and then the ops that follow them.
    pub(crate) fn actions(&self) -> impl Iterator<Item = &Action> + Clone {
        let entry =
            self.entry.iter().filter_map(|entry| if let Entry::Op(action) = entry { Some(action) } else { None });
        entry.chain(self.ops.iter().map(|op| &op.action))
    }

    /// Extracts the row's values and moves the context past its path, unless that does not match.
    ///
    /// `bounds` is given if the index has compared the row's literals.
    #[inline]
    pub(crate) fn enter<'r>(
        &'r self,
        bounds: Option<&Bounds>,
        cx: &mut RequestContext<'r>,
        stack: &mut Stack<'r>,
    ) -> Option<()> {
        match (&self.plan, bounds) {
            (Some(plan), Some(bounds)) => cx.unmatched = plan.apply(cx.unmatched, bounds, stack)?,
            _ => enter(&self.entry, cx, stack)?,
        }
        self.template.extend(cx);
        Some(())
    }
}

fn enter<'r>(entry: &'r [Entry], cx: &mut RequestContext<'r>, stack: &mut Stack<'r>) -> Option<()> {
    entry.iter().try_for_each(|step| match step {
        Entry::Op(Action::Path(path)) => path.shape.apply(cx.unmatched, stack).map(|rest| cx.unmatched = rest),
        Entry::Op(Action::Method(methods)) => methods.admits(cx.class, cx.method()).then_some(()),
        Entry::Value(Action::Value(value), template) => {
            let mut cx = *cx;
            template.extend(&mut cx);
            value.push(&cx, stack);
            Some(())
        }
        Entry::Op(_) | Entry::Value(..) => Some(()),
        Entry::Share(share) => share(&mut stack.reader()),
    })
}

impl MethodSet {
    /// Acts as the method directive: cancels method rejections and passes, or rejects.
    #[inline]
    pub(crate) fn judge(&self, cx: &RequestContext<'_>, rejections: &mut Rejections) -> bool {
        let passes = self.admits(cx.class, cx.method());
        if passes {
            rejections.cancel(Cancel::Methods);
        } else {
            rejections.extend(self.methods.iter().cloned().map(UnsupportedMethod::new));
        }
        passes
    }
}
