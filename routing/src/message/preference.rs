//! The weighted lists of `Accept`, `Accept-Language` and `Accept-Encoding` (RFC 9110, section 12).

use super::media_type::{MediaType, parameter, split_outside_quotes};
use http::HeaderMap;
use http::header::{ACCEPT, ACCEPT_LANGUAGE, HeaderName};

/// One member of such a list.
#[derive(Clone, Copy)]
struct Member<'text> {
    range: &'text str,
    parameters: &'text str,
    /// In thousandths.
    weight: u16,
}

/// How the parameters of a media range stand to those of an offer, from the loosest to the closest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    /// The range has a parameter of which the offer says nothing.
    Unstated,
    /// It asks for UTF-8, and the offer names no charset.
    Presumed,
    Full,
}

/// The offer that `Accept` likes best, unless it rules all out. Without a readable range, the first.
pub(crate) fn media_type<'offer>(headers: &HeaderMap, offers: &'offer [String]) -> Option<&'offer str> {
    let ranges = || members(headers, ACCEPT).filter_map(|member| Some((MediaType::parse(member.range)?, member)));
    if ranges().next().is_none() {
        return offers.first().map(String::as_str);
    }
    best(offers, |offer| {
        let (offered, stated) = (MediaType::parse(offer)?, offer.split_once(';').unwrap_or_default().1);
        let fits = ranges().filter(|(range, _)| range.covers(offered)).filter_map(|(range, member)| {
            let (shared, agreement) = compare(member.parameters, stated)?;
            Some((agreement > Agreement::Unstated, range.specificity(), shared, agreement, member.weight))
        });
        let (applies, .., weight) = fits.max()?;
        (weight > 0).then_some((applies, weight))
    })
}

/// How many of the `wanted` parameters are `stated`, and what of the others. Gives `None` if one differs.
fn compare(wanted: &str, stated: &str) -> Option<(usize, Agreement)> {
    let (mut shared, mut agreement) = (0, Agreement::Full);
    for pair in split_outside_quotes(wanted, ';') {
        let name = pair.split_once('=').unwrap_or_default().0.trim_ascii();
        let Some(value) = parameter(pair, name).filter(|_| !name.eq_ignore_ascii_case("q")) else { continue };
        let is_charset = name.eq_ignore_ascii_case("charset");
        match parameter(stated, name) {
            Some(own) if is_charset && own.eq_ignore_ascii_case(value) => shared += 1,
            Some(own) if unescaped(own).eq(unescaped(value)) => shared += 1,
            Some(_) => return None,
            None if is_charset && value.eq_ignore_ascii_case("utf-8") => agreement = agreement.min(Agreement::Presumed),
            None => agreement = Agreement::Unstated,
        }
    }
    Some((shared, agreement))
}

fn unescaped(value: &str) -> impl Iterator<Item = u8> {
    let mut bytes = value.bytes();
    std::iter::from_fn(move || bytes.next().and_then(|byte| if byte == b'\\' { bytes.next() } else { Some(byte) }))
}

/// The offer that `Accept-Language` likes best, or else the first that it does not refuse.
pub(crate) fn language<'offer>(headers: &HeaderMap, offers: &'offer [String]) -> Option<&'offer str> {
    const DIRECT: usize = usize::MAX;
    let ranges = || members(headers, ACCEPT_LANGUAGE);
    best(offers, |offer| {
        let covering = ranges().filter(|member| is_within(offer, member.range));
        if let Some((_, weight)) = covering.map(|member| (member.range.len(), member.weight)).max() {
            return (weight > 0).then_some((weight, DIRECT));
        }
        let fits = ranges().filter_map(|Member { range, weight, .. }| match range {
            "*" => Some((weight, DIRECT)),
            // The less of the range is cut off, the closer the offer is.
            _ => (weight > 0 && is_within(range, offer)).then_some((weight, offer.len())),
        });
        fits.max().map_or(Some((0, 0)), |fit| (fit.0 > 0).then_some(fit))
    })
}

/// Whether `tag` is `range` or a narrower form of it, as `de-CH` is of `de`.
fn is_within(tag: &str, range: &str) -> bool {
    let split = tag.split_at_checked(range.len());
    split.is_some_and(|(start, rest)| start.eq_ignore_ascii_case(range) && (rest.is_empty() || rest.starts_with('-')))
}

/// How well `Accept-Encoding` likes the coding of that name: more is better, and 0 rules it out.
///
/// Without the header all are alike. Unless it is named, `identity` comes after all that are.
#[cfg(any(feature = "compression", feature = "files"))]
pub(crate) fn coding(headers: &HeaderMap, name: &str) -> u16 {
    use http::header::ACCEPT_ENCODING;
    let fits = members(headers, ACCEPT_ENCODING).filter_map(|Member { range, weight, .. }| {
        let is_named = range.eq_ignore_ascii_case(name) || (name == "gzip" && range.eq_ignore_ascii_case("x-gzip"));
        (is_named || range == "*").then_some((is_named, weight))
    });
    match fits.max() {
        Some((_, weight)) => 2 * weight,
        None => u16::from(name == "identity" || !headers.contains_key(ACCEPT_ENCODING)),
    }
}

/// Whether `Accept-Encoding` allows content without a coding. It takes a weight to forbid that, and few clients send one.
#[cfg(feature = "compression")]
#[inline]
pub(crate) fn allows_identity(headers: &HeaderMap) -> bool {
    let mut fields = headers.get_all(http::header::ACCEPT_ENCODING).into_iter();
    fields.all(|field| !field.as_bytes().contains(&b';')) || coding(headers, "identity") > 0
}

/// Whether `Accept` asks for this very type, and not just for a range that holds it.
#[cfg(feature = "files")]
pub(crate) fn names_media_type(headers: &HeaderMap, name: &str) -> bool {
    members(headers, ACCEPT).any(|member| member.weight > 0 && member.range.eq_ignore_ascii_case(name))
}

/// The first offer of the highest rank.
fn best<Rank: Ord + Copy>(offers: &[String], rank: impl Fn(&str) -> Option<Rank>) -> Option<&str> {
    let ranked = offers.iter().rev().filter_map(|offer| Some((offer.as_str(), rank(offer)?)));
    ranked.max_by_key(|&(_, rank)| rank).map(|(offer, _)| offer)
}

/// The members of all the fields of that name. A weight that is no number counts as 1.
fn members(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = Member<'_>> {
    let fields = headers.get_all(name).into_iter().filter_map(|field| str::from_utf8(field.as_bytes()).ok());
    fields.flat_map(|field| split_outside_quotes(field, ',')).map(|member| {
        let (range, parameters) = member.split_once(';').unwrap_or((member, ""));
        let q = parameter(parameters, "q").and_then(|q| q.parse::<f32>().ok()).filter(|q| q.is_finite()).unwrap_or(1.0);
        let weight = if q > 0.0 { (q * 1000.0).round().clamp(1.0, 1000.0) as u16 } else { 0 };
        Member { range: range.trim_ascii(), parameters, weight }
    })
}
