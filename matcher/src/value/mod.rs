//! The values that matchers and directives extract, and how functions receive them.
//!
//! A `Matcher<(Text, i32)>` extracts a text and a number. Each member of such a tuple is a [`Kind`]:
//! an ordinary owned type, or a marker that stands for something borrowed from the request.
//!
//! | Kind | A function may take it as |
//! |---|---|
//! | any `T: Send + 'static` | `T`, `&T` |
//! | [`Text`] | `&str`, `String`, `Cow<str>`, [`Encoded`](crate::Encoded) |
//! | [`Rest`] | [`UriPath`](crate::UriPath), [`UriPathBuf`](crate::UriPathBuf) |
//! | [`Texts`] | [`Captures`](crate::Captures), `Vec<String>` |
//! | [`Borrowed<T>`] | `&T` |
//! | [`Optional<K>`], [`List<K>`], [`Group<(K, L)>`](Group) | `Option`, `Vec` or a tuple of the above |
//!
//! In place of `&String`, `&Vec<T>` or `&Arc<T>`, a function may take `&str`, `&[T]` or `&T`. Take a trait
//! object as `&Arc<dyn Trait>`.
//!
//! ```
//! use pathrail_matcher::{number, segment};
//!
//! // The annotations choose the forms, and the type of `number`.
//! let line = (segment() / number()).map(|text: &str, times: usize| text.repeat(times));
//! assert_eq!(line.match_whole("a%20/2").unwrap().0, "a a ");
//! ```
//!
//! The traits here appear in bounds. They are sealed: name them, but do not implement them.

pub(crate) mod arg;
pub(crate) mod detach;
pub(crate) mod function;
mod kind;
mod owned;
mod parcel;
pub(crate) mod stack;
mod tuple;

pub use arg::Arg;
pub use function::Function;
pub use kind::{Borrowed, Kind, List, Optional, Rest, SharedKind, Text, Texts};
pub use tuple::{Group, Join, Shared, Values};
