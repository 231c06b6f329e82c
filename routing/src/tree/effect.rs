//! What an op may do to a request. The compiler reasons from this alone.

use super::need::Need;
use super::op::{Action, Op};
use super::wrap::{Sight, Watch};

/// The effects, from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effect {
    /// It does nothing to a request.
    None,
    /// It consumes the start of the path, or misses with the empty rejection.
    Advances,
    /// It pushes values that do not depend on the path, and always passes.
    Supplies,
    /// It tests the host, and misses with the empty rejection.
    Selects,
    /// It tests the head, or cancels rejections. It runs no user code, but leaves a trace if the request goes unanswered.
    Probes,
    /// It always passes, and sets something for its inner route or sees what that has answered.
    Wraps,
    /// It must run where it stands, but nothing can tell that it ran if its inner route misses the path.
    IgnoresMisses,
    /// It must run for every request that comes this far.
    Observable,
}

impl Op {
    /// Whether it runs code that may stop a request, and nothing tells how.
    pub(crate) fn may_answer_anything(&self) -> bool {
        self.need.is_none() && matches!(self.action, Action::Filter(_) | Action::WaitingFilter(_) | Action::Around(_))
    }

    pub(crate) fn effect(&self) -> Effect {
        match &self.action {
            Action::Note(_) => Effect::None,
            Action::Path(path) if path.advances() => Effect::Advances,
            Action::Value(_) => Effect::Supplies,
            Action::Test { .. } if self.need.as_deref() == Some(&Need::Nothing) => Effect::Supplies,
            Action::Optional(optional) if optional.is_pure => Effect::Probes,
            Action::Host(_) => Effect::Selects,
            Action::Method(_) | Action::Test { .. } | Action::Cancel(_) => Effect::Probes,
            Action::Wrap(wrap) => wrap.watchers.iter().map(|one| one.watch.effect()).max().unwrap_or(Effect::Wraps),
            Action::Path(_)
            | Action::Filter(_)
            | Action::Optional(_)
            | Action::Polling(_)
            | Action::WaitingFilter(_)
            | Action::Around(_)
            | Action::Choice { .. }
            | Action::Chosen { .. }
            | Action::FlipSlash
            | Action::Gate(_)
            | Action::Commit
            | Action::Undisguised(_) => Effect::Observable,
        }
    }
}

impl Watch {
    fn effect(&self) -> Effect {
        match self {
            Self::Response(_) | Self::Result(_, Sight::Failures { resumes: false }) => Effect::Wraps,
            Self::Result(_, Sight::Failures { resumes: true } | Sight::Rejections { takes_not_found: false }) => {
                Effect::IgnoresMisses
            }
            Self::Answer(_) | Self::Result(..) => Effect::Observable,
        }
    }
}
