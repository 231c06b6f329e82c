//! One format for all errors.

use crate::dsl::{Directive, Route};
use crate::message::{Offer, Reply, Response, StatusError};
use crate::tree::Need;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};

impl<Outer> Route<Outer> {
    /// Gives every error the body and the content type that `render` makes. Its status and other headers stay.
    ///
    /// That is each standard answer to a rejection or a failure, each [`StatusError`], a timeout, and a panic's 500.
    /// Around a whole service, it is also what the server refuses before routing, such as a target that is too long.
    /// It seals nothing: siblings are still tried, and what a handler of yours answers is left alone.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = (path("items") & parameter_as("page"))
    ///     .handle(|page: u32| format!("page {page}"))
    ///     .format_errors(|error| Html(format!("<h1>{}</h1>{}", error.status(), error.field().unwrap_or_default().len())));
    /// assert_eq!(testkit::get("/items?page=x").run(&route).text(), "<h1>400 Bad Request</h1>4");
    /// assert_eq!(testkit::get("/nothing").run(&route).header("content-type"), Some("text/html; charset=utf-8"));
    /// ```
    #[doc(alias = "error_handler")]
    #[track_caller]
    pub fn format_errors<R: Reply>(self, render: impl Fn(&StatusError) -> R + Send + Sync + 'static) -> Self {
        let format = Directive::from_answer_change("format_errors", move |_, response| {
            let error = response.body().as_error(response.status());
            #[cfg(any(feature = "cache", feature = "compression", feature = "layer"))]
            let error = error.or_else(|| crate::message::former_error::FormerError::take(response));
            if let Some(error) = error {
                replace_content(response, render(&error).into_response());
            }
        });
        format.needing(Need::ErrorFormat(Offer::by::<R>())).around_route(self)
    }
}

fn replace_content(response: &mut Response, rendered: Response) {
    let (head, body) = rendered.into_parts();
    let headers = response.headers_mut();
    headers.remove(CONTENT_TYPE);
    headers.remove(CONTENT_LENGTH);
    headers.extend(head.headers);
    *response.body_mut() = body;
}
