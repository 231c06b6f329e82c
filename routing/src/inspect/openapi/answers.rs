//! Works out how one endpoint may be answered: by its handler, by its directives, and by the handlers around it.

use super::gaps::Gap;
use crate::dsl::{always_fails, open_answers};
use crate::inspect::list::Way;
use crate::message::{Cause, Offer, Possible, Responses, Status, StatusError, Type};
use crate::result::Error;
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
        for (position, (op, _)) in way.steps.iter().enumerate() {
            // A note is about the endpoint, and a directive's errors arise where it stands.
            let at = if matches!(op.action, Action::Note(_)) { way.steps.len() } else { position };
            declared(op).into_iter().for_each(|responses| answers.add(at, responses.clone()));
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
            error_of(op).into_iter().for_each(|error| self.of_error(position, error, errors));
        }
        let mut own = self.way.leaf.offer.responses();
        own.all.retain(|one| one.cause != Cause::Reply);
        own.error.into_iter().for_each(|error| self.of_error(end, error, errors));
        self.add(end, own);
        self.refuse(end, if has_captures { &[404] } else { &[] });
        self.add(end, Responses::one(Status::Class(5), Cause::Server));
    }

    fn of_directive(&mut self, at: usize, op: &Op, may_miss: bool) {
        match op.need.as_deref() {
            Some(Need::Value { place: Place::Query, .. } | Need::Record { place: Place::Query, .. }) => {
                self.refuse(at, if may_miss { &[400, 404] } else { &[400] });
            }
            Some(Need::Value { .. }) if op.origin.name == "check_same_origin" => self.refuse(at, &[400, 403]),
            Some(Need::Value { place: Place::Header | Place::Cookie, .. } | Need::Scheme(_)) => self.refuse(at, &[400]),
            Some(Need::Body { media_type: None, .. }) => self.of_body(at, &[400, 413]),
            Some(Need::Value { .. } | Need::Record { .. } | Need::Body { .. }) => {
                self.of_body(at, &[400, 413, 415]);
            }
            Some(Need::Authentication { .. }) => {
                let challenge = Responses::one(Status::Code(401), Cause::Rejection);
                self.add(at, challenge.with_header("WWW-Authenticate", "The credentials that are asked for"));
            }
            Some(Need::Host(_)) => self.refuse(at, &[404]),
            Some(Need::Statuses(statuses)) => self.of_statuses(at, statuses),
            _ => {}
        }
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

    /// Adds the answers to an error that a function at the step `at` returns.
    fn of_error(&mut self, at: usize, error: Type, declared: &[(Type, Responses)]) {
        let declared = declared.iter().find(|(known, _)| *known == error).map(|(_, responses)| responses.clone());
        if let Some(responses) = declared.or_else(|| open_answers(error)) {
            self.add(at, responses);
        } else if !error.is::<Infallible>() {
            let status = if error.is::<StatusError>() { Status::Any } else { Status::Code(500) };
            for one in Responses::one(status, Cause::Failure).all {
                if !self.resolve(at, one, Some(error)) && !always_fails(error) {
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

/// The error with which the op's function may stop a request.
fn error_of(op: &Op) -> Option<Type> {
    match op.need.as_deref() {
        Some(&Need::Error(error)) => Some(error),
        Some(&Need::Authentication { error, .. }) => error,
        _ => op.may_answer_anything().then(Type::of::<Error>),
    }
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
