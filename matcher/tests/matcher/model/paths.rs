//! Generates literal text, and paths that come close to what a matcher takes.

use super::Source;
use super::node::Node;
use super::tokens::{Token, chars, spell};

const WORDS: &[&str] = &[
    "a", "b", "ab", "abc", "", "v", "v1", "1", "0", "f", ",", "-", ".", "..", ".json", "é", "éa", "€", "😀",
    "\u{fffd}", "%", "%41", "a/b", " ", "+", "?", "\\", "\0", "a\0", "{",
];

/// Raw text that no careful client would send.
const NOISE: &[&str] = &[
    "/",
    "a",
    "1",
    "//",
    "%",
    "%4",
    "%zz",
    "%%",
    "%2F",
    "%2f",
    "%25",
    "%00",
    "%FF",
    "%C3",
    "%A9",
    "%C3%A9",
    "%E2%82",
    "%ED%A0%80",
    "%C0%AF",
    "%F4%90%80%80",
    "%2e",
    "é",
    "\0",
    ".",
];

/// A short word that is likely to collide with others, or a long one that differs from others in one byte.
pub fn word(source: &mut Source) -> String {
    match source.below(16) {
        0..=12 => source.pick(WORDS).into(),
        13 => String::from_utf8_lossy(&source.several(4, Source::byte)).into_owned(),
        _ => {
            let length = source.pick(&[8, 16, 16, 24, 64, 128]) + source.below(3) - 1;
            let odd = source.pick(&[length, length / 2, 0, 8, length - 1]);
            (0..length).map(|at| if at == odd { source.pick(&['y', 'z', '\0']) } else { 'x' }).collect()
        }
    }
}

/// A raw path that `node` is likely to match, or to miss narrowly.
pub fn near(node: &Node, source: &mut Source) -> String {
    let mut tokens = Vec::new();
    example(node, source, &mut tokens);
    let mut path = spell(&tokens, source);
    while source.one_in(4) {
        let at = path.floor_char_boundary(source.below(path.len() + 1));
        match source.below(6) {
            0 => path.push_str(source.pick(NOISE)),
            1 => path.insert_str(at, source.pick(NOISE)),
            2 => path.insert_str(at, &word(source)),
            3 => path.replace_range(at..path.ceil_char_boundary(at + 1), source.pick(&["", "y", "/"])),
            4 => path.insert_str(at, &String::from_utf8_lossy(&source.several(24, Source::byte))),
            _ => path.truncate(at),
        }
    }
    path
}

fn example(node: &Node, source: &mut Source, path: &mut Vec<Token>) {
    match node {
        Node::Literal(text) => path.extend(chars(text)),
        Node::Slash => path.push(Token::Slash),
        Node::End | Node::Boundary => {}
        Node::Segment(suffix) => {
            let stem = if source.one_in(6) { "x".repeat(source.below(140)) } else { word(source) };
            path.extend(chars(&(stem + suffix)));
        }
        Node::Remaining | Node::RemainingPath | Node::Tail => {
            let most = source.pick(&[3, 3, 3, 40]);
            path.extend(source.several(most, |source| chars(&word(source))).join(&Token::Slash));
        }
        Node::Number { radix, max } => {
            let number = source.pick(&[1, 0, 2, 12, 254, *max - 1, *max, *max + 1]);
            path.extend(chars(source.pick(&["", "", "", "00"])));
            path.extend(chars(&if *radix == 16 { format!("{number:x}") } else { number.to_string() }));
        }
        Node::Keys(entries) if entries.is_empty() => {}
        Node::Keys(entries) => path.extend(chars(&entries[source.below(entries.len())].0)),
        Node::Reader { examples, .. } => path.extend(chars(source.pick(examples))),
        Node::Sequence(nodes) | Node::Template(nodes) => nodes.iter().for_each(|node| example(node, source, path)),
        Node::Either(nodes) if nodes.is_empty() => {}
        Node::Either(nodes) => example(&nodes[source.below(nodes.len())], source, path),
        Node::Regex(inner) | Node::Halved(inner) => example(inner, source, path),
        Node::Not(inner) | Node::Optional { inner, .. } => {
            if source.one_in(2) {
                example(inner, source, path);
            }
        }
        Node::Repeat { element, separator, min, .. } => {
            for position in 0..min + source.below(3) {
                if position > 0 {
                    example(separator, source, path);
                }
                example(element, source, path);
            }
        }
    }
}
