//! The page that lists a folder.

use super::entry::Entries;
use crate::message::validators::last_modified;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::fmt::{self, Write};

const NOT_IN_LINK: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The page for the folder `name`, whose path ends in `last_segment`. Its links are relative, so they work behind a proxy.
pub(super) fn page(name: &str, last_segment: &str, entries: &Entries) -> String {
    let mut page = String::new();
    write_page(&mut page, name, last_segment, entries).expect("a string takes any text");
    page
}

fn write_page(page: &mut String, name: &str, last_segment: &str, entries: &Entries) -> fmt::Result {
    let title = format!("Index of /{}", Escaped(&super::name::join(name, "")));
    let base = format!("./{}", Escaped(&super::name::join(last_segment, "")));
    writeln!(page, "<!doctype html>\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<h1>{title}</h1>\n<table>")?;
    writeln!(page, "<tr><th>Name</th><th>Modified</th><th>Bytes</th></tr>")?;
    if !name.is_empty() {
        writeln!(page, "<tr><td><a href=\"{base}../\">../</a></td><td></td><td></td></tr>")?;
    }
    let of_kind = |is_file| entries.by_name.iter().filter(move |(_, entry)| entry.length.is_some() == is_file);
    for (name, entry) in of_kind(false).chain(of_kind(true)) {
        let (slash, length) = entry.length.map_or(("/", String::new()), |length| ("", length.to_string()));
        let time = entry.modified.and_then(last_modified);
        let time = time.as_ref().and_then(|time| time.to_str().ok()).unwrap_or_default();
        let (link, text) = (utf8_percent_encode(name, NOT_IN_LINK), Escaped(name));
        write!(page, "<tr><td><a href=\"{base}{link}{slash}\">{text}{slash}</a></td>")?;
        writeln!(page, "<td>{time}</td><td>{length}</td></tr>")?;
    }
    writeln!(page, "</table>")?;
    if entries.is_cut_short {
        writeln!(page, "<p>Only {} of the entries are shown.</p>", Entries::MOST)?;
    }
    Ok(())
}

/// Text for an element or a quoted attribute. Characters that would hide or reorder others are replaced.
struct Escaped<'text>(&'text str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\0'..' ' | '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                f.write_char(char::REPLACEMENT_CHARACTER)
            }
            _ => f.write_char(c),
        })
    }
}
