//! From the name that a client gave a file to one that can be used on disk.

/// What file systems allow for one name.
const MOST_BYTES: usize = 255;
const LONGEST_EXTENSION: usize = 16;

/// One ordinary, visible path component on Unix and Windows alike.
pub(crate) fn safe(name: &str) -> String {
    let last = name.rsplit(['/', '\\']).find(|component| !component.is_empty()).unwrap_or_default();
    let is_dropped = |c: char| c == '.' || c.is_whitespace();
    let trimmed = last.trim_start_matches(|c| is_dropped(c) || c == '-').trim_end_matches(is_dropped);
    let mut safe = trimmed.replace(is_unfit, "_");
    if safe.len() >= MOST_BYTES {
        // That leaves a byte for the mark in front of a device's name.
        let extension = safe.rfind('.').map_or(0, |dot| safe.len() - dot);
        let extension = if extension <= LONGEST_EXTENSION { extension } else { 0 };
        let stem = safe[..safe.floor_char_boundary(MOST_BYTES - 1 - extension)].trim_end_matches(is_dropped);
        safe = [stem, &safe[safe.len() - extension..]].concat();
    }
    match safe.split('.').next().unwrap_or_default().trim_end() {
        "" => "unnamed".to_owned(),
        stem if is_device(stem) => format!("_{safe}"),
        _ => safe,
    }
}

/// Controls, what Windows forbids, and the marks that reorder text and so can disguise an extension.
fn is_unfit(c: char) -> bool {
    c.is_control()
        || matches!(c, '<' | '>' | ':' | '"' | '|' | '?' | '*' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether Windows opens a device for this name, whatever its extension.
fn is_device(stem: &str) -> bool {
    let stem = stem.to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or_else(|| stem.strip_prefix("LPT"));
    matches!(&*stem, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || port.is_some_and(|number| number.parse::<char>().is_ok_and(char::is_numeric))
}
