//! An ordered table from paths to values.

use crate::index::{Bounds, Found, Index, MAX_PIECES, Outline};
use crate::matchers::IntoMatcher;
use crate::shape::{Element, Part, Shape};
use crate::text::Encoded;
use crate::value::stack::Stack;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::hint::cold_path;

/// Finds the first row whose matcher takes a whole path, in time that hardly depends on the number of rows.
///
/// Rows may overlap: the earlier one wins. Like the `path` directive, a row expects a leading slash.
/// A lookup does not allocate, unless a matcher does or the path is beyond 64 KiB or 15 captures.
///
/// ```
/// use pathrail_matcher::{PathTable, int, template};
///
/// let table = PathTable::builder()
///     .row(template("/users/me")?, "me")
///     .row("users" / int().named("id"), "by number")
///     .row(template("/users/{name}")?, "by name")
///     .build();
///
/// let found = table.find("/users/ann%20lee").unwrap();
/// assert_eq!(*found.value(), "by name");
/// assert_eq!(found.get("name").unwrap(), "ann lee");
/// assert_eq!(*table.find("/users/7").unwrap().value(), "by number");
/// assert!(table.find("/users").is_none());
/// # Ok::<(), pathrail_matcher::InvalidTemplate>(())
/// ```
#[derive(Clone)]
pub struct PathTable<T> {
    index: Index,
    rows: Box<[Row<T>]>,
    /// How many of a label's low bits are its row's number. The others are the row's pieces, or [`SEE_ROW`],
    /// so that reading the captures need not wait for the row to come from memory.
    row_bits: u32,
}

#[derive(Clone, Debug)]
struct Row<T> {
    value: T,
    /// The captured pieces, one bit each, or [`NEEDS_PARSING`].
    pieces: u32,
    shape: Box<Shape>,
}

const NEEDS_PARSING: u32 = u32::MAX;
/// Stands in a label for pieces that do not fit. It is the piece before the leading slash, which no row captures.
const SEE_ROW: u32 = 1;

/// Collects the rows of a [`PathTable`], whose matchers may extract different values.
#[derive(Clone, Debug)]
#[must_use]
pub struct PathTableBuilder<T>(Vec<(Shape, T)>);

impl<T> PathTableBuilder<T> {
    /// Adds a row after the others.
    pub fn row(mut self, matcher: impl IntoMatcher, value: T) -> Self {
        let mut shape = matcher.into_matcher().after_slash().shape;
        shape.parts.push(Part::End);
        self.0.push((shape, value));
        self
    }

    /// Indexes the rows.
    pub fn build(self) -> PathTable<T> {
        let mut patterns = Vec::with_capacity(self.0.len());
        let rows = self.0.into_iter().map(|(shape, value)| {
            let outline = Outline::of(&shape);
            patterns.push(outline.patterns());
            let pieces = outline.plan().and_then(|plan| plan.text_pieces()).unwrap_or(NEEDS_PARSING);
            Row { value, pieces, shape: Box::new(shape) }
        });
        let rows: Box<[Row<T>]> = rows.collect();
        // The two highest numbers stay free, for the labels that the index keeps for itself.
        let row_bits = (rows.len() + 2).next_power_of_two().ilog2();
        let index = Index::new(patterns.iter().map(Vec::as_slice).enumerate(), |candidates| {
            let (number, pieces) = (candidates[0], rows[candidates[0] as usize].pieces);
            number | (if pieces.leading_zeros() >= row_bits { pieces } else { SEE_ROW }) << row_bits
        });
        PathTable { index, rows, row_bits }
    }
}

impl<T> PathTable<T> {
    /// Makes a table of rows whose matchers are all of one type, such as templates.
    pub fn new(rows: impl IntoIterator<Item = (impl IntoMatcher, T)>) -> Self {
        rows.into_iter().fold(Self::builder(), |table, (matcher, value)| table.row(matcher, value)).build()
    }

