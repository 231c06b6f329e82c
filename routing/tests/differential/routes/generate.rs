//! Draws a tree. Paths, methods and choices, which the index sees through, are the likeliest nodes.

use super::paths::{Capture, Mode, Path};
use super::tree::{Clause, Effect, Extraction, Inner, Reason, Recovery, Step, Test, Tree};
use crate::Source;

pub const METHODS: [&str; 8] = ["GET", "POST", "GET", "POST", "PUT", "HEAD", "PURGE", "LOCK"];

pub const HOSTS: [&str; 4] = ["a.test", "b.test", "c.test", "d.test"];
const HEADERS: [&str; 2] = ["x-a", "x-b"];

pub fn tree(source: &mut Source) -> Tree {
    // One route in three is calm: most of it flattens into one index.
    let (nodes, calm) = (source.pick(&[12, 30, 60, 120]), source.one_in(3));
    Generator { source, nodes, calm, ids: 0 }.concat(6)
}

struct Generator<'a, 'bytes> {
    source: &'a mut Source<'bytes>,
    /// How many more nodes may have children.
    nodes: usize,
    calm: bool,
    ids: usize,
}

impl Generator<'_, '_> {
    fn id(&mut self) -> usize {
        self.ids += 1;
        self.ids
    }

    fn tree(&mut self, depth: usize) -> Tree {
        if depth == 0 || self.nodes == 0 {
            return self.leaf();
        }
        self.nodes -= 1;
        match self.source.below(if self.calm { 27 } else { 41 }) {
            0..2 => self.leaf(),
            2..6 => self.concat(depth),
            6..9 => self.endpoint(),
            9..13 => Tree::Guarded(Step::Path(self.path(false)), self.inner(depth)),
            13..16 => Tree::Guarded(self.method(), self.inner(depth)),
            16..20 => Tree::Extracting(self.extraction(), self.inner(depth)),
            20..25 => Tree::Guarded(self.movable(), self.inner(depth)),
            25 => self.by_host(depth),
            26..36 => Tree::Guarded(self.step(depth), self.inner(depth)),
            36 => Tree::IgnoreTrailingSlash(self.inner(depth)),
            37 => Tree::PerRequest { id: self.id(), fresh: self.source.one_in(2), inner: self.inner(depth) },
            38 => Tree::FormatErrors(self.id(), self.inner(depth)),
            39 => Tree::Layer(self.id(), self.inner(depth)),
            _ => Tree::Seal(self.clauses(depth), self.inner(depth)),
        }
    }

    /// A choice whose branches mostly start with a host.
    fn by_host(&mut self, depth: usize) -> Tree {
        let width = self.source.pick(&[3, 4, 6]);
        let mut branch = || {
            let confined = Tree::Guarded(self.host(), self.inner(depth));
            match self.source.below(8) {
                0..5 => confined,
                5 => Tree::Guarded(Step::Path(self.path(false)), confined.into()),
                6 => Tree::Guarded(self.movable(), confined.into()),
                _ => self.endpoint(),
            }
        };
        Tree::Concat((0..width).map(|_| branch()).collect())
    }

    fn host(&mut self) -> Step {
        let (first, second) = (Step::Host(self.source.pick(&HOSTS)), Step::Host(self.source.pick(&HOSTS)));
        if self.source.one_in(4) { Step::Or(vec![first], vec![second]) } else { first }
    }

    /// A directive that the compiler may move, skip or fold.
    fn movable(&mut self) -> Step {
        match self.source.below(14) {
            0..2 => Step::SizeLimit(self.id() as u64),
            2..4 => Step::Timeout((!self.source.one_in(4)).then(|| self.id() as u64)),
            4..6 => Step::AnswerExceptions { id: self.id(), applies: !self.source.one_in(3) },
            6 => Step::OnResponse(self.id()),
            7 => self.host(),
            8 => Step::Cancel(reason(self.source)),
            9..11 => Step::Test(Test::Header(self.source.pick(&HEADERS))),
            11 => Step::Test(Test::Scheme(self.source.pick(&["http", "http", "https"]))),
            12 => Step::Test(Test::ParameterEquals(self.source.pick(&["1", "2"]))),
            _ => Step::Test(Test::OptionalHeader(self.source.pick(&HEADERS))),
        }
    }

    fn inner(&mut self, depth: usize) -> Box<Tree> {
        Box::new(self.tree(depth - 1))
    }

    fn concat(&mut self, depth: usize) -> Tree {
        let width = self.source.pick(&[2, 3, 2, 3, 4, 6, 1, 0, 12, 40]);
        let mut branch = || match self.nodes == 0 || width > 6 && !self.source.one_in(8) {
            true => self.endpoint(),
            false => self.tree(depth - 1),
        };
        Tree::Concat((0..width).map(|_| branch()).collect())
    }

