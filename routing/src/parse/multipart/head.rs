//! The headers of one part.

use super::Fault;
use crate::message::charset::{self, windows_1252};
use crate::message::media_type::MediaType;
use percent_encoding::percent_decode_str;

const MOST_HEADERS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct PartHead {
    pub(crate) name: String,
    /// An empty one counts as none: that is how a browser sends a file input in which nothing was chosen.
    pub(crate) file_name: Option<String>,
    /// A well-formed media type with its parameters, without control characters.
    pub(crate) content_type: String,
}

fn malformed(reason: impl Into<String>) -> Fault {
    Fault::Malformed(reason.into())
}

impl PartHead {
    /// Reads what follows a boundary, up to and with the empty line. The reasons of faults follow the words "part 1".
    pub(super) fn parse(block: &[u8]) -> Result<Self, Fault> {
        // A browser sends names in the charset of its page.
        let block =
            String::from_utf8(block.to_vec()).unwrap_or_else(|_| block.iter().copied().map(windows_1252).collect());
        let (padding, lines) = block.split_once("\r\n").unwrap_or_default();
        if padding.contains(|c| c != ' ' && c != '\t') {
            return Err(malformed("has text on the line of its boundary"));
        }
        let unfolded = lines.replace("\r\n ", " ").replace("\r\n\t", " ");
        let (mut disposition, mut content_type, mut coding) = (None, None, None);
        for (count, line) in unfolded.split("\r\n").take_while(|line| !line.is_empty()).enumerate() {
            if count == MOST_HEADERS {
                return Err(Fault::TooLarge(format!("has more than {MOST_HEADERS} headers")));
            }
            let header = line.split_once(':').filter(|_| !line.contains(['\r', '\0']));
            let (name, value) = header.ok_or_else(|| malformed("has a line among its headers that is no header"))?;
            let known = [
                ("Content-Disposition", &mut disposition),
                ("Content-Type", &mut content_type),
                ("Content-Transfer-Encoding", &mut coding),
            ];
            assign(known, name.trim_ascii_end(), value.trim_ascii())?;
        }
        if let Some(coding) = coding.filter(|&coding| !["binary", "8bit", "7bit"].iter().any(|raw| same(raw, coding))) {
            return Err(malformed(format!("has the Content-Transfer-Encoding {coding:?}; send its bytes as they are")));
        }
        let content_type = content_type.filter(|text| MediaType::parse(text).is_some()).unwrap_or("text/plain");
        let (name, file_name) = names(disposition.ok_or_else(|| malformed("has no Content-Disposition"))?)?;
        Ok(Self { name, file_name, content_type: content_type.replace(char::is_control, " ") })
    }
}

fn same(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b)
}

/// Puts `value` in the place for `name`, if there is one. A repeat is refused, since a proxy may have read the other.
fn assign<T>(places: [(&str, &mut Option<T>); 3], name: &str, value: T) -> Result<(), Fault> {
    let Some((known, place)) = places.into_iter().find(|(known, _)| same(known, name)) else { return Ok(()) };
    place.replace(value).map_or(Ok(()), |_| Err(malformed(format!("has `{known}` twice"))))
}

/// The field's name and the file's name in a `Content-Disposition`.
fn names(disposition: &str) -> Result<(String, Option<String>), Fault> {
    let (kind, mut rest) = disposition.split_once(';').unwrap_or((disposition, ""));
    if !same(kind.trim_ascii(), "form-data") {
        return Err(malformed("has a Content-Disposition that is not `form-data`"));
    }
    let (mut name, mut plain, mut extended) = (None, None, None);
    while let Some(at) = rest.find(['=', ';']) {
        let (key, has_value) = (rest[..at].trim_ascii(), rest[at..].starts_with('='));
        rest = &rest[at + 1..];
        if has_value {
            let value =
                take_value(&mut rest).ok_or_else(|| malformed("has a stray quote in its Content-Disposition"))?;
            assign([("name", &mut name), ("filename", &mut plain), ("filename*", &mut extended)], key, value)?;
        }
    }
    let name = name.ok_or_else(|| malformed("has no `name` in its Content-Disposition"))?;
    let file_name = match (extended.as_deref().map(decode_extended), plain) {
        (Some(None), None) => return Err(malformed("has a `filename*` that cannot be decoded")),
        (extended, plain) => extended.flatten().or_else(|| plain.as_deref().map(unescape)),
    };
    Ok((unescape(&name), file_name.filter(|name| !name.is_empty())))
}

/// Consumes a parameter's value and the `;` after it.
///
/// Browsers send a backslash as it is, even last, while older clients write `\"` and `\\`. So `\"` is an escape
/// unless only the end or another parameter follows it, and `\\` is one only beside such an escape.
fn take_value(rest: &mut &str) -> Option<String> {
    let Some(quoted) = rest.trim_ascii_start().strip_prefix('"') else {
        let value;
        (value, *rest) = rest.split_once(';').unwrap_or((rest, ""));
        return Some(value.trim_ascii().to_owned());
    };
    let (end, _) =
        quoted.match_indices('"').find(|&(at, _)| !quoted[..at].ends_with('\\') || ends_value(&quoted[at + 1..]))?;
    let (value, after) = (&quoted[..end], quoted[end + 1..].trim_ascii_start());
    *rest = if after.is_empty() { after } else { after.strip_prefix(';')? };
    let pieces = value.split(r"\\").map(|piece| piece.replace("\\\"", "\""));
    Some(if value.contains('"') { pieces.collect::<Vec<_>>().join("\\") } else { value.to_owned() })
}

/// Whether `after` is nothing, or starts with another parameter.
fn ends_value(after: &str) -> bool {
    let Some(next) = after.trim_ascii_start().strip_prefix(';').map(str::trim_ascii_start) else {
        return after.is_empty();
    };
    next.is_empty()
        || next.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "*-_".contains(c)).starts_with('=')
}

/// Undoes the only three escapes that HTML has browsers make.
fn unescape(name: &str) -> String {
    name.replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n")
}

/// Reads a value such as `UTF-8'pl'%C5%BC.png`, of RFC 8187.
fn decode_extended(value: &str) -> Option<String> {
    let (label, rest) = value.split_once('\'')?;
    let bytes: Vec<u8> = percent_decode_str(rest.split_once('\'')?.1).collect();
    charset::decode(&bytes, Some(label)).ok().map(Into::into)
}
