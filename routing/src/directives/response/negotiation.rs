//! Choosing a media type or a language by what the client accepts.

use crate::dsl::Directive;
use crate::message::media_type::MediaType;
use crate::message::{preference, vary};
use crate::rejection::{Rejections, UnacceptedResponseContentType};
use http::HeaderValue;
use pathrail_matcher::Encoded;
use pathrail_matcher::value::Text;

/// Extracts the offered media type that `Accept` likes best, and adds `Vary: accept` to the response.
///
/// The most specific range gives an offer its weight, and among equals the first offer wins. If
/// `Accept` rules all out, each is rejected with [`UnacceptedResponseContentType`]. No other
/// directive chooses a type by `Accept`.
///
/// A range with parameters, such as `text/plain;format=flowed`, is for the offers that have them, and an offer
/// without a charset is taken to be UTF-8. An offer that says nothing of a parameter gets such a range's weight
/// only if no other offer is acceptable.
///
/// # Panics
/// If nothing is offered, or an offer is not of the form `type/subtype`.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = select_preferred_media_type(["text/plain", "text/html"]).handle(|chosen: &str| match chosen {
///     "text/html" => Html("<p>hi").into_response(),
///     _ => "hi".into_response(),
/// });
/// assert_eq!(testkit::get("/").header("accept", "text/html, */*;q=0.8").run(&route).text(), "<p>hi");
/// assert_eq!(testkit::get("/").header("accept", "image/*").run(&route).status(), 406);
/// ```
#[doc(alias = "accept", alias = "produces", alias = "negotiate")]
#[track_caller]
pub fn select_preferred_media_type(offered: impl IntoIterator<Item = impl Into<String>>) -> Directive<(Text,)> {
    const NAME: &str = "select_preferred_media_type";
    let offers = at_least_one(offered);
    for offer in &offers {
        MediaType::expect(offer);
    }
    let unaccepted: Rejections = offers.iter().cloned().map(UnacceptedResponseContentType::new).collect();
    let choice = Directive::<(Text,)>::from_lender(NAME, offers, |offers, cx| {
        (Encoded::plain(preference::media_type(cx.headers(), offers).unwrap_or_default()),)
    });
    let choice = choice.replace::<(Text,)>(NAME, move |_, (chosen,)| {
        if chosen.raw().is_empty() { Err(unaccepted.clone().into()) } else { Ok((chosen,)) }
    });
    choice.answering(&[406]).then(varying(NAME, "accept"))
}

/// Extracts the offered language that `Accept-Language` likes best. It never rejects.
///
/// The range `de` takes the offer `de-CH`, and the range `de-CH` falls back to the offer `de`. Among
/// equal weights a fallback comes last, and otherwise the first offer wins. If none is liked, it is the first
/// that is not refused with `q=0`, or else the first. The response gets `Vary: accept-language`.
///
/// # Panics
/// If nothing is offered.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = select_preferred_language(["en", "de"]).handle(|language: String| language);
/// assert_eq!(testkit::get("/").header("accept-language", "de-CH, en;q=0.5").run(&route).text(), "de");
/// assert_eq!(testkit::get("/").header("accept-language", "fr").run(&route).text(), "en");
/// ```
#[doc(alias = "selectPreferredLanguage")]
#[track_caller]
pub fn select_preferred_language(offered: impl IntoIterator<Item = impl Into<String>>) -> Directive<(Text,)> {
    const NAME: &str = "select_preferred_language";
    let choice = Directive::<(Text,)>::from_lender(NAME, at_least_one(offered), |offers, cx| {
        (Encoded::plain(preference::language(cx.headers(), offers).unwrap_or(&offers[0])),)
    });
    choice.then(varying(NAME, "accept-language"))
}

#[track_caller]
fn at_least_one(offered: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    let offers: Vec<String> = offered.into_iter().map(Into::into).collect();
    assert!(!offers.is_empty(), "there must be at least one offer to choose from");
    offers
}

/// Tells caches that the response depends on `header`.
#[track_caller]
fn varying(name: &'static str, header: &'static str) -> Directive {
    let header = HeaderValue::from_static(header);
    Directive::from_response_change(name, move |_, response| vary::add(response.headers_mut(), header.clone()))
}
