//! Puts each step of a run into words.

use super::trace::{Deed, Seen, Step};
use crate::compiler::Compiled;
use crate::rejection::{Rejection, UnsupportedMethod, default};
use crate::tree::{Action, Direction, End, Ending, Origin, PathOp};
use pathrail_matcher::__private::{Part, Stack};
use std::iter::zip;
use std::panic::Location;

/// What became of one branch.
#[derive(Default)]
pub(super) struct Line {
    pub(super) text: String,
    pub(super) location: Option<&'static Location<'static>>,
    pub(super) rejections: Vec<Rejection>,
    /// For a path that missed: at which segment, and how many bytes of a literal agreed there.
    pub(super) reach: Option<(usize, usize)>,
}

/// The lines for `steps`. The request's path has this many `slashes`.
pub(super) fn lines(steps: &[Step], slashes: usize) -> Vec<Line> {
    let mut lines = Vec::<Line>::new();
    for step in steps {
        match step {
            Step::Missed(seen, origin, action) => lines.extend(miss(seen, *origin, [action].into_iter(), slashes)),
            Step::Skipped(seen, concat, rows) => {
                let rows = Compiled::block(concat).and_then(|block| block.rows.get(rows.clone())).unwrap_or_default();
                lines.extend(rows.iter().filter_map(|row| {
                    let origin = if let End::Leaf(leaf) = &row.end { leaf.origin } else { row.ops.first()?.origin };
                    miss(seen, origin, row.entry.ops.iter().chain(&row.ops).map(|op| &op.action), slashes)
                }));
            }
            Step::Did { template, origin, deed, given } => {
                let mut line = did(template.as_deref(), *origin, deed);
                if let Some(given) = given.clone() {
                    let given = given.resolve();
                    let chief = default::deciding(&given).or(given.first());
                    line.text += &format!(", given {}", chief.map_or("\"not found\"".to_owned(), describe));
                }
                lines.push(line);
            }
            Step::Forgiven => lines.last_mut().into_iter().for_each(|line| {
                line.text += ", but it is optional";
                line.rejections.clear();
            }),
            Step::Flipped(path) => {
                let text = format!("`ignore_trailing_slash` tries again with {path:?}");
                lines.push(Line { text, ..Line::default() });
            }
        }
    }
    lines
}

/// A rejection as its own type prints it, without the variant around it.
pub(super) fn describe(rejection: &Rejection) -> String {
    let text = format!("{rejection:?}");
    text.split_once('(').and_then(|(_, inner)| inner.strip_suffix(')')).unwrap_or(&text).to_owned()
}

fn heading(template: Option<&str>) -> &str {
    template.filter(|template| !template.is_empty()).unwrap_or("*")
}

fn did(template: Option<&str>, origin: Origin, deed: &Deed) -> Line {
    let rejections = if let Deed::Rejected(rejections) = deed { rejections.to_vec() } else { Vec::new() };
    let what = match deed {
        Deed::Answered(status) => format!("answered {status}"),
        Deed::Rejected(_) if rejections.is_empty() => "rejected as \"not found\"".to_owned(),
        Deed::Rejected(_) => {
            format!("rejected with {}", rejections.iter().map(describe).collect::<Vec<_>>().join(", "))
        }
        Deed::Failed(error) => format!("failed with {error:?}"),
        Deed::Continued => "went on with a route built for the request".to_owned(),
        Deed::WouldRun(Ending::Answers) => "would run and answer".to_owned(),
        Deed::WouldRun(Ending::MayReject) => "would run, and answer or reject".to_owned(),
        Deed::WouldRun(Ending::Opaque) => "would run and build a route for the request".to_owned(),
        Deed::WouldRun(Ending::Mounted) => "would call its service".to_owned(),
        Deed::WouldRun(Ending::Rejects) => "would run and reject".to_owned(),
    };
    let text = format!("{}: `{}` {what}", heading(template), origin.name);
    Line { text, location: Some(origin.location), rejections, reach: None }
}

/// Finds the first path or method directive among `actions` that does not pass.
fn miss<'t>(seen: &Seen, origin: Origin, actions: impl Iterator<Item = &'t Action>, slashes: usize) -> Option<Line> {
    let (mut template, mut rest) = (seen.template.as_deref().unwrap_or_default().to_owned(), &*seen.unmatched);
    let mut missed = None;
    for action in actions {
        match action {
            Action::Path(path) => {
                template.extend(path.advances().then(|| path.shape.to_string()));
                missed = missed.or_else(|| path_miss(path, &mut rest, slashes));
            }
            Action::Method(set) if missed.is_none() && !set.admits(seen.class, &seen.method) => {
                let names: Vec<&str> = set.methods.iter().map(http::Method::as_str).collect();
                let rejections = set.methods.iter().map(|one| UnsupportedMethod::new(one.clone()).into()).collect();
                missed = Some(Line { text: format!("takes only {}", names.join(", ")), rejections, ..Line::default() });
            }
            Action::Host(names) if missed.is_none() && !seen.host.iter().any(|host| names.contains(host)) => {
                missed = Some(Line { text: format!("is only for the host {}", names.join(" or ")), ..Line::default() });
            }
            Action::Method(_) | Action::Host(_) | Action::Value(_) | Action::Test { .. } | Action::Optional(_) => {}
            Action::Wrap(_) => {}
            _ => break,
        }
    }
    let line = missed?;
    Some(Line { text: format!("{}: {}", heading(Some(&template)), line.text), location: Some(origin.location), ..line })
}

/// Moves `unmatched` past `path`, or says where that fails.
fn path_miss(path: &PathOp, unmatched: &mut &str, slashes: usize) -> Option<Line> {
    if path.direction == Direction::Backward {
        let text = format!("the end of the path, read backwards, is not `{}`", path.shape);
        return Some(Line { text, reach: Some((slashes, 0)), ..Line::default() });
    }
    let mut rest = *unmatched;
    for part in &path.shape.parts {
        let Some(after) = part.apply(rest, &mut Stack::default()) else { return Some(part_miss(part, rest, slashes)) };
        rest = after;
    }
    if path.consumes {
        *unmatched = rest;
    }
    None
}

fn part_miss(part: &Part, rest: &str, slashes: usize) -> Line {
    let here = rest.split('/').next().unwrap_or_default();
    let expected = match part.to_string() {
        _ if matches!(part, Part::End) => "the end of the path".to_owned(),
        _ if matches!(part, Part::Boundary) => "the end of the segment".to_owned(),
        shown if shown.is_empty() => "something else".to_owned(),
        shown => format!("`{shown}`"),
    };
    let found = match (here, rest) {
        (_, "") => "the end of the path".to_owned(),
        ("", rest) => format!("{rest:?}"),
        (here, _) => format!("{here:?}"),
    };
    let is_at_next = here.is_empty() && !matches!(part, Part::Literal { .. });
    let segment = slashes.saturating_sub(rest.matches('/').count()) + usize::from(is_at_next);
    let agreed = match part {
        Part::Literal { text, .. } => zip(text.bytes(), here.bytes()).take_while(|(a, b)| a == b).count(),
        // All that stands in front of this part in its segment has matched.
        Part::Slash | Part::End | Part::Boundary if !here.is_empty() => usize::MAX,
        _ => 0,
    };
    let text = format!("missed at segment {}: expected {expected}, found {found}", segment.max(1));
    Line { text, reach: Some((segment.max(1), agreed)), ..Line::default() }
}
