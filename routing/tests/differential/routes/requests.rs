//! Draws requests that mostly follow one way down a tree, and then bends some of them.

use super::generate::{HOSTS, METHODS};
use super::paths::{Capture, Mode, Path, word};
use super::tree::{Extraction, Step, Tree};
use crate::Source;
use pathrail::{Body, http};
use std::fmt::Write;

#[derive(Debug)]
pub struct Request {
    pub method: &'static str,
    pub target: String,
    pub headers: Vec<(&'static str, String)>,
}

impl Request {
    pub fn build(&self) -> http::Request<Body> {
        let start = http::Request::builder().method(self.method).uri(&self.target);
        self.headers
            .iter()
            .fold(start, |request, (name, value)| request.header(*name, value))
            .body(Body::empty())
            .unwrap()
    }
}

pub fn request(source: &mut Source, tree: &Tree) -> Request {
    let mut walk = Walk {
        method: source.pick(&METHODS),
        host: source.pick(&HOSTS),
        source,
        start: String::new(),
        end: String::new(),
    };
    walk.tree(tree);
    let (mut method, host, mut path) = (walk.method, walk.host, walk.start + &walk.end);
    match source.below(16) {
        0..9 => {}
        9..11 => method = source.pick(&METHODS),
        11 => path.push('/'),
        12 => path.truncate(path.rfind('/').unwrap_or(0)),
        13 => path.push_str(word(source)),
        14 => path = format!("{path}/{}", word(source)),
        _ => path.push_str(&source.pick(&["/a", "x", "/.", "/b/.."]).repeat(source.pick(&[1, 20, 70]))),
    }
    if !path.starts_with('/') {
        path.insert(0, '/');
    }
    let mut target = spell(source, &path);
    if source.one_in(24) {
        target.push_str(source.pick(&["%2Fa", "%FF", "%252F", "%", "?a=/b"]));
    } else {
        target.push_str(source.pick(&["?n=1", "?n=1", "?n=2", "", "?n=x"]));
    }
    let host = match source.below(12) {
        0..9 => Some(host.to_owned()),
        9 => Some(format!("{}.:80", host.to_uppercase())),
        10 => Some(source.pick(&["e.test", "a.test:x", "a.test/"]).to_owned()),
        _ => None,
    };
    let own = ["x-a", "x-b"].map(|name| (!source.one_in(4)).then(|| (name, name.to_uppercase())));
    Request { method, target, headers: [host.map(|host| ("host", host))].into_iter().chain(own).flatten().collect() }
}

/// Escapes what must be escaped, and in some paths other bytes too.
fn spell(source: &mut Source, path: &str) -> String {
    let (escapes, mut target) = (source.one_in(4), String::new());
    for character in path.chars() {
        if character == ' ' || character != '/' && escapes && source.one_in(3) {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                write!(target, "%{byte:02x}").expect("a string takes any text");
            }
        } else {
            target.push(character);
        }
    }
    target
}

struct Walk<'a, 'bytes> {
    source: &'a mut Source<'bytes>,
    method: &'static str,
    host: &'static str,
    start: String,
    end: String,
}

impl Walk<'_, '_> {
    fn tree(&mut self, tree: &Tree) {
        let inner = match tree {
            Tree::Complete(_) | Tree::Handle { .. } | Tree::Reject(_) => return,
            Tree::Concat(branches) if branches.is_empty() => return,
            Tree::Concat(branches) => &branches[self.source.below(branches.len())],
            Tree::PerRequest { inner, .. } | Tree::IgnoreTrailingSlash(inner) | Tree::Seal(_, inner) => inner,
            Tree::FormatErrors(_, inner) | Tree::Layer(_, inner) => inner,
            Tree::Guarded(step, inner) => {
                self.step(step);
                inner
            }
            Tree::Extracting(extraction, inner) => {
                self.extraction(extraction);
                inner
            }
        };
        self.tree(inner);
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Path(path) => self.path(path, None),
            Step::Method(method) => self.method = method,
            Step::Host(host) => self.host = host,
            Step::Or(first, second) => self.source.pick(&[first, second]).iter().for_each(|step| self.step(step)),
            Step::Optional(steps) if !self.source.one_in(2) => steps.iter().for_each(|step| self.step(step)),
            _ => {}
        }
    }

    fn extraction(&mut self, extraction: &Extraction) {
        let (path, capture) = match extraction {
            Extraction::Path(path, capture) => (path, *capture),
            Extraction::EitherPath(first, second, capture) => (self.source.pick(&[first, second]), *capture),
            Extraction::WithDefault(path) if !self.source.one_in(2) => (path, Capture::Int),
            Extraction::OptionalText(path) if !self.source.one_in(2) => (path, Capture::Segment),
            _ => return,
        };
        self.path(path, Some(capture));
    }

    fn path(&mut self, path: &Path, capture: Option<Capture>) {
        let text = path.sample(self.source, capture);
        match path.mode {
            Mode::PrefixTest | Mode::RawPrefixTest if !self.source.one_in(2) => {}
            Mode::Suffix | Mode::SuffixTest => {
                self.end = text.rsplit('/').filter(|part| !part.is_empty()).flat_map(|part| ["/", part]).collect();
            }
            _ => self.start.push_str(&text),
        }
    }
}
