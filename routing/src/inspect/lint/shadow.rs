//! Finds branches whose requests are all taken by earlier ones.

use super::case::{Atom, Case, Cases, Stretch};
use super::cover::Run;
use super::finding::{Finding, Lint, endpoint_of};
use super::trie::Trie;
use crate::inspect::branch::{Branch, rewrites};
use crate::inspect::endpoint::Endpoint;
use crate::tree::{Ending, Need, Op, stages};
use std::collections::HashMap;

/// The branches so far that may answer.
#[derive(Default)]
pub(super) struct Shadows<'t> {
    earlier: Vec<Earlier<'t>>,
    /// One trie for each place where a stretch starts, by the address of the op in front of it.
    tries: HashMap<Option<*const Op>, Trie<Entry>>,
}

struct Earlier<'t> {
    branch: Branch<'t>,
    /// Whether its ops end in a seal, which stands in the place of the leaf.
    is_seal: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    earlier: usize,
    /// How much literal text its path has, if that path has a known number of segments.
    literal_length: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Certainty {
    Certain,
    Likely,
}

impl<'t> Shadows<'t> {
    /// Compares `branch` with the earlier ones, and remembers it. Its first `seen` ops are not new.
    pub(super) fn check(&mut self, branch: &Branch<'t>, seen: usize, stretches: &[Stretch<'t>]) -> Option<Finding> {
        let finding = stretches.iter().filter_map(|one| self.shadow(branch, one)).max_by_key(Finding::is_error);
        if finding.as_ref().is_some_and(Finding::is_error) {
            return finding;
        }
        for (position, op) in branch.ops.iter().enumerate().skip(seen) {
            if matches!(op.need.as_deref(), Some(Need::Seal)) {
                let branch = Branch { ops: branch.ops[..=position].to_vec(), leaf: branch.leaf };
                self.remember(Earlier { branch, is_seal: true }, stretches);
            }
        }
        if branch.leaf.ending != Ending::Rejects {
            self.remember(Earlier { branch: branch.clone(), is_seal: false }, stretches);
        }
        finding
    }

    fn remember(&mut self, earlier: Earlier<'t>, stretches: &[Stretch<'t>]) {
        let all = &earlier.branch.ops;
        for start in stretches.iter().map(|stretch| stretch.ops.start).filter(|&start| start <= all.len()) {
            let plain = stages(&all[start..]).take_while(|(_, ops)| !ops.iter().any(|op| rewrites(op)));
            let length: usize = plain.map(|(_, ops)| ops.len()).sum();
            let trie = self.tries.entry(place(all, start)).or_default();
            for case in Cases::of(&all[start..start + length]).live {
                let is_closed = !case.atoms.iter().any(|atom| matches!(atom, Atom::Any));
                let literal_length = is_closed.then(|| literal_length(&case));
                trie.insert(&case.atoms, Entry { earlier: self.earlier.len(), literal_length });
            }
        }
        self.earlier.push(earlier);
    }

    /// A finding, if earlier branches that part from this one within `stretch` cover each of its cases.
    fn shadow(&self, branch: &Branch<'t>, stretch: &Stretch<'t>) -> Option<Finding> {
        let trie = self.tries.get(&place(&branch.ops, stretch.ops.start))?;
        let mut covers = Vec::new();
        for case in &stretch.cases.live {
            let candidates = trie.candidates(&case.atoms).into_iter();
            let (certainty, earlier) = candidates
                .filter_map(|entry| Some((self.cover(entry, branch, stretch, case)?, entry.earlier)))
                .min()?;
            covers.push((certainty, earlier, case.method.as_ref()));
        }
        let is_certain = covers.iter().all(|&(certainty, ..)| certainty == Certainty::Certain);
        covers.sort_by_key(|&(_, earlier, _)| earlier);
        covers.dedup_by_key(|&mut (_, earlier, _)| earlier);
        let others: Vec<Endpoint> =
            covers.iter().map(|&(_, earlier, method)| self.earlier[earlier].endpoint(method)).collect();
        let own = endpoint_of(branch, None);
        let first = &self.earlier[covers.first()?.1];
        let by = match others.len() {
            1 if first.is_seal => "a sealed route in front of it".to_owned(),
            _ => others.iter().map(Endpoint::heading).collect::<Vec<_>>().join(" or "),
        };
        let message = match is_certain {
            true => format!("{} never matches, because {by} answers first", own.heading()),
            false => format!("{} is reached only if {by} rejects", own.heading()),
        };
        let finding = Finding::new(Lint::Shadowed, own, branch.leaf.origin.location, message);
        Some(finding.error_if(is_certain).involving(others))
    }

    fn cover(&self, entry: Entry, branch: &Branch<'t>, stretch: &Stretch<'t>, case: &Case<'t>) -> Option<Certainty> {
        let Earlier { branch: earlier, is_seal } = &self.earlier[entry.earlier];
        let shared = earlier.shared_with(branch);
        if shared > stretch.ops.end || (*is_seal && shared == earlier.ops.len()) {
            return None;
        }
        let mut run = Run::new(case.method.as_ref(), case.after(shared.checked_sub(stretch.ops.start)?));
        run.pass(&earlier.ops[shared..], true).ok()?;
        let ending = if *is_seal { Ending::Answers } else { earlier.leaf.ending };
        match ending {
            Ending::Answers if run.guards.is_empty() => Some(Certainty::Certain),
            Ending::MayReject if run.guards.is_empty() => Some(Certainty::Likely),
            Ending::Mounted if run.guards.is_empty() && run.is_between_segments() => Some(Certainty::Likely),
            // Guards are there to tell branches of one path apart. But they hardly help a literal
            // behind a capture, unless they ask for something that its own branch does not.
            _ => {
                let is_shared = |op: &Op| {
                    op.need.as_deref().is_none_or(Need::is_about_answers)
                        || branch.ops.iter().any(|own| own.need == op.need)
                };
                let alike = run.guards.iter().all(|&(op, required)| !required || is_shared(op));
                (alike && entry.literal_length? < literal_length(case)).then_some(Certainty::Likely)
            }
        }
    }
}

impl Earlier<'_> {
    fn endpoint(&self, method: Option<&http::Method>) -> Endpoint {
        let mut endpoint = endpoint_of(&self.branch, method);
        if let (true, Some(seal)) = (self.is_seal, self.branch.ops.last()) {
            endpoint.location = seal.origin.location;
        }
        endpoint
    }
}

fn place(ops: &[&Op], start: usize) -> Option<*const Op> {
    ops[..start].last().map(|&op| std::ptr::from_ref(op))
}

pub(super) fn literal_length(case: &Case<'_>) -> usize {
    case.atoms.iter().filter(|atom| matches!(atom, Atom::Char(_))).count()
}