    /// A row of an ordinary table: a whole path and a method, in either order.
    fn endpoint(&mut self) -> Tree {
        let (method, leaf, captures) = (self.method(), Box::new(self.leaf()), self.source.one_in(2));
        let path = Path::draw(self.source, Mode::Whole, captures);
        let capture = captures.then(|| Capture::draw(self.source));
        let with_path = |inner| match capture {
            Some(capture) => Tree::Extracting(Extraction::Path(path, capture), inner),
            None => Tree::Guarded(Step::Path(path), inner),
        };
        match self.source.below(6) {
            0 => with_path(leaf),
            1 => Tree::Guarded(method, Box::new(with_path(leaf))),
            _ => with_path(Box::new(Tree::Guarded(method, leaf))),
        }
    }

    fn leaf(&mut self) -> Tree {
        match self.source.below(8) {
            0 => Tree::Complete(self.id()),
            1..6 => Tree::Handle { id: self.id(), waits: self.source.one_in(3), effect: self.effect() },
            _ => Tree::Reject(self.source.several(2, reason)),
        }
    }

    fn effect(&mut self) -> Effect {
        match self.source.below(17) {
            0..8 => Effect::Pass,
            8..11 => Effect::NotFound,
            11..14 => Effect::Reject(reason(self.source)),
            14..16 => Effect::Fail,
            _ => Effect::Reply,
        }
    }

    fn path(&mut self, captures: bool) -> Path {
        let rare = [Mode::RawPrefix, Mode::PrefixTest, Mode::RawPrefixTest, Mode::Suffix, Mode::SuffixTest];
        let mode = match self.source.below(8) {
            0..5 => Mode::Prefix,
            5 => Mode::Whole,
            _ => self.source.pick(&rare),
        };
        Path::draw(self.source, mode, captures)
    }

    fn method(&mut self) -> Step {
        let first = Step::Method(self.source.pick(&METHODS));
        if self.source.one_in(6) {
            Step::Or(vec![first], vec![Step::Method(self.source.pick(&METHODS))])
        } else {
            first
        }
    }

    fn extraction(&mut self) -> Extraction {
        match self.source.below(17) {
            0..6 => Extraction::Path(self.path(true), Capture::draw(self.source)),
            6 => Extraction::EitherPath(self.path(true), self.path(true), Capture::draw(self.source)),
            7 => Extraction::WithDefault(self.path(true)),
            8 => Extraction::OptionalText(self.path(true)),
            9 => Extraction::User { id: self.id(), waits: self.source.one_in(2) },
            10..12 => Extraction::Context,
            12..14 => Extraction::Provided(self.id()),
            14 => Extraction::Header(self.source.pick(&HEADERS)),
            15 => Extraction::Parameter,
            _ => Extraction::Timeout,
        }
    }

    fn step(&mut self, depth: usize) -> Step {
        match self.source.below(27) {
            0 => Step::PathEnd,
            1 => Step::PathEndOrSingleSlash,
            2..6 => Step::Filter { id: self.id(), waits: self.source.one_in(3), effect: self.effect() },
            6..9 => Step::Or(self.arm(depth), self.arm(depth)),
            9 => Step::Optional(self.arm(depth)),
            10..12 => Step::Cancel(reason(self.source)),
            12..14 => Step::OnResponse(self.id()),
            14..16 => Step::MapResponse(self.id()),
            16 => Step::MapResult(self.id(), self.recovery(depth)),
            17..19 => Step::Around {
                id: self.id(),
                waits: self.source.one_in(2),
                inner: self.source.pick(&[Inner::Await, Inner::Await, Inner::Abandon, Inner::Skip]),
                then: self.recovery(depth),
            },
            19..22 => Step::HandleRejections(self.clauses(depth)),
            22 => Step::HandleExceptions(self.id(), self.inner(depth)),
            23 => Step::SetPath(self.source.pick(&["/a", "/a/b", "", "a/%62", "/"])),
            24 => Step::SetMethod(self.source.pick(&METHODS)),
            25 => Step::Commit,
            _ => Step::RedirectToSlash,
        }
    }

    /// One side of a choice between directives.
    fn arm(&mut self, depth: usize) -> Vec<Step> {
        let length = self.source.pick(&[1, 1, 2, 0]);
        let mut step = || match self.source.below(4) {
            1 => self.method(),
            3 => self.movable(),
            2 if depth > 1 => self.step(depth - 1),
            _ => Step::Path(self.path(false)),
        };
        (0..length).map(|_| step()).collect()
    }

    fn recovery(&mut self, depth: usize) -> Recovery {
        match self.source.below(3) {
            0 => Recovery::Keep,
            1 => Recovery::Resolve,
            _ => Recovery::Route(self.inner(depth)),
        }
    }

    /// A clause may run eight times, so its route is shallow.
    fn clauses(&mut self, depth: usize) -> Vec<Clause> {
        let (count, depth) = (self.source.below(4), (depth - 1).min(2));
        let mut clause = || match self.source.below(7) {
            0..2 => Clause::NotFound(self.tree(depth)),
            2..4 => Clause::First(self.id(), reason(self.source), self.tree(depth)),
            4..6 => Clause::All(self.id(), self.tree(depth)),
            _ => Clause::Standard,
        };
        (0..count).map(|_| clause()).collect()
    }
}

fn reason(source: &mut Source) -> Reason {
    use Reason::*;
    source.pick(&[Method, Method, Cookie("a"), Cookie("b"), Authorization, Own(0), Own(1)])
}
