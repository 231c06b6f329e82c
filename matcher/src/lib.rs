//! Typed URL path matchers made of [nom] parsers, and a fast ordered path table.
//!
//! A [`Matcher`] reads the raw, percent-encoded path and gives the answer that matching the decoded
//! text would give. Text is captured as a slice, and decoded only when you ask for it.
//!
//! ```
//! use pathrail_matcher::{int, lit, segment};
//!
//! let matcher = "users" / segment() / "posts" / int() / (lit("edit") | "view");
//! let (user, post) = matcher.match_whole("users/ann%20lee/posts/7/edit").unwrap();
//! assert_eq!((user.decode().as_ref(), post), ("ann lee", 7));
//! ```
//!
//! Three rules explain most results:
//!
//! - Literals, numbers, UUIDs and regexes match a **prefix** of the segment.
//! - **Nothing backtracks**: `|`, `optional` and `repeat` keep their first match.
//! - Text is decoded once, after splitting at raw slashes, so `%2F` never separates.
//!
//! A matcher also runs backwards: [`link`](Matcher::link) writes the path for given values.
//!
//! For a plain lookup among many templates, use a [`PathTable`]. For HTTP routing, use the
//! `pathrail` crate, which re-exports all of this.
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `std` | yes | reuse of small allocations within a thread; without it the crate needs only `alloc` |
//! | `regex` | no | the `regex` matcher |
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod code;
mod index;
mod link;
mod matcher;
mod matchers;
mod shape;
mod table;
mod text;
pub mod value;

pub use link::{LinkError, LinkValue, LinkValues};
pub use matcher::Matcher;
pub use matchers::{
    Integer, IntoMatcher, InvalidTemplate, Times, double, end, from_nom, from_nom_text, hex_int, hex_long, hex_number,
    int, lit, long, neutral, nothing, number, one_of, parsed, remaining, remaining_path, segment, segment_with_suffix,
    segments, separate_on_slashes, slash, template, uuid, whole_segment,
};
#[cfg(feature = "regex")]
pub use matchers::{InvalidRegex, regex};
pub use table::{Match, PathTable, PathTableBuilder};
pub use text::{Captures, Encoded, PathHead, UriPath, UriPathBuf};
#[doc(inline)]
pub use value::Text;

#[doc(no_inline)]
pub use ::uuid::Uuid;
#[doc(no_inline)]
pub use nom;

/// What the `pathrail` crate needs of this one. It is not public API, and any release may change it.
#[doc(hidden)]
pub mod __private {
    pub use crate::index::{Bounds, Found, Index, Outline, Pattern, Plan, Step, may_need_normalizing};
    pub use crate::shape::{Element, Form, Part, Shape};
    pub use crate::text::escape::{encode_segment, escaped_byte};
    pub use crate::value::arg::Seal;
    pub use crate::value::detach::Detach;
    pub use crate::value::function::{Call, CallOnce, Signature, Supplies};
    pub use crate::value::stack::{Reader, Stack};

    use crate::Matcher;
    use crate::value::Values;

    /// A matcher's shape, and whether a template has given it a leading slash.
    pub fn into_shape<V: Values>(matcher: Matcher<V>) -> (Shape, bool) {
        (matcher.shape, matcher.rooted)
    }

    /// The shape that tries `shapes` in order. They must extract the same values.
    pub fn either(shapes: alloc::vec::Vec<Shape>) -> Shape {
        let type_name = shapes.iter().flat_map(Shape::captures).next().and_then(|capture| capture.type_name);
        let value_count = shapes.iter().take(1).flat_map(Shape::captures).map(|capture| capture.value_count).sum();
        let form = Form::Either(shapes.clone());
        let extract: crate::shape::Extract = alloc::sync::Arc::new(move |path, stack| {
            let height = stack.height();
            shapes.iter().find_map(|shape| {
                stack.truncate(height);
                shape.apply(path, stack)
            })
        });
        [Part::Element(Element::new(form, type_name, value_count, extract).into())].into()
    }
}
