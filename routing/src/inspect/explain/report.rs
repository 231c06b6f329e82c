//! Prints an explanation, short enough to read however many branches there are.

use super::line::{Line, describe, lines};
use super::trace::{Deed, Step};
use super::{End, Explanation};
use crate::rejection::{Rejection, UnsupportedMethod, default};
use crate::tree::Ending;
use http::Method;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::fmt;

/// The most paths that missed to show.
const MISSES: usize = 8;
/// How many other lines to show at the start, and how many at the end.
const OTHERS: usize = 12;

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}", self.method, self.target)?;
        let lines = lines(&self.steps, self.target.0.path().matches('/').count());
        let (shown, mut folded) = (shown(&lines), BTreeMap::new());
        for (position, line) in lines.iter().enumerate() {
            if !shown.contains(&position) {
                *folded.entry(line.reach.map(|(segment, _)| segment)).or_insert(0) += 1;
                continue;
            }
            write!(f, "  {}", line.text)?;
            if let End::Rejected(left) = &self.end
                && line.rejections.iter().any(|rejection| !left.contains(rejection))
            {
                f.write_str(", which was cancelled")?;
            }
            line.location.iter().try_for_each(|location| write!(f, " ({location})"))?;
            writeln!(f)?;
        }
        for (segment, count) in folded {
            match segment {
                Some(segment) => writeln!(f, "  ... and {count} more missed at segment {segment}")?,
                None => writeln!(f, "  ... and {count} more did not answer")?,
            }
        }
        f.write_str("=> ")?;
        self.conclude(&lines, f)
    }
}

impl Explanation {
    fn conclude(&self, lines: &[Line], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = self.status;
        let rejections = match (&self.end, self.steps.last()) {
            (End::Rejected(rejections), _) => rejections,
            (End::Refused(reason), _) => return write!(f, "{status}, before routing: {reason}"),
            (End::Answered, Some(Step::Did { origin, deed: Deed::WouldRun(_), .. })) => {
                return write!(f, "the handler at {} would run", origin.location);
            }
            (End::Answered, Some(Step::Did { origin, .. })) => {
                return write!(f, "{status}, from `{}` at {}", origin.name, origin.location);
            }
            (End::Answered, _) => return write!(f, "{status}"),
        };
        if self.steps.iter().any(|step| matches!(step, Step::Did { deed: Deed::WouldRun(Ending::Rejects), .. })) {
            f.write_str("apart from what a handler would reject with, ")?;
        }
        match default::deciding(rejections) {
            None if rejections.is_empty() => {
                write!(f, "{status}: no branch took the request, and no rejection is left")
            }
            None => write!(f, "{status}: no handler takes {}", describe(&rejections[0])),
            Some(deciding) => {
                write!(f, "{status}, decided by {}", describe(deciding))?;
                let source = lines.iter().find(|line| line.rejections.contains(deciding));
                source.and_then(|line| line.location).iter().try_for_each(|location| write!(f, " from {location}"))?;
                let takes_get = Rejection::from(UnsupportedMethod::new(Method::GET));
                if self.method == Method::HEAD && rejections.contains(&takes_get) {
                    f.write_str("\n   By default, a service then answers HEAD as it would answer GET.")?;
                }
                Ok(())
            }
        }
    }
}

/// The positions of the lines to show: the nearest misses, and the first and last of all else.
fn shown(lines: &[Line]) -> HashSet<usize> {
    let (mut misses, mut others): (Vec<usize>, Vec<usize>) =
        (0..lines.len()).partition(|&position| lines[position].reach.is_some());
    if misses.len() > MISSES {
        let furthest = lines.iter().filter_map(|line| line.reach).max().unwrap_or_default();
        let is_near = |(segment, agreed)| segment == furthest.0 && (agreed > 0 || (furthest.1 == 0 && segment > 1));
        let mut texts = HashSet::new();
        misses.retain(|&position| lines[position].reach.is_some_and(is_near) && texts.insert(&lines[position].text));
        misses.sort_by_key(|&position| Reverse(lines[position].reach));
        misses.truncate(MISSES);
    }
    if others.len() > 2 * OTHERS {
        others.drain(OTHERS..others.len() - OTHERS);
    }
    misses.into_iter().chain(others).collect()
}
