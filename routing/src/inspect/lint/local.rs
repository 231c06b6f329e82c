//! The lints that need only one branch.

use super::case::{Case, Cases, Stretch};
use super::cover;
use super::finding::{Finding, Lint, endpoint_of};
use super::trie::Trie;
use crate::inspect::branch::Branch;
use crate::tree::{Action, Ending, Op, Stage, stages};
use pathrail_matcher::__private::{Form, Part, Shape};
use std::collections::HashSet;
use std::ptr;

/// Remembers its advice, so that a directive around many branches gets it once.
#[derive(Default)]
pub(super) struct Local {
    advised: HashSet<(Lint, *const Op)>,
}

/// The check of one branch.
struct Check<'c, 't> {
    branch: &'c Branch<'t>,
    advised: &'c mut HashSet<(Lint, *const Op)>,
    findings: &'c mut Vec<Finding>,
}

impl Local {
    /// Checks `branch`, whose first `seen` ops are those of the branch before it.
    pub(super) fn check<'t>(
        &mut self,
        branch: &Branch<'t>,
        seen: usize,
        stretches: &[Stretch<'t>],
        findings: &mut Vec<Finding>,
    ) {
        let mut check = Check { branch, advised: &mut self.advised, findings };
        for &op in &branch.ops[seen..] {
            if let Action::Path(path) = &op.action {
                check.shape(&path.shape, op);
            }
        }
        stretches.iter().for_each(|stretch| check.losses(&stretch.cases));
        stretches.last().into_iter().for_each(|last| check.open_prefix(last));
        check.method_order(&branch.ops, None);
    }
}

impl<'t> Check<'_, 't> {
    fn report(&mut self, lint: Lint, op: &Op, is_error: bool, message: String) {
        if is_error || self.advised.insert((lint, ptr::from_ref(op))) {
            let finding = Finding::new(lint, endpoint_of(self.branch, None), op.origin.location, message);
            self.findings.push(finding.error_if(is_error));
        }
    }

    fn shape(&mut self, shape: &'t Shape, op: &'t Op) {
        for part in &shape.parts {
            match part {
                Part::Literal { text, spelling: None } if text.contains('/') => {
                    let message = format!("the slash in the literal {text:?} matches only `%2F`");
                    self.report(Lint::SlashInLiteral, op, false, message);
                }
                Part::Element(element) => match &element.form {
                    Form::Either(shapes) => {
                        self.alternatives(shapes, op);
                        shapes.iter().for_each(|inner| self.shape(inner, op));
                    }
                    Form::Optional(inner) | Form::Not(inner) | Form::Mapped { inner, .. } => self.shape(inner, op),
                    Form::Repeat { element, separator, .. } => {
                        self.shape(element, op);
                        self.shape(separator, op);
                    }
                    _ => {}
                },
                _ => {}
            }
        }
    }

    fn alternatives(&mut self, shapes: &'t [Shape], op: &'t Op) {
        let mut trie = Trie::<usize>::default();
        for (position, later) in shapes.iter().enumerate() {
            let cases = Cases::of_shape(later, op).live;
            let candidates = cases.first().map(|case| trie.candidates(&case.atoms)).unwrap_or_default();
            let covers = |earlier: &&Shape| cases.iter().all(|case| cover::shape(earlier, &case.atoms).is_ok());
            match candidates.into_iter().map(|earlier| &shapes[earlier]).find(covers) {
                Some(earlier) => {
                    let message = format!("the alternative `{later}` never matches, because `{earlier}` matches first");
                    self.report(Lint::PrefixAlternative, op, true, message);
                }
                None => cases.iter().for_each(|case| trie.insert(&case.atoms, position)),
            }
        }
    }

    fn losses(&mut self, cases: &Cases<'t>) {
        const AFTER_SEGMENT: &str = "asks for more text after a matcher that takes the whole segment";
        if !cases.live.is_empty() {
            for &(lint, op) in cases.losses.iter().filter(|(lint, _)| *lint == Lint::LiteralAfterSegment) {
                self.report(lint, op, false, format!("a part of this `{}` {AFTER_SEGMENT}", op.origin.name));
            }
        } else if let Some(&(lint, op)) = cases.losses.last() {
            let reason = match lint {
                Lint::NestedPath => format!("`{}` asks for more after the end of the path", op.origin.name),
                Lint::ConflictingMethods => "no method passes all its method directives".to_owned(),
                _ => format!("`{}` {AFTER_SEGMENT}", op.origin.name),
            };
            let heading = endpoint_of(self.branch, None).heading();
            self.report(lint, op, true, format!("{heading} never matches, because {reason}"));
        }
    }

    fn open_prefix(&mut self, last: &Stretch<'t>) {
        let is_path = |op: &&&Op| matches!(op.action, Action::Path(_));
        if matches!(self.branch.leaf.ending, Ending::Answers | Ending::MayReject)
            && last.cases.live.iter().any(Case::ends_inside_segment)
            && let Some(op) = self.branch.ops[last.ops.clone()].iter().rfind(is_path)
            && let Action::Path(path) = &op.action
            && path.advances()
        {
            let message = format!("`{0}` may end inside a segment, so it also takes `{0}x`", path.shape);
            self.report(Lint::OpenPrefix, op, false, message);
        }
    }

    /// Reports the method directive in force at each path directive, and gives the one in force after `ops`.
    fn method_order(&mut self, ops: &[&'t Op], mut method: Option<&'t Op>) -> Option<&'t Op> {
        for (stage, _) in stages(ops) {
            match stage {
                Stage::Op(op) => match (&op.action, method) {
                    (Action::Method(_), _) => method = Some(op),
                    (Action::Path(_), Some(outer)) => {
                        let message = "this method directive stands outside a path directive, so an unknown path \
                                       may get a 405, and a wrong method a 404";
                        self.report(Lint::MethodOutsidePath, outer, false, message.to_owned());
                    }
                    _ => {}
                },
                Stage::Choice { first, second, .. } => {
                    method = self.method_order(first, method).or(self.method_order(second, method));
                }
            }
        }
        method
    }
}
