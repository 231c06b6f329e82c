//! Links: the path that a matcher turns into given values.

mod error;
mod given;
mod write;

pub use error::LinkError;
pub use given::{LinkValue, LinkValues};

use crate::matcher::Matcher;
use crate::text::UriPath;
use crate::value::{Text, Values};
use alloc::format;
use alloc::string::String;
use write::Writer;

impl<V: Values> Matcher<V> {
    /// Writes the escaped path, with its leading slash, that `path(self)` matches with these `values`.
    ///
    /// Pass `()` for no values, one value alone, or a tuple; [`LinkValue`] lists the types. Of
    /// several alternatives the first that fits is written. An optional part without a value is left
    /// out. The path is then matched again, so a link that is returned gives `values` back.
    ///
    /// # Errors
    /// If a request for the path would not give these values:
    ///
    /// - a value does not fit its capture, such as empty text, a negative number or NaN;
    /// - an earlier alternative or a greedy neighbour would take its text;
    /// - the path would have a `.` or `..` segment, or start with `//`;
    /// - a capture is mapped, [`parsed`](crate::parsed) or [custom](crate::from_nom), and has no
    ///   [`link_with`](Matcher::link_with).
    ///
    /// # Examples
    /// ```
    /// use pathrail_matcher::{int, segment};
    ///
    /// let post = "users" / segment() / "posts" / int();
    /// assert_eq!(post.link(("ann lee", 7))?, "/users/ann%20lee/posts/7");
    /// assert!(post.link(("..", 7)).is_err());
    /// # Ok::<(), pathrail_matcher::LinkError>(())
    /// ```
    #[doc(alias = "reverse", alias = "url_for")]
    pub fn link(&self, values: impl LinkValues<V>) -> Result<String, LinkError> {
        let written = Writer::write(&self.shape, &values.given()).and_then(|path| {
            if !self.match_whole(&path).is_some_and(|parsed| values.equal(parsed)) {
                return Err(format!("it would read other values from {path:?}"));
            }
            requestable(if self.rooted { path } else { format!("/{path}") })
        });
        written.map_err(|reason| LinkError::new(&self.shape, reason))
    }
}

/// Refuses a path that a client or a server would change before any route sees it.
fn requestable(path: String) -> Result<String, String> {
    if !path.starts_with('/') || path.starts_with("//") {
        Err(format!("{path:?} does not start with exactly one slash, so a client would look elsewhere"))
    } else if UriPath::new(&path).segments().any(|segment| segment == "." || segment == "..") {
        Err(format!("{path:?} has a dot segment, which is removed before routing"))
    } else {
        Ok(path)
    }
}

impl<T: Send + 'static> Matcher<(T,)> {
    /// Tells [`link`](Self::link) how to write this matcher's capture. Matching does not change.
    ///
    /// The function gives decoded text, which `link` escapes. After `map` or `filter_map` that is
    /// the text of all that was mapped. A `/` in it separates segments if the capture can span them.
    ///
    /// ```
    /// use pathrail_matcher::{int, parsed};
    /// use std::net::Ipv4Addr;
    ///
    /// let host = "hosts" / parsed::<Ipv4Addr>().link_with(Ipv4Addr::to_string);
    /// assert_eq!(host.link(Ipv4Addr::LOCALHOST)?, "/hosts/127.0.0.1");
    ///
    /// let month = (int() / int()).map(|year: i32, month: i32| year * 12 + month - 1);
    /// let month = month.link_with(|months| format!("{}/{:02}", months / 12, months % 12 + 1));
    /// assert_eq!(month.link(24_000)?, "/2000/01");
    /// # Ok::<(), pathrail_matcher::LinkError>(())
    /// ```
    pub fn link_with(self, text: impl Fn(&T) -> String + Send + Sync + 'static) -> Self {
        self.spelt_by(move |value: &T| Ok(text(value)))
    }
}

impl Matcher<(Text,)> {
    /// Tells [`link`](Self::link) how to write a capture that matches more text than it extracts.
    ///
    /// ```
    /// use pathrail_matcher::from_nom_text;
    /// use pathrail_matcher::nom::{Parser, character::complete::char, combinator::rest, sequence::preceded};
    ///
    /// let handle = from_nom_text(|text| preceded(char('@'), rest).parse(text));
    /// assert_eq!(handle.link_with(|name| format!("@{name}")).link("ann")?, "/@ann");
    /// # Ok::<(), pathrail_matcher::LinkError>(())
    /// ```
    pub fn link_with(self, text: impl Fn(&str) -> String + Send + Sync + 'static) -> Self {
        self.spelt_by(move |value: &String| Ok(text(value)))
    }
}
