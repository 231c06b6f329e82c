//! Lists a route's endpoints.

use super::branch::{Branch, narrow, routes};
use super::endpoint::{Capture, Endpoint, Input, InputKind, Opaque, short_type_name};
use crate::dsl::Route;
use crate::tree::{Action, Ending, Leaf, Need, Note, Op, Place, Stage, stages};
use http::Method;
use pathrail_matcher::__private::{Element, Form, Part, Shape};

/// Past this many ways through one branch, further choices between directives are not told apart.
const MAX_WAYS: usize = 64;

/// Lists what `route` serves, in the order in which it is tried. No handler or directive runs.
///
/// Each method is an endpoint of its own, and so is each side of a `|` between directives. Branches
/// that can only reject are left out. What cannot be known without a request is marked as [`Opaque`].
///
/// ```
/// use pathrail::inspect::{Opaque, endpoints};
/// use pathrail::prelude::*;
///
/// let route: Route = concat([
///     (path("users" / int().named("id")) & get()).handle(|id: i32| id.to_string()),
///     path_prefix("plugins" / segment()).handle(|name: &str| path(name).complete("twice")),
/// ]);
/// let [user, plugins] = &endpoints(&route)[..] else { panic!() };
///
/// assert_eq!(user.to_string(), "GET /users/{id}");
/// assert_eq!(user.captures()[0].type_name, "i32");
/// assert_eq!(plugins.opaque(), [Opaque::PerRequest]);
/// ```
pub fn endpoints<Outer>(route: &Route<Outer>) -> Vec<Endpoint> {
    Way::all(route).iter().map(Way::endpoint).collect()
}

