//! The step that matches the path.

use crate::context::{RequestContext, Template, TemplateEnd};
use pathrail_matcher::__private::{Shape, Stack};
use std::sync::{Arc, OnceLock};

/// From which end of the unmatched path a matcher reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    /// The order of the segments is reversed, but not their text.
    Backward,
}

pub(crate) struct PathOp {
    pub(crate) shape: Shape,
    pub(crate) direction: Direction,
    /// False for the `_test` directives, which leave the unmatched path alone.
    pub(crate) consumes: bool,
    /// It is written only when something asks for it, which spares routes that are built for one request.
    template: OnceLock<Template>,
}

impl PathOp {
    pub(crate) fn new(shape: Shape, direction: Direction, consumes: bool) -> Self {
        Self { shape, direction, consumes, template: OnceLock::new() }
    }

    /// Whether it consumes the start of the path, which is what the index can follow.
    pub(crate) fn advances(&self) -> bool {
        self.consumes && self.direction == Direction::Forward
    }

    /// Pushes the values and updates the context, unless the path does not match.
    pub(crate) fn apply<'r>(&'r self, cx: &mut RequestContext<'r>, stack: &mut Stack<'r>) -> Option<()> {
        let rest = match self.direction {
            Direction::Forward => self.shape.apply(cx.unmatched, stack)?,
            Direction::Backward => {
                let rest = self.shape.apply(cx.exchange.keep(reverse(cx.unmatched)), stack)?;
                cx.exchange.keep(reverse(rest))
            }
        };
        if self.consumes {
            cx.unmatched = rest;
        }
        if self.advances() {
            cx.extend_template(self);
        }
        Some(())
    }
}

impl TemplateEnd for PathOp {
    fn after<'r>(&'r self, outer: Option<&'r Arc<str>>, cx: RequestContext<'r>) -> Option<&'r Arc<str>> {
        self.template.get_or_init(|| Template::new(&self.shape.to_string())).after(outer, cx)
    }
}

fn reverse(path: &str) -> String {
    path.rsplit('/').collect::<Vec<_>>().join("/")
}
