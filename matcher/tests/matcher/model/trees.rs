//! Generates typed matchers, each together with its model.

use super::Source;
use super::node::{Node, Value};
use super::paths::word;
use super::sorts::{Sort, Sorts};
use super::tokens::{chars, spell};
use pathrail_matcher::value::{Group, Join, List, Optional, Rest, Texts};
use pathrail_matcher::{
    LinkError, Matcher, PathTableBuilder, Text, Uuid, end, lit, neutral, nothing, separate_on_slashes, slash, template,
    whole_segment,
};
use std::fmt;

/// A matcher and its model.
pub struct Tree<V: Sorts>(pub Matcher<V>, pub Node);

impl<V: Sorts> Tree<V> {
    /// `self`, perhaps a slash, then `next`.
    pub fn then<W: Sorts>(self, next: Tree<W>, source: &mut Source) -> Tree<V::Output>
    where
        V: Join<W, Output: Sorts>,
    {
        if source.one_in(3) {
            Tree(self.0 + next.0, Node::Sequence(vec![self.1, next.1]))
        } else {
            Tree(self.0 / next.0, Node::Sequence(vec![self.1, Node::Slash, next.1]))
        }
    }

    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0, Node::Either(vec![self.1, other.1]))
    }

    pub fn optional(self) -> Tree<V::Optional>
    where
        V::Optional: Sorts,
    {
        Tree(self.0.optional(), Node::Optional { inner: self.1.into(), extracts: V::EXTRACTS })
    }

    pub fn repeat(self, source: &mut Source) -> Tree<V::List>
    where
        V::List: Sorts,
    {
        let min = source.below(3);
        let max = source.pick(&[min + 2, min, min + 1, usize::MAX]);
        let Tree(between, separator) = if source.one_in(2) { Tree(slash(), Node::Slash) } else { tree(source, 0) };
        let (element, separator) = (self.1.into(), separator.into());
        Tree(self.0.repeat(min..=max, between), Node::Repeat { element, separator, min, max, extracts: V::EXTRACTS })
    }
}

/// A matcher of the values `V`, with at most `depth` levels of combinators around those that its type needs.
pub fn tree<V>(source: &mut Source, depth: usize) -> Tree<V>
where
    V: Sorts + Join<(), Output = V>,
    (): Join<V, Output = V>,
{
    let Some(below) = depth.checked_sub(1) else { return V::generate(source, 0) };
    match source.below(12) {
        0..=4 => V::generate(source, below),
        5..=6 => unit(source, below).then(tree::<V>(source, below), source),
        7..=8 => tree::<V>(source, below).then::<()>(unit(source, below), source),
        9..=10 => tree::<V>(source, below).or(tree::<V>(source, below)),
        _ if source.one_in(3) => Tree(nothing(), Node::Either(vec![])),
        _ => {
            let Tree(matcher, node) = tree::<V>(source, below);
            Tree(matcher.trailing_slash(), Node::Sequence(vec![node, Node::Slash]))
        }
    }
}

fn unit(source: &mut Source, depth: usize) -> Tree<()> {
    tree(source, depth)
}

/// A matcher that extracts nothing.
pub fn valueless(source: &mut Source, depth: usize) -> Tree<()> {
    fn not<V: Sorts>(Tree(matcher, node): Tree<V>) -> Tree<()> {
        Tree(!matcher, Node::Not(node.into()))
    }
    let (text, below) = (word(source), depth.saturating_sub(1));
    match source.below(if depth == 0 { 12 } else { 18 }) {
        0..=6 => Tree(lit(&text), Node::Literal(text)),
        7 => Tree(whole_segment(&text), Node::Sequence(vec![Node::Literal(text), Node::Boundary])),
        8 => {
            let pieces: Vec<_> = text.split('/').map(|piece| vec![Node::Literal(piece.into())]).collect();
            Tree(separate_on_slashes(&text), Node::Sequence(pieces.join(&Node::Slash)))
        }
        9 => Tree(slash(), Node::Slash),
        10 => Tree(end(), Node::End),
        11 => Tree(neutral(), Node::Sequence(vec![])),
        12..=13 => unit(source, below).optional(),
        14 => unit(source, below).repeat(source),
        15..=16 => not(unit(source, below)),
        _ => not(tree::<(i32,)>(source, below)),
    }
}

