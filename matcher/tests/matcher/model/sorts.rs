//! The types of value that generated matchers extract, and the matchers that yield each.

use super::Source;
use super::links::{Linkable, Linkables};
use super::node::{Node, Read, Value};
use super::paths::word;
use super::tokens::tokens;
use super::trees::{Tree, template_tree, tree, valueless};
use pathrail_matcher::nom::bytes::complete::take_while1;
use pathrail_matcher::nom::character::complete as character;
use pathrail_matcher::value::{Group, List, Optional, Rest, Texts, Values};
use pathrail_matcher::{
    Text, Uuid, double, from_nom, from_nom_text, hex_int, int, number, one_of, parsed, remaining, remaining_path,
    segment, segment_with_suffix, uuid,
};

/// A kind of value.
pub trait Sort: Linkable {
    fn generate(source: &mut Source, depth: usize) -> Tree<(Self,)>;
    fn observe(value: Self::At<'_>) -> Value;
}

/// A tuple of them.
pub trait Sorts: Linkables {
    const EXTRACTS: bool = true;
    fn generate(source: &mut Source, depth: usize) -> Tree<Self>;
    fn observe(values: Self::At<'_>) -> Vec<Value>;
}

impl Sorts for () {
    const EXTRACTS: bool = false;

    fn generate(source: &mut Source, depth: usize) -> Tree<()> {
        valueless(source, depth)
    }

    fn observe((): ()) -> Vec<Value> {
        vec![]
    }
}

impl<K: Sort> Sorts for (K,) {
    fn generate(source: &mut Source, depth: usize) -> Tree<Self> {
        K::generate(source, depth)
    }

    fn observe((value,): <Self as Values>::At<'_>) -> Vec<Value> {
        vec![K::observe(value)]
    }
}

impl<K: Sort, L: Sort> Sorts for (K, L) {
    fn generate(source: &mut Source, depth: usize) -> Tree<Self> {
        tree::<(K,)>(source, depth).then(tree::<(L,)>(source, depth), source)
    }

    fn observe((first, second): <Self as Values>::At<'_>) -> Vec<Value> {
        vec![K::observe(first), L::observe(second)]
    }
}

fn reader(examples: &'static [&'static str], read: Read) -> Node {
    Node::Reader { read, examples }
}

/// The longest start of `text` whose characters all pass `test`.
fn leading(text: &str, test: impl Fn(char) -> bool) -> &str {
    &text[..text.len() - text.trim_start_matches(test).len()]
}

fn digits(text: &str) -> &str {
    leading(text, |c| c.is_ascii_digit())
}

#[cfg(feature = "regex")]
fn regex_tree(source: &mut Source) -> Tree<(Text,)> {
    use pathrail_matcher::{Matcher, regex};
    use std::sync::LazyLock;

    const PATTERNS: [(&str, Read); 3] = [
        ("[a-cé]*", |text| {
            let taken = leading(text, |c| "abcé".contains(c));
            Some((taken, Value::Text(taken.into())))
        }),
        ("v([0-9]+)?", |text| {
            let group = digits(text.strip_prefix('v')?);
            Some((&text[..1 + group.len()], Value::Text(group.into())))
        }),
        ("(?s).(.)", |text| {
            let (at, second) = text.char_indices().nth(1)?;
            Some((&text[..at + second.len_utf8()], Value::Text(second.into())))
        }),
    ];
    static COMPILED: LazyLock<[Matcher<(Text,)>; 3]> =
        LazyLock::new(|| PATTERNS.map(|(pattern, _)| regex(pattern).unwrap()));

    let choice = source.below(PATTERNS.len());
    let model = reader(&["ab", "v12", "v", "éa", "\u{fffd}€", "%/", ""], PATTERNS[choice].1);
    Tree(COMPILED[choice].clone(), Node::Regex(model.into()))
}

impl Sort for Text {
    fn generate(source: &mut Source, _: usize) -> Tree<(Self,)> {
        match source.below(9) {
            4 => {
                let suffix = word(source);
                Tree(segment_with_suffix(&suffix), Node::Segment(suffix))
            }
            5 => Tree(remaining(), Node::Remaining),
            6 => Tree(
                from_nom_text(|text| take_while1(char::is_alphabetic)(text)),
                reader(&["a", "abé", "é1"], |text| {
                    let taken = leading(text, char::is_alphabetic);
                    (!taken.is_empty()).then(|| (taken, Value::Text(taken.into())))
                }),
            ),
            #[cfg(feature = "regex")]
            7..=8 => regex_tree(source),
            _ => Tree(segment(), Node::Segment(String::new())),
        }
    }

