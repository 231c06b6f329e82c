//! Templates: which are accepted, what they match, and how they print.

use crate::model::Source;
use crate::model::node::Node;
use crate::model::paths::near;
use crate::model::properties::compare;
use crate::model::tokens::{decode, tokens};
use crate::model::trees::Tree;
use pathrail::template;

/// What one segment of a template means, unless it is malformed.
fn piece(text: &str, is_last: bool) -> Option<Vec<Node>> {
    match text.matches(['{', '}']).collect::<String>().as_str() {
        "" => return Some(vec![Node::Literal(decode(text))]),
        "{}" => {}
        _ => return None,
    }
    let [prefix, name, suffix] = text.split(['{', '}']).collect::<Vec<_>>()[..] else { return None };
    let capture = match name {
        "" | "*" => return None,
        _ if name.starts_with('*') => (is_last && suffix.is_empty()).then_some(Node::Tail)?,
        _ => Node::Segment(decode(suffix)),
    };
    Some(vec![Node::Literal(decode(prefix)), capture])
}

fn model(text: &str) -> Option<Node> {
    let last = text.matches('/').count();
    let pieces: Option<Vec<_>> = text.split('/').enumerate().map(|(at, text)| piece(text, at == last)).collect();
    Some(Node::Template(pieces?.join(&Node::Slash)))
}

/// The input is a template, and then perhaps a line feed and the choices that make a path for it.
pub(super) fn check(input: &[u8]) {
    let (text, choices) = input.split_at(input.iter().position(|&byte| byte == b'\n').unwrap_or(input.len()));
    let text = String::from_utf8_lossy(text);
    match (template(&text), model(&text)) {
        (Ok(matcher), Some(node)) => {
            let path = near(&node, &mut Source::new(choices));
            let printed = template(matcher.to_string()).expect("a template prints as a template");
            assert!(printed.capture_names().eq(matcher.capture_names()), "{text:?} prints as `{matcher}`");
            for matcher in [matcher, printed] {
                compare(&Tree(matcher, node.clone()), &path, &tokens(&path));
            }
        }
        (Err(error), None) => assert!(text.get(error.offset()..).is_some_and(|fault| !fault.is_empty()), "{error}"),
        (actual, expected) => panic!("{text:?} gave {actual:?}, but the model gave {expected:?}"),
    }
}
