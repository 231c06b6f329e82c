//! What a block's index leads to: rows and probes.

use super::node::{End, Share};
use super::op::{Action, Op};
use super::template::Template;
use crate::context::{MethodSet, RequestContext};
use pathrail_matcher::__private::{Bounds, Plan, Stack};
use std::sync::Arc;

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
    #[inline(always)]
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

#[inline(never)]
pub(super) fn enter<'r>(entry: &'r [Entry], cx: &mut RequestContext<'r>, stack: &mut Stack<'r>) -> Option<()> {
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
