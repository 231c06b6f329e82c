//! The typed values that a generated route can have in scope: up to two, of each way of storing one.

use super::build::{Builder, Leaf, pause};
use super::tree::Tree;
use pathrail::prelude::*;
use pathrail::value::{Context, Join, Shared, Texts};

/// A user's own type. It is boxed, and moved into a handler unless branches share it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tag(pub String);

/// A directive that extracts one value.
pub enum Extractor {
    Text(Directive<(Text,)>),
    Number(Directive<(i32,)>),
    Tag(Directive<(Tag,)>),
    Texts(Directive<(Texts,)>),
    Context(Directive<(Context,)>),
}

pub trait Scope: Shared + Join<(), Output = Self> + Sized {
    /// A handler that gives `leaf` its arguments as text.
    fn handler(leaf: Leaf, waits: bool) -> Route<Self>;

    /// Adds a value to the scope. If it is full, `inner` starts again with none.
    fn extend(builder: &Builder, extractor: Extractor, inner: &Tree) -> Route<Self>;
}

pub trait Show {
    fn show(&self) -> String;
}

macro_rules! show_by_debug {
    ($($type:ty),*) => {$(
        impl Show for $type {
            fn show(&self) -> String {
                format!("{self:?}")
            }
        }
    )*};
}
show_by_debug!(&str, i32, Tag, Captures<'_>);

impl Show for RequestContext<'_> {
    fn show(&self) -> String {
        let (rest, template) = (self.unmatched_path().raw(), self.matched_template());
        format!("{} {rest:?} after {template:?} within {}", self.method(), self.size_limit())
    }
}

macro_rules! scope {
    ($room:ident: $($value:ident: $kind:ty as $argument:ty),*) => {
        impl Scope for ($($kind,)*) {
            fn handler(leaf: Leaf, waits: bool) -> Route<Self> {
                if !waits {
                    return handle(move |$($value: $argument),*| leaf(&[$($value.show()),*]));
                }
                handle(async move |$($value: $argument),*| {
                    pause().await;
                    leaf(&[$($value.show()),*])
                })
            }

            fn extend(builder: &Builder, extractor: Extractor, inner: &Tree) -> Route<Self> {
                match extractor {
                    Extractor::Text(directive) => directive.to::<Self>(scope!($room builder inner)),
                    Extractor::Number(directive) => directive.to::<Self>(scope!($room builder inner)),
                    Extractor::Tag(directive) => directive.to::<Self>(scope!($room builder inner)),
                    Extractor::Texts(directive) => directive.to::<Self>(scope!($room builder inner)),
                    Extractor::Context(directive) => directive.to::<Self>(scope!($room builder inner)),
                }
            }
        }
    };
    (open $builder:ident $inner:ident) => { $builder.route($inner) };
    (full $builder:ident $inner:ident) => { $builder.route::<()>($inner).ignore_values() };
}

macro_rules! pairs {
    ($($kind:ty as $argument:ty),*) => {$(
        scope!(open: first: $kind as $argument);
        scope!(full: first: $kind as $argument, second: Text as &str);
        scope!(full: first: $kind as $argument, second: i32 as i32);
        scope!(full: first: $kind as $argument, second: Tag as Tag);
        scope!(full: first: $kind as $argument, second: Texts as Captures<'_>);
        scope!(full: first: $kind as $argument, second: Context as RequestContext<'_>);
    )*};
}

scope!(open:);
scope!(full: only: i32 as i32);
scope!(full: only: Texts as Captures<'_>);
pairs!(Text as &str, Tag as Tag, Context as RequestContext<'_>);
