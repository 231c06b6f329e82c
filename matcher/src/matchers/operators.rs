//! The operators, which only call the named methods.

use super::literal::{IntoMatcher, lit};
use crate::matcher::Matcher;
use crate::value::{Join, Values};
use core::ops::{Add, BitOr, Div, Not};

macro_rules! sequence {
    ($operator:ident $function:ident $method:ident) => {
        impl<V: Join<M::Values>, M: IntoMatcher> $operator<M> for Matcher<V> {
            type Output = Matcher<V::Output>;

            fn $function(self, next: M) -> Self::Output {
                self.$method(next)
            }
        }

        sequence!($operator $function $method Matcher<V>);
        sequence!($operator $function $method &Matcher<V>);
    };
    ($operator:ident $function:ident $method:ident $next:ty) => {
        impl<V: Values> $operator<$next> for &str
        where
            (): Join<V>,
        {
            type Output = Matcher<<() as Join<V>>::Output>;

            fn $function(self, next: $next) -> Self::Output {
                lit(self).$method(next)
            }
        }
    };
}
sequence!(Div div join);
sequence!(Add add append);

impl<V: Values, const N: usize> Div<Matcher<V>> for [&str; N]
where
    (): Join<V>,
{
    type Output = Matcher<<() as Join<V>>::Output>;

    fn div(self, next: Matcher<V>) -> Self::Output {
        self.into_matcher().join(next)
    }
}

impl<V: Values, M: IntoMatcher<Values = V>> BitOr<M> for Matcher<V> {
    type Output = Self;

    fn bitor(self, other: M) -> Self {
        self.or(other)
    }
}

impl BitOr<Matcher> for &str {
    type Output = Matcher;

    fn bitor(self, other: Matcher) -> Matcher {
        lit(self).or(other)
    }
}

impl BitOr<&Matcher> for &str {
    type Output = Matcher;

    fn bitor(self, other: &Matcher) -> Matcher {
        lit(self).or(other)
    }
}

impl<V: Values> Not for Matcher<V> {
    type Output = Matcher;

    fn not(self) -> Matcher {
        Matcher::not(self)
    }
}