/// The text of a template without a leading slash, and its model.
pub fn template_text(source: &mut Source) -> (String, Node) {
    fn literal(source: &mut Source) -> (String, String) {
        let text = word(source);
        (spell(&chars(&text), source).replace('{', "%7B").replace('}', "%7D"), text)
    }
    let (mut text, mut nodes) = (String::new(), Vec::new());
    let most = source.pick(&[2, 2, 3, 3, 4, 4, 6, 40]);
    for position in 0..=source.below(most) {
        if position > 0 {
            if text.is_empty() {
                text.push('a');
                nodes.push(Node::Literal("a".into()));
            }
            text.push('/');
            nodes.push(Node::Slash);
        }
        let form = source.below(16);
        let (spelling, prefix) = if matches!(form, 0..=8 | 13) { literal(source) } else { Default::default() };
        text += &spelling;
        nodes.extend((!prefix.is_empty()).then_some(Node::Literal(prefix)));
        if form == 15 {
            text += "{*rest}";
            nodes.push(Node::Tail);
            break;
        } else if form > 8 {
            let (spelling, suffix) = if form == 14 { literal(source) } else { Default::default() };
            text += &format!("{{name}}{spelling}");
            nodes.push(Node::Segment(suffix));
        }
    }
    (text, Node::Template(nodes))
}

/// A [`Tree`] of any values.
pub trait Subject: fmt::Display {
    fn model(&self) -> &Node;
    fn match_prefix<'p>(&self, path: &'p str) -> Option<(&'p str, Vec<Value>)>;
    fn add_row(&self, table: PathTableBuilder<usize>, row: usize) -> PathTableBuilder<usize>;
    fn link(&self, values: &[Value]) -> Result<String, LinkError>;
    fn any_values(&self, source: &mut Source) -> Vec<Value>;
}

impl<V: Sorts> Subject for Tree<V> {
    fn model(&self) -> &Node {
        &self.1
    }

    fn match_prefix<'p>(&self, path: &'p str) -> Option<(&'p str, Vec<Value>)> {
        self.0.match_prefix(path).map(|(rest, values)| (rest, V::observe(values)))
    }

    fn add_row(&self, table: PathTableBuilder<usize>, row: usize) -> PathTableBuilder<usize> {
        table.row(&self.0, row)
    }

    fn link(&self, values: &[Value]) -> Result<String, LinkError> {
        self.0.link(V::typed(values))
    }

    fn any_values(&self, source: &mut Source) -> Vec<Value> {
        V::any(source)
    }
}

impl<V: Sorts> fmt::Display for Tree<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` = {:?}", self.0, self.1)
    }
}

pub fn template_tree(source: &mut Source) -> Tree<(Texts,)> {
    let (text, node) = template_text(source);
    Tree(template(&text).unwrap_or_else(|error| panic!("{error}")), node)
}

/// A matcher of any values.
pub fn subject(source: &mut Source) -> Box<dyn Subject> {
    fn one<K: Sort>(source: &mut Source, depth: usize) -> Box<dyn Subject> {
        Box::new(tree::<(K,)>(source, depth))
    }
    let depth = source.below(4);
    match source.below(24) {
        0..=2 => Box::new(unit(source, depth + 1)),
        3..=5 => one::<Text>(source, depth),
        6..=8 => one::<i32>(source, depth),
        9 => one::<u8>(source, depth),
        10 => one::<f64>(source, depth),
        11 => one::<Uuid>(source, depth),
        12 => one::<Rest>(source, depth),
        13 => one::<Texts>(source, depth),
        14 => one::<Optional<Text>>(source, depth),
        15 => one::<List<Text>>(source, depth),
        16 => one::<Vec<i32>>(source, depth),
        17 => one::<Vec<Option<i32>>>(source, depth),
        18 => one::<Optional<Group<(Text, i32)>>>(source, depth),
        19 => one::<List<Group<(Text, i32)>>>(source, depth),
        20 => Box::new(tree::<(Text, Text)>(source, depth)),
        21 => Box::new(tree::<(Text, i32)>(source, depth)),
        22 => Box::new(tree::<(i32, Texts)>(source, depth)),
        _ => Box::new(tree::<(Option<i32>, Option<i32>)>(source, depth)),
    }
}
