//! Path directives as data: how to draw one, build it, and spell a path that it takes.

use crate::Source;
use pathrail::prelude::*;
use pathrail::value::{Join, Values};

/// Few words, some the start of others, so that branches overlap.
pub const WORDS: [&str; 12] =
    ["a", "b", "ab", "7", "users", "v1", "v10", "é", "a b", "a.json", "longer-than-sixteen-bytes", ""];

#[derive(Clone, Debug)]
pub struct Path {
    pub mode: Mode,
    before: Vec<Piece>,
    after: Vec<Piece>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Whole,
    Prefix,
    RawPrefix,
    PrefixTest,
    RawPrefixTest,
    Suffix,
    SuffixTest,
}

#[derive(Clone, Copy, Debug)]
enum Piece {
    Slash,
    Literal(&'static str),
    WholeSegment(&'static str),
    Either(&'static str, &'static str),
    Optional(&'static str),
    Not(&'static str),
    OptionalSlash,
}

/// The matcher between a path's two lists of pieces.
#[derive(Clone, Copy, Debug)]
pub enum Capture {
    Segment,
    Suffixed,
    Remaining,
    Int,
    Keys,
    Mapped,
    Filtered,
    Segments,
    Template,
}

impl Path {
    /// A path directive. With `captures`, its pieces mostly leave a whole segment for the capture.
    pub fn draw(source: &mut Source, mode: Mode, captures: bool) -> Self {
        let mut before = pieces(source, usize::from(!captures));
        let mut after = if captures { pieces(source, 0) } else { Vec::new() };
        if captures && !before.is_empty() && !source.one_in(6) {
            before.push(Piece::Slash);
        }
        if !after.is_empty() && !source.one_in(6) {
            after.insert(0, Piece::Slash);
        }
        Self { mode, before, after }
    }

    pub fn directive<V>(&self, capture: Matcher<V>) -> Directive<V>
    where
        V: Values + Join<(), Output = V>,
        (): Join<V, Output = V>,
    {
        let sequence =
            |pieces: &[Piece]| pieces.iter().fold(neutral(), |all, piece| all.append::<Matcher>(piece.matcher()));
        let matcher = sequence(&self.before).append(capture).append(sequence(&self.after));
        match self.mode {
            Mode::Whole => path(matcher),
            Mode::Prefix => path_prefix(matcher),
            Mode::RawPrefix => raw_path_prefix(matcher),
            Mode::PrefixTest => path_prefix_test(matcher),
            Mode::RawPrefixTest => raw_path_prefix_test(matcher),
            Mode::Suffix => path_suffix(matcher),
            Mode::SuffixTest => path_suffix_test(matcher),
        }
    }

    /// Decoded text that the directive is likely to take.
    pub fn sample(&self, source: &mut Source, capture: Option<Capture>) -> String {
        let is_raw = matches!(self.mode, Mode::RawPrefix | Mode::RawPrefixTest);
        let mut text = String::from(if is_raw { "" } else { "/" });
        text.extend(self.before.iter().map(|piece| piece.sample(source)));
        text.extend(capture.map(|capture| capture.sample(source)));
        text.extend(self.after.iter().map(|piece| piece.sample(source)));
        text
    }
}

fn pieces(source: &mut Source, least: usize) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for position in 0..least + source.pick(&[0, 0, 0, 1, 1, 2]) {
        if position > 0 && !source.one_in(8) {
            pieces.push(Piece::Slash);
        }
        let word = word(source);
        pieces.push(match source.below(20) {
            0..14 => Piece::Literal(word),
            14 => Piece::WholeSegment(word),
            15 => Piece::Either(word, self::word(source)),
            16 => Piece::Optional(word),
            17 => Piece::Not(word),
            18 => Piece::OptionalSlash,
            _ => Piece::Slash,
        });
    }
    pieces
}

pub fn word(source: &mut Source) -> &'static str {
    let choices = source.pick(&[3, WORDS.len()]);
    source.pick(&WORDS[..choices])
}

impl Piece {
    fn matcher(self) -> Matcher {
        match self {
            Self::Slash => slash(),
            Self::Literal(text) => lit(text),
            Self::WholeSegment(text) => whole_segment(text),
            Self::Either(first, second) => lit(first) | second,
            Self::Optional(text) => lit(text).optional(),
            Self::Not(text) => !lit(text),
            Self::OptionalSlash => slash().optional(),
        }
    }

    fn sample(self, source: &mut Source) -> &'static str {
        match self {
            Self::Slash => "/",
            Self::Literal(text) | Self::WholeSegment(text) => text,
            Self::Either(first, second) => source.pick(&[first, second]),
            Self::Optional(text) => source.pick(&[text, ""]),
            Self::Not(_) => "",
            Self::OptionalSlash => source.pick(&["/", ""]),
        }
    }
}

impl Capture {
    pub fn draw(source: &mut Source) -> Self {
        use Capture::*;
        source.pick(&[Segment, Segment, Int, Mapped, Mapped, Template, Suffixed, Remaining, Keys, Filtered, Segments])
    }

    fn sample(self, source: &mut Source) -> &'static str {
        match self {
            Self::Segment | Self::Mapped | Self::Filtered => word(source),
            Self::Suffixed => "a.json",
            Self::Int => source.pick(&["7", "10", "007", "2147483648"]),
            Self::Keys => source.pick(&["v1", "v10"]),
            Self::Remaining | Self::Segments => source.pick(&["a", "a/b", "", "a/b/"]),
            Self::Template => source.pick(&["a/b", "7/é", "ab/a"]),
        }
    }
}