/// One way through the directives of a branch.
#[derive(Clone)]
pub(super) struct Way<'t> {
    pub(super) method: Option<Method>,
    pub(super) parts: Vec<&'t Part>,
    /// Each need, and whether it is required.
    pub(super) needs: Vec<(&'t Need, bool)>,
    /// Each op but those for the path and the method, and whether it stands outside any forgiving choice.
    pub(super) steps: Vec<(&'t Op, bool)>,
    pub(super) opaque: Vec<Opaque>,
    pub(super) name: Option<&'t str>,
    pub(super) summary: Option<&'t str>,
    pub(super) leaf: &'t Leaf,
    /// False if its method directives contradict each other.
    possible: bool,
}

impl<'t> Way<'t> {
    /// The ways on which `route` may answer.
    pub(super) fn all<Outer>(route: &'t Route<Outer>) -> Vec<Self> {
        let branches = Branch::all(&route.node);
        let answering = branches.iter().filter(|branch| branch.leaf.ending != Ending::Rejects);
        answering.flat_map(Self::through).filter(|way| way.possible).collect()
    }

    /// The ways through `branch`, of which there is at least one.
    pub(super) fn through(branch: &Branch<'t>) -> Vec<Self> {
        let (parts, needs, opaque, leaf) = (Vec::new(), Vec::new(), Vec::new(), branch.leaf);
        let start = Self {
            method: None,
            parts,
            needs,
            steps: Vec::new(),
            opaque,
            name: None,
            summary: None,
            leaf,
            possible: true,
        };
        let mut ways = follow(vec![start], &branch.ops, true);
        for way in &mut ways {
            if leaf.ending == Ending::Opaque {
                way.mark(Opaque::PerRequest);
            } else if leaf.ending == Ending::Mounted {
                way.mark(Opaque::Mounted);
            } else if !way.parts.iter().copied().any(takes_all) {
                way.mark(Opaque::Rest);
            }
        }
        ways
    }

    pub(super) fn endpoint(&self) -> Endpoint {
        let mut captures = Vec::new();
        self.parts.iter().for_each(|part| add_captures(part, &mut captures));
        Endpoint {
            method: self.method.clone(),
            template: self.parts.iter().map(ToString::to_string).collect(),
            captures,
            inputs: self.needs.iter().filter_map(|&(need, required)| input(need, required)).collect(),
            opaque: self.opaque.clone(),
            name: self.name.map(str::to_owned),
            summary: self.summary.map(str::to_owned),
            location: self.leaf.origin.location,
        }
    }

    pub(super) fn mark(&mut self, opaque: Opaque) {
        if !self.opaque.contains(&opaque) {
            self.opaque.push(opaque);
        }
    }

    fn add_need(&mut self, op: &'t Op, required: bool) {
        if !routes(&[op]) {
            self.steps.push((op, required));
        }
        match op.need.as_deref() {
            None | Some(Need::Nothing | Need::Seal) => {}
            Some(need) if need.is_about_answers() => {}
            Some(Need::Rewrite) => self.mark(Opaque::Rewritten),
            Some(need) => match self.needs.iter_mut().find(|(known, _)| *known == need) {
                Some((_, was_required)) => *was_required |= required,
                None => self.needs.push((need, required)),
            },
        }
    }

    fn pass(mut self, op: &'t Op, required: bool) -> Vec<Self> {
        self.add_need(op, required);
        match &op.action {
            Action::Path(path) if path.advances() => self.parts.extend(&path.shape.parts),
            Action::Path(_) => self.mark(Opaque::PathCondition),
            Action::Note(note) => match &**note {
                Note::Name(name) => self.name = Some(name),
                Note::Summary(summary) => self.summary = Some(summary),
                _ => {}
            },
            Action::Method(inner) => {
                let methods = narrow(self.method.as_ref(), inner);
                if !methods.is_empty() {
                    return methods.into_iter().map(|method| Self { method: Some(method), ..self.clone() }).collect();
                }
                self.possible &= self.opaque.contains(&Opaque::Rewritten);
            }
            _ => {}
        }
        vec![self]
    }
}

fn follow<'t>(mut ways: Vec<Way<'t>>, ops: &[&'t Op], required: bool) -> Vec<Way<'t>> {
    for (stage, ops) in stages(ops) {
        let reads = || {
            ops.iter()
                .any(|op| op.need.as_deref().is_some_and(|need| *need != Need::Nothing && !need.is_about_answers()))
        };
        ways = match stage {
            Stage::Op(op) => ways.into_iter().flat_map(|way| way.pass(op, required)).collect(),
            Stage::Choice { .. } if !routes(ops) && !reads() => {
                ways.iter_mut().for_each(|way| ops.iter().for_each(|op| way.add_need(op, false)));
                ways
            }
            Stage::Choice { first, forgiving: true, .. } if !routes(first) => follow(ways, first, false),
            Stage::Choice { first, second, .. } if ways.len() < MAX_WAYS => {
                let mut both = follow(ways.clone(), first, required);
                both.extend(follow(ways, second, required));
                both
            }
            Stage::Choice { .. } => {
                for way in &mut ways {
                    way.mark(Opaque::Alternatives);
                    ops.iter().for_each(|op| way.add_need(op, false));
                }
                ways
            }
        };
    }
    ways
}

/// Whether nothing of the path is left once `part` has matched.
fn takes_all(part: &Part) -> bool {
    let Part::Element(element) = part else { return matches!(part, Part::End) };
    match &element.form {
        Form::Remaining | Form::RemainingPath => true,
        Form::Either(shapes) => shapes.iter().all(|shape| shape.parts.iter().any(takes_all)),
        Form::Mapped { inner, .. } => inner.parts.iter().any(takes_all),
        _ => false,
    }
}

/// The shapes that a template spells out in the place of `element`, unless it shows it as one capture.
pub(super) fn spelt_out(element: &Element) -> Option<&[Shape]> {
    match &element.form {
        Form::Not(_) => Some(&[]),
        Form::Either(shapes) if element.name.is_none() => Some(shapes),
        Form::Optional(inner) | Form::Mapped { inner, .. }
            if element.name.is_none() || inner.captures().count() == 1 =>
        {
            Some(std::slice::from_ref(inner))
        }
        _ => None,
    }
}

fn add_captures(part: &Part, captures: &mut Vec<Capture>) {
    let Part::Element(element) = part else { return };
    match spelt_out(element) {
        Some(shapes) => shapes.iter().flat_map(|shape| &shape.parts).for_each(|part| add_captures(part, captures)),
        None => captures.push(Capture {
            name: element.label().to_owned(),
            type_name: short_type_name(element.type_name.unwrap_or("()")),
        }),
    }
}

fn input(need: &Need, required: bool) -> Option<Input> {
    let kind_of = |place: &Place| match place {
        Place::Query => InputKind::Query,
        Place::Header => InputKind::Header,
        Place::Cookie => InputKind::Cookie,
        Place::Form | Place::File => InputKind::Form,
    };
    let (kind, name, type_name) = match need {
        Need::Value { place, name, ty, .. } => (kind_of(place), Some(&**name), Some(ty.name)),
        Need::Record { place, ty } => (kind_of(place), None, Some(ty.name)),
        Need::Body { media_type, ty } => (InputKind::Body, *media_type, Some(ty.name)),
        Need::Authentication { scheme, .. } => (InputKind::Authentication, Some(&**scheme), None),
        Need::Host(host) => (InputKind::Host, Some(&**host), None),
        Need::Scheme(scheme) => (InputKind::Scheme, Some(&**scheme), None),
        _ => return None,
    };
    let repeated = matches!(need, Need::Value { repeated: true, .. });
    let (name, type_name) = (name.map(str::to_owned), type_name.map(short_type_name));
    Some(Input { kind, name, type_name, required: required && !repeated, repeated })
}
