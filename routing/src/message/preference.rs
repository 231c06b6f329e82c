//! The weighted lists of `Accept` and `Accept-Language`.

use super::media_type::{MediaType, parameter, split_outside_quotes};
use http::HeaderMap;
use http::header::{ACCEPT, ACCEPT_LANGUAGE, HeaderName};

/// The offer that `Accept` likes best, unless it rules all out. Without a readable range, the first.
pub(crate) fn media_type<'offer>(headers: &HeaderMap, offers: &'offer [String]) -> Option<&'offer str> {
    let ranges = || weighted(headers, ACCEPT).filter_map(|(range, weight)| Some((MediaType::parse(range)?, weight)));
    if ranges().next().is_none() {
        return offers.first().map(String::as_str);
    }
    best(offers, |offer| {
        let offer = MediaType::parse(offer)?;
        ranges().filter(|(range, _)| range.covers(offer)).map(|(range, weight)| (range.specificity(), weight)).max()
    })
}

/// The offer that `Accept-Language` likes best, unless it likes none.
pub(crate) fn language<'offer>(headers: &HeaderMap, offers: &'offer [String]) -> Option<&'offer str> {
    best(offers, |offer| {
        let fit = |(range, weight): (&str, u16)| match range {
            "*" => Some((0, weight)),
            _ if is_within(offer, range) => Some((1 + range.len(), weight)),
            _ => (weight > 0 && is_within(range, offer)).then_some((1, weight)),
        };
        weighted(headers, ACCEPT_LANGUAGE).filter_map(fit).max()
    })
}

/// Whether `tag` is `range` or a narrower form of it, as `de-CH` is of `de`.
fn is_within(tag: &str, range: &str) -> bool {
    let split = tag.split_at_checked(range.len());
    split.is_some_and(|(start, rest)| start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-')))
}

/// The first offer of the highest weight above 0. `fit` gives the specificity and weight of its closest range.
fn best(offers: &[String], fit: impl Fn(&str) -> Option<(usize, u16)>) -> Option<&str> {
    let weights = offers.iter().rev().filter_map(|offer| Some((offer.as_str(), fit(offer)?.1)));
    weights.filter(|&(_, weight)| weight > 0).max_by_key(|&(_, weight)| weight).map(|(offer, _)| offer)
}

/// The members of all the fields of that name, with their weights in thousandths.
fn weighted(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = (&str, u16)> {
    let fields = headers.get_all(name).into_iter().filter_map(|field| str::from_utf8(field.as_bytes()).ok());
    fields.flat_map(|field| split_outside_quotes(field, ',')).map(|member| {
        let (range, parameters) = member.split_once(';').unwrap_or((member, ""));
        let weight = parameter(parameters, "q").and_then(|q| q.parse::<f32>().ok()).unwrap_or(1.0);
        (range.trim_ascii(), (weight.clamp(0.0, 1.0) * 1000.0).round() as u16)
    })
}
