//! Media types as clients write them: in any case, with parameters, quoted or not.

use super::fields::is_token;
use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue};

/// A media type or range, such as `Application/JSON; charset="UTF-8"`, read in place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MediaType<'text> {
    main: &'text str,
    sub: &'text str,
    parameters: &'text str,
}

impl<'text> MediaType<'text> {
    /// Gives `None` unless `text` starts with `type/subtype`.
    pub(crate) fn parse(text: &'text str) -> Option<Self> {
        let (essence, parameters) = text.split_once(';').unwrap_or((text, ""));
        let (main, sub) = essence.trim_ascii().split_once('/')?;
        (is_token(main) && is_token(sub)).then_some(Self { main, sub, parameters })
    }

    /// Reads a media type that a route names.
    #[track_caller]
    pub(crate) fn expect(text: &'text str) -> Self {
        let Some(media_type) = Self::parse(text) else { panic!("{text:?} is not a media type such as \"text/plain\"") };
        media_type
    }

    /// Whether this is written in `format`: it is that type, or has its subtype as a suffix, as
    /// `application/problem+json` has for `application/json`.
    pub(crate) fn is_written_in(self, format: MediaType<'_>) -> bool {
        format.covers(self) || self.sub.rsplit_once('+').is_some_and(|(_, suffix)| same(suffix, format.sub))
    }

    /// Whether this range, such as `text/*`, includes `other`. Parameters play no part.
    pub(crate) fn covers(self, other: MediaType<'_>) -> bool {
        (self.main == "*" || same(self.main, other.main)) && (self.sub == "*" || same(self.sub, other.sub))
    }

    /// How many of the two halves are not `*`.
    pub(crate) fn specificity(self) -> usize {
        usize::from(self.main != "*") + usize::from(self.sub != "*")
    }

    /// The `charset` parameter, in the client's case and without quotes.
    pub(crate) fn charset(self) -> Option<&'text str> {
        parameter(self.parameters, "charset")
    }
}

/// The `Content-Type` of a message.
pub(crate) enum Sent<'text> {
    /// It is spelled just as expected, and names no charset but UTF-8.
    Plainly,
    /// Anything else, or `None` if it is absent or unreadable.
    Other(Option<MediaType<'text>>),
}

impl<'text> Sent<'text> {
    #[inline]
    pub(crate) fn of(headers: &'text HeaderMap, expected: &str) -> Self {
        let Some(sent) = headers.get(CONTENT_TYPE).map(HeaderValue::as_bytes) else { return Self::Other(None) };
        match sent.strip_prefix(expected.as_bytes()) {
            Some(b"" | b"; charset=utf-8" | b"; charset=UTF-8" | b";charset=utf-8" | b";charset=UTF-8") => {
                Self::Plainly
            }
            _ => Self::Other(str::from_utf8(sent).ok().and_then(MediaType::parse)),
        }
    }
}

/// The first value of that name among `a=1; b="2"`, without its quotes.
pub(crate) fn parameter<'text>(parameters: &'text str, name: &str) -> Option<&'text str> {
    let mut pairs = split_outside_quotes(parameters, ';').filter_map(|pair| pair.split_once('='));
    let value = pairs.find(|(key, _)| same(key.trim_ascii(), name))?.1.trim_ascii();
    Some(value.strip_prefix('"').and_then(|value| value.strip_suffix('"')).unwrap_or(value))
}

/// Splits a header's value at each `separator` that is not inside a quoted string.
pub(crate) fn split_outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut quoted, mut escaped) = (false, false);
    text.split(move |c| {
        let literal = std::mem::take(&mut escaped);
        escaped = quoted && !literal && c == '\\';
        quoted ^= !literal && c == '"';
        !quoted && c == separator
    })
}

fn same(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b)
}

#[cfg(test)]
mod tests {
    use super::MediaType;

    #[test]
    fn case_spaces_and_parameters_do_not_change_the_type() {
        let cases = [
            ("text/plain", None),
            (" Text/PLAIN ; Charset=UTF-8", Some("UTF-8")),
            ("text/plain;;charset=\"latin1\";", Some("latin1")),
            (r#"text/plain; a="x\";charset=no"; charset=yes"#, Some("yes")),
        ];
        for (text, charset) in cases {
            let media_type = MediaType::parse(text).expect(text);
            assert!(MediaType::expect("text/plain").covers(media_type), "{text}");
            assert_eq!(media_type.charset(), charset, "{text}");
        }
        for text in ["", "text", "text/", "/plain", "text/plain, text/html", "a/b/c"] {
            assert!(MediaType::parse(text).is_none(), "{text}");
        }
    }
}