    /// Starts an empty table.
    pub fn builder() -> PathTableBuilder<T> {
        PathTableBuilder(Vec::new())
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Finds the first row that matches all of the raw `path`.
    ///
    /// The path is taken as it is: it has no query, and dot segments are ordinary text.
    #[inline(always)]
    pub fn find<'table, 'path>(&'table self, path: &'path str) -> Option<Match<'table, 'path, T>> {
        let mut spans = Spans::default();
        let found = self.index.walk(path, &mut spans.bounds);
        let pieces = (found.label() >> self.row_bits) as u32;
        let row = match self.rows.get(found.label() & !(usize::MAX << self.row_bits)) {
            Some(row) if pieces != SEE_ROW => {
                spans.pieces = pieces;
                row
            }
            Some(row) if row.pieces != NEEDS_PARSING => {
                cold_path();
                spans.pieces = row.pieces;
                row
            }
            _ if found.is_empty() => return None,
            _ => self.find_by_parsing(path, found, &mut spans)?,
        };
        Some(Match { row, path, spans })
    }

    #[inline(never)]
    fn find_by_parsing<'path>(&self, path: &'path str, found: Found, spans: &mut Spans<'path>) -> Option<&Row<T>> {
        let mut rows = self.index.candidates(found).iter().map(|&row| &self.rows[row as usize]);
        rows.find(|row| spans.parse(&row.shape, path).is_some())
    }
}

impl<M: IntoMatcher, T> FromIterator<(M, T)> for PathTable<T> {
    fn from_iter<I: IntoIterator<Item = (M, T)>>(rows: I) -> Self {
        Self::new(rows)
    }
}

impl<T: fmt::Debug> fmt::Debug for PathTable<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.rows.iter().map(|row| (alloc::format!("{}", row.shape), &row.value))).finish()
    }
}

/// Where a match's captures are: the marked pieces of `bounds`, then `others`.
#[derive(Clone, Default)]
struct Spans<'path> {
    bounds: Bounds,
    pieces: u32,
    #[allow(clippy::box_collection, reason = "it is nearly always absent, and a match should be small")]
    others: Option<Box<Vec<&'path str>>>,
}

impl<'path> Spans<'path> {
    /// Matches `shape` part by part, and records what each capture took as if it were a piece.
    fn parse(&mut self, shape: &Shape, path: &'path str) -> Option<()> {
        self.pieces = 0;
        self.others = None;
        self.bounds.set_escaped();
        let (mut rest, mut stack, mut piece) = (path, Stack::default(), 0);
        for part in &shape.parts {
            let after = part.apply(rest, &mut stack)?;
            if part.capture().is_some() {
                let only_text = (stack.height() == 1).then(|| stack.reader().text()).flatten();
                let text = only_text.map_or(&rest[..rest.len() - after.len()], Encoded::raw);
                let start = text.as_ptr().addr() - path.as_ptr().addr();
                match u16::try_from(start + text.len() + 1) {
                    Ok(end) if piece < MAX_PIECES => {
                        self.bounds.starts[piece..piece + 2].copy_from_slice(&[start as u16, end]);
                        self.pieces |= 1 << piece;
                        piece += 2;
                    }
                    _ => self.others.get_or_insert_default().push(text),
                }
            }
            stack.truncate(0);
            rest = after;
        }
        Some(())
    }
}

/// A row that [`PathTable::find`] found, and the text that its captures took.
#[derive(Clone)]
pub struct Match<'table, 'path, T> {
    row: &'table Row<T>,
    path: &'path str,
    spans: Spans<'path>,
}

impl<'table, 'path, T> Match<'table, 'path, T> {
    /// The row's value.
    #[inline]
    pub fn value(&self) -> &'table T {
        &self.row.value
    }

    /// The text of each capture, in order. A capture of any type gives the text that it matched.
    #[inline]
    pub fn captures(&self) -> impl Iterator<Item = Encoded<'path>> + Clone {
        let (mut pieces, mut others) = (self.spans.pieces, 0);
        core::iter::from_fn(move || {
            if pieces == 0 {
                others += 1;
                return self.spans.others.as_ref()?.get(others - 1).copied().map(Encoded::new);
            }
            let piece = pieces.trailing_zeros() as usize;
            pieces &= pieces - 1;
            Some(self.spans.bounds.text(self.path, piece))
        })
    }

    /// The name of each capture, in order.
    pub fn names(&self) -> impl Iterator<Item = &'table str> + use<'table, T> {
        self.row.shape.captures().map(Element::label)
    }

    /// The text of the first capture called `name`.
    pub fn get(&self, name: &str) -> Option<Encoded<'path>> {
        self.names().zip(self.captures()).find_map(|(label, text)| (label == name).then_some(text))
    }
}

impl<T: fmt::Debug> fmt::Debug for Match<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let captures: Vec<_> = self.names().zip(self.captures()).collect();
        f.debug_struct("Match").field("value", self.value()).field("captures", &captures).finish()
    }
}