    fn observe(text: Self::At<'_>) -> Value {
        Value::Text(text.decode().into_owned())
    }
}

impl Sort for i32 {
    fn generate(source: &mut Source, depth: usize) -> Tree<(Self,)> {
        let max = Self::MAX.into();
        match source.below(if depth == 0 { 8 } else { 10 }) {
            0..=2 => Tree(int(), Node::Number { radix: 10, max }),
            3 => Tree(hex_int(), Node::Number { radix: 16, max }),
            4..=5 => {
                let entries = source.several(4, |source| (word(source), source.below(3) as i32));
                Tree(one_of(entries.clone()), Node::Keys(entries))
            }
            6 => Tree(
                parsed::<i32>().link_with(i32::to_string),
                reader(&["1", "-2", "+3", "1a", "2147483648"], |text| {
                    Some((text, Value::Int(text.parse::<i32>().ok()?.into())))
                }),
            ),
            7 => Tree(
                from_nom(|text| character::u8(text).map(|(rest, number)| (rest, i32::from(number)))),
                reader(&["1", "255", "256", "02"], |text| {
                    Some((digits(text), Value::Int(digits(text).parse::<u8>().ok()?.into())))
                }),
            ),
            _ => {
                let Tree(matcher, node) = tree::<(i32,)>(source, depth - 1);
                let halved = matcher.filter_map(|n: i32| (n % 2 == 0).then_some(n / 2));
                // This way back is wrong for most inner matchers, which a link must notice.
                Tree(halved.link_with(|&n| (i64::from(n) * 2).to_string()), Node::Halved(node.into()))
            }
        }
    }

    fn observe(number: Self) -> Value {
        Value::Int(number.into())
    }
}

impl Sort for u8 {
    fn generate(_: &mut Source, _: usize) -> Tree<(Self,)> {
        Tree(number(), Node::Number { radix: 10, max: 255 })
    }

    fn observe(number: Self) -> Value {
        Value::Int(number.into())
    }
}

impl Sort for f64 {
    fn generate(_: &mut Source, _: usize) -> Tree<(Self,)> {
        let model = reader(&["1.5", "-.5", "+5.", "7", ".", "-", "1e5", "NaN", "-0", "1.2.3"], |text| {
            let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
            let mut rest = &unsigned[digits(unsigned).len()..];
            if let Some(fraction) = rest.strip_prefix('.') {
                rest = &fraction[digits(fraction).len()..];
            }
            let taken = &text[..text.len() - rest.len()];
            Some((taken, Value::Float(taken.parse::<f64>().ok()?.to_bits())))
        });
        Tree(double(), model)
    }

    fn observe(number: Self) -> Value {
        Value::Float(number.to_bits())
    }
}

impl Sort for Uuid {
    fn generate(_: &mut Source, _: usize) -> Tree<(Self,)> {
        const EXAMPLES: &[&str] = &[
            "bdea8652-f26c-40ca-8157-0b96a2a8389d",
            "FFFFFFFF-0000-aBcD-0000-000000000001",
            "bdea8652f26c40ca81570b96a2a8389d0000",
        ];
        let model = reader(EXAMPLES, |text| {
            let taken = text.get(..36)?;
            let fits =
                |(at, c): (usize, char)| if [8, 13, 18, 23].contains(&at) { c == '-' } else { c.is_ascii_hexdigit() };
            let bits = u128::from_str_radix(&taken.replace('-', ""), 16).ok()?;
            taken.char_indices().all(fits).then_some((taken, Value::Int(bits.cast_signed())))
        });
        Tree(uuid(), model)
    }

    fn observe(uuid: Self) -> Value {
        Value::Int(uuid.as_u128().cast_signed())
    }
}

impl Sort for Rest {
    fn generate(_: &mut Source, _: usize) -> Tree<(Self,)> {
        Tree(remaining_path(), Node::RemainingPath)
    }

    fn observe(path: Self::At<'_>) -> Value {
        Value::Path(tokens(path.raw()))
    }
}

impl Sort for Texts {
    fn generate(source: &mut Source, _: usize) -> Tree<(Self,)> {
        template_tree(source)
    }

    fn observe(captures: Self::At<'_>) -> Value {
        Value::Many(captures.iter().map(|text| vec![Text::observe(text)]).collect())
    }
}

/// Implements [`Sort`] for an option or a list of `$member`s.
macro_rules! collections {
    ($($kind:ty: $member:ty, $method:ident($($source:ident)?), |$value:ident| $values:expr;)*) => {$(
        impl Sort for $kind {
            fn generate(source: &mut Source, depth: usize) -> Tree<(Self,)> {
                tree::<$member>(source, depth).$method($({ let $source = &mut *source; $source })?)
            }

            fn observe(members: Self::At<'_>) -> Value {
                Value::Many(members.into_iter().map(|$value| <$member as Sorts>::observe($values)).collect())
            }
        }
    )*};
}
collections! {
    Option<i32>: (i32,), optional(), |value| (value,);
    Optional<Text>: (Text,), optional(), |value| (value,);
    Optional<Group<(Text, i32)>>: (Text, i32), optional(), |values| values;
    Vec<i32>: (i32,), repeat(source), |value| (value,);
    Vec<Option<i32>>: (Option<i32>,), repeat(source), |value| (value,);
    List<Text>: (Text,), repeat(source), |value| (value,);
    List<Group<(Text, i32)>>: (Text, i32), repeat(source), |values| values;
}
