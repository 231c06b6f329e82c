//! Works out how one endpoint may be answered: by its handler, by its directives, and by the handlers around it.

use super::gaps::Gap;
use crate::dsl::always_fails;
use crate::inspect::list::Way;
use crate::message::{BoxError, Cause, Offer, Possible, Responses, Status, StatusError, Type};
use crate::rejection::{Rejection, Rejections};
use crate::result::{Error, Failure};
use crate::tree::{Action, Caught, Need, Note, Op, Place};
use std::convert::Infallible;

/// The responses of an endpoint, each with the body that is really sent.
pub(super) struct Answers<'w, 't> {
    way: &'w Way<'t>,
    pub(super) all: Vec<Possible>,
    pub(super) gaps: Vec<Gap>,
}

impl<'w, 't> Answers<'w, 't> {
    /// What the handler replies, and what has been declared.
    pub(super) fn stated(way: &'w Way<'t>) -> Self {
        let mut answers = Self { way, all: Vec::new(), gaps: Vec::new() };
        for (op, _) in &way.steps {
            declared(op).into_iter().for_each(|responses| answers.add(way.steps.len(), responses.clone()));
        }
        let is_told = answers.all.iter().any(|one| matches!(one.status, Status::Code(..400) | Status::Class(..4)));
        let replies = way.leaf.offer.responses().all.into_iter().filter(|one| one.cause == Cause::Reply);
        replies.filter(|one| !is_told || one.status != Status::Any).for_each(|one| answers.push(way.steps.len(), one));
        if answers.all.iter().any(|one| one.status == Status::Any) {
            answers.gaps.push(Gap::Status);
        }
        answers
    }

    /// Adds the errors. `errors` is what the user has declared of error types.
    pub(super) fn derive(&mut self, errors: &[(Type, Responses)], requires_query: bool, has_captures: bool) {
        let end = self.way.steps.len();
        for (position, &(op, required)) in self.way.steps.iter().enumerate() {
            self.of_directive(position, op, required && requires_query);
        }
        let mut own = self.way.leaf.offer.responses();
        own.all.retain(|one| one.cause != Cause::Reply);
        own.error.into_iter().for_each(|error| self.of_error(error, errors));
        self.add(end, own);
        self.refuse(end, if has_captures { &[404] } else { &[] });
        self.add(end, Responses::one(Status::Class(5), Cause::Server));
    }

    fn of_directive(&mut self, at: usize, op: &Op, may_miss: bool) {
        let is_users = matches!(op.action, Action::Filter(_) | Action::WaitingFilter(_) | Action::Around(_));
        match op.need.as_deref() {
            Some(Need::Value { place: Place::Query, .. } | Need::Record { place: Place::Query, .. }) => {
                self.refuse(at, if may_miss { &[400, 404] } else { &[400] });
            }
            Some(Need::Value { place: Place::Header | Place::Cookie, .. } | Need::Scheme(_)) => self.refuse(at, &[400]),
            Some(Need::Body { media_type: None, .. }) => self.of_body(at, &[400, 413]),
            Some(Need::Value { .. } | Need::Record { .. } | Need::Body { .. }) => {
                self.of_body(at, &[400, 413, 415]);
            }
            Some(Need::Authentication { .. }) => {
                let challenge = Responses::one(Status::Code(401), Cause::Rejection);
                self.add(at, challenge.with_header("WWW-Authenticate", "The credentials that are asked for"));
                self.add(at, Responses::one(Status::Class(5), Cause::Failure));
            }
            Some(Need::Host(_)) => self.refuse(at, &[404]),
            Some(Need::Statuses(statuses)) => self.of_statuses(at, statuses),
            // A user's function may stop in any way, unless its directive says how.
            None if is_users && !self.is_declared(at) => self.add(at, anything()),
            _ => {}
        }
    }

    /// Whether `Directive::responds` follows the op at `at`.
    fn is_declared(&self, at: usize) -> bool {
        self.way.steps.get(at + 1).is_some_and(|(next, _)| matches!(next.need.as_deref(), Some(Need::Responds(_))))
    }

    fn of_body(&mut self, at: usize, statuses: &[u16]) {
        self.refuse(at, statuses);
        self.add(at, Responses::one(Status::Code(408), Cause::Server));
    }

    fn of_statuses(&mut self, at: usize, statuses: &[u16]) {
        let is_read = self.way.method.as_ref().is_none_or(http::Method::is_safe);
        for &status in statuses {
            match status {
                206 | 304 if !is_read => {}
                206 => self.all.extend(Responses::content("*/*").each(|one| one.status = Status::Code(206)).all),
                ..400 => self.all.extend(Responses::one(Status::Code(status), Cause::Reply).all),
                _ => self.refuse(at, &[status]),
            }
        }
    }

