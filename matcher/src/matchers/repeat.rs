//! Repetition.

use super::literal::IntoMatcher;
use crate::matcher::{MISS, Matcher};
use crate::shape::{Form, WayBack};
use crate::value::Values;
use alloc::vec::Vec;
use core::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use nom::Parser;
use nom::sequence::preceded;

/// Above this bound, an element that consumes nothing is not repeated to fill it.
const FILL_LIMIT: usize = 65_536;

/// How often [`Matcher::repeat`] repeats: a number or a range. This trait is sealed.
pub trait Times: sealed::Bounds {}

mod sealed {
    pub trait Bounds {
        /// The least and the greatest count, unless there is none.
        fn bounds(self) -> Option<(usize, usize)>;
    }
}

impl Times for usize {}
impl sealed::Bounds for usize {
    fn bounds(self) -> Option<(usize, usize)> {
        Some((self, self))
    }
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl Times for $range {}
        impl sealed::Bounds for $range {
            fn bounds(self) -> Option<(usize, usize)> {
                range_bounds(self)
            }
        }
    )*};
}
ranges!(Range<usize>, RangeInclusive<usize>, RangeFrom<usize>, RangeTo<usize>, RangeToInclusive<usize>, RangeFull);

fn range_bounds(range: impl RangeBounds<usize>) -> Option<(usize, usize)> {
    let min = if let Bound::Included(&min) = range.start_bound() { min } else { 0 };
    let max = match range.end_bound() {
        Bound::Included(&max) => max,
        Bound::Excluded(&limit) => limit.checked_sub(1)?,
        Bound::Unbounded => usize::MAX,
    };
    (min <= max).then_some((min, max))
}

impl<V: Values> Matcher<V> {
    /// Matches `self` several `times` with `separator` between, and extracts the values as a `Vec`.
    ///
    /// It takes as many as it can and gives none back, except a separator that no element follows.
    /// An element that consumes nothing repeats up to the maximum, or only up to the minimum if the
    /// maximum is above 65,536.
    ///
    /// # Panics
    /// If `times` is an empty range.
    ///
    /// # Examples
    /// ```
    /// use pathrail_matcher::int;
    ///
    /// assert_eq!(int().repeat(1..=3, ",").match_prefix("1,2,"), Some((",", (vec![1, 2],))));
    /// assert_eq!(int().repeat(3, ",").match_prefix("1,2"), None);
    /// ```
    #[track_caller]
    pub fn repeat(self, times: impl Times, separator: impl IntoMatcher<Values = ()>) -> Matcher<V::List> {
        let Some((min, max)) = times.bounds() else {
            panic!("the matcher `{self}` cannot repeat an empty range of times");
        };
        let Self { parser: element, shape, rooted, .. } = self;
        let Matcher { parser: between, shape: separator, .. } = separator.into_matcher();
        let form = Form::Repeat { element: shape, separator, min, max };
        let repeated = Matcher::element(form, move |path| {
            let (mut rest, mut found) = (path, Vec::new());
            while found.len() < max {
                let next = if found.is_empty() { element(rest) } else { preceded(&*between, &*element).parse(rest) };
                let Ok((after, values)) = next else { break };
                if !found.is_empty() && after.len() == rest.len() && found.len() >= min && max > FILL_LIMIT {
                    break;
                }
                rest = after;
                found.push(values);
            }
            if found.len() >= min { Ok((rest, V::list(found))) } else { Err(MISS) }
        });
        repeated.way_back(WayBack::Members(V::members)).rooted(rooted)
    }
}