    fn of_error(&mut self, error: Type, declared: &[(Type, Responses)]) {
        let end = self.way.steps.len();
        let open = [Type::of::<Error>(), Type::of::<Failure>(), Type::of::<BoxError>()];
        if let Some((_, responses)) = declared.iter().find(|(known, _)| *known == error) {
            self.add(end, responses.clone());
        } else if open.contains(&error) {
            self.add(end, anything());
        } else if error.is::<Rejection>() || error.is::<Rejections>() {
            self.add(end, Responses::one(Status::Any, Cause::Rejection));
        } else if !error.is::<Infallible>() {
            let status = if error.is::<StatusError>() { Status::Any } else { Status::Code(500) };
            for one in Responses::one(status, Cause::Failure).all {
                if !self.resolve(end, one, Some(error)) && !always_fails(error) {
                    self.gaps.push(Gap::Error(error.name));
                }
            }
        }
    }

    fn refuse(&mut self, at: usize, statuses: &[u16]) {
        statuses.iter().for_each(|&status| self.add(at, Responses::one(Status::Code(status), Cause::Rejection)));
    }

    fn add(&mut self, at: usize, responses: Responses) {
        for one in responses.all {
            match one.cause {
                Cause::Reply => self.push(at, one),
                _ => drop(self.resolve(at, one, None)),
            }
        }
    }

    /// Follows an error outwards from the step `at`, and tells whether a clause of the user's may take it.
    fn resolve(&mut self, at: usize, standard: Possible, error: Option<Type>) -> bool {
        let (mut is_sealed, mut is_taken, mut format) = (standard.cause == Cause::Server, false, None);
        'outwards: for need in self.way.steps[..at].iter().rev().filter_map(|(op, _)| op.need.as_deref()) {
            let catches = match need {
                Need::Catches(catches) if !is_sealed => catches,
                _ => {
                    is_sealed |= *need == Need::Seal;
                    continue;
                }
            };
            for catch in catches {
                match (catch.what, standard.cause) {
                    (Caught::Rejections, Cause::Rejection) | (Caught::Failures, Cause::Failure) => {
                        format = Some(catch.offer);
                        break 'outwards;
                    }
                    (Caught::Error(taken), Cause::Failure) if error == Some(taken) => {
                        self.add_clause(at, catch.offer);
                        return true;
                    }
                    (Caught::Error(_), Cause::Failure) if error.is_none() => self.add_clause(at, catch.offer),
                    (Caught::SomeRejections, Cause::Rejection) | (Caught::SomeFailures, Cause::Failure) => {
                        self.add_clause(at, catch.offer);
                        is_taken = true;
                    }
                    _ => {}
                }
            }
        }
        for written in format.unwrap_or_else(Offer::by::<StatusError>).responses().all {
            self.gaps.extend(written.content.is_none().then_some(Gap::Format));
            self.push(at, Possible { content: written.content, ..standard.clone() });
        }
        is_taken
    }

    fn add_clause(&mut self, at: usize, offer: Offer) {
        for one in offer.responses().all {
            let is_unknown = one.status == Status::Any && one.content.is_none();
            match one.cause {
                Cause::Reply if is_unknown => self.gaps.push(Gap::Format),
                // That is the `None` with which a clause declines.
                Cause::Rejection => continue,
                _ => {}
            }
            let content =
                if one.cause == Cause::Reply { one.content } else { Some(("text/plain", Type::of::<StatusError>())) };
            self.push(at, Possible { content, ..one });
        }
    }

    /// Adds a response. If it is a `StatusError`, the innermost `format_errors` around the step `at` writes its body.
    fn push(&mut self, at: usize, one: Possible) {
        let format = self.way.steps[..at].iter().rev().find_map(|(op, _)| match op.need.as_deref() {
            Some(Need::ErrorFormat(offer)) => Some(offer.responses().all),
            _ => None,
        });
        match format.filter(|_| one.content.is_some_and(|(_, ty)| ty.is::<StatusError>())) {
            Some(bodies) => {
                self.gaps.extend(bodies.iter().any(|body| body.content.is_none()).then_some(Gap::Format));
                self.all.extend(bodies.iter().map(|body| Possible { content: body.content, ..one.clone() }));
            }
            None => self.all.push(one),
        }
    }
}

fn anything() -> Responses {
    Responses::one(Status::Any, Cause::Rejection).or(Responses::one(Status::Any, Cause::Failure))
}

fn declared(op: &Op) -> Option<&Responses> {
    match (&op.action, op.need.as_deref()) {
        (_, Some(Need::Responds(responses))) => Some(responses),
        (Action::Note(note), _) => match &**note {
            Note::Responds(responses) => Some(responses),
            _ => None,
        },
        _ => None,
    }
}
