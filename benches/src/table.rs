//! Route tables: one `METHOD<TAB>template<TAB>sample path` a line.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use http::{Method, Uri};
use percent_encoding::percent_decode_str;

use crate::cli::Result;

/// What lies between two slashes of a template.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Segment {
    /// This text. It is empty after a trailing slash.
    Literal(String),
    /// Any text but the empty one.
    Capture,
}

/// One route, and a path that reaches it.
#[derive(Clone, Debug)]
pub struct Row {
    /// The line of the file, from 1.
    pub line: usize,
    /// The route's method.
    pub method: Method,
    /// The template as written.
    pub template: String,
    /// The template's segments.
    pub segments: Vec<Segment>,
    /// The raw sample path.
    pub sample: String,
}

/// The rows of a table in order. There is at least one.
#[derive(Clone, Debug)]
pub struct Table {
    rows: Vec<Row>,
}

impl Row {
    fn parse(line: usize, text: &str) -> Result<Self> {
        let fields: Vec<&str> = text.split('\t').collect();
        let [method, template, sample] = fields[..] else {
            return Err(format!("expected 3 tab-separated fields (method, template, sample), found {}", fields.len()));
        };
        let row = Self {
            line,
            method: (method.parse()).map_err(|_| format!("`{method}` is not an HTTP method"))?,
            template: template.to_owned(),
            segments: parse_template(template)?,
            sample: sample.to_owned(),
        };
        check_sample(sample)?;
        if !row.fits(sample) {
            return Err(format!("sample `{sample}` does not fit `{template}`"));
        }
        Ok(row)
    }

    /// Whether the template matches a raw path.
    pub fn fits(&self, path: &str) -> bool {
        let mut parts = path.split('/').skip(1);
        let all_fit = self.segments.iter().all(|segment| {
            parts.next().is_some_and(|part| match segment {
                Segment::Literal(text) => part == text || percent_decode_str(part).eq(percent_decode_str(text)),
                Segment::Capture => !part.is_empty(),
            })
        });
        all_fit && parts.next().is_none()
    }

    /// The sample's captures as they stand in the path.
    pub fn captures(&self) -> impl Iterator<Item = &str> {
        (self.segments.iter().zip(self.sample.split('/').skip(1)))
            .filter_map(|(segment, part)| (*segment == Segment::Capture).then_some(part))
    }

    /// The template with `open` and `close` around each capture's name.
    ///
    /// Captures are named after their position, because some routers refuse two names for one
    /// position. Short names also spare those that copy them.
    pub fn template_with(&self, open: char, close: char) -> String {
        (self.segments.iter().enumerate())
            .map(|(position, segment)| match segment {
                Segment::Literal(text) => format!("/{text}"),
                Segment::Capture => format!("/{open}p{position}{close}"),
            })
            .collect()
    }

    /// Checks the line and captures that a router found for the sample.
    pub fn verify(&self, found: Option<(usize, Vec<String>)>, expected: &[String]) -> Result<()> {
        let problem = match found {
            None => "matches no row".to_owned(),
            Some((line, _)) if line != self.line => format!("goes to the row on line {line}"),
            Some((_, captures)) if captures != expected => {
                format!("gives the captures {captures:?}, not {expected:?}")
            }
            Some(_) => return Ok(()),
        };
        Err(self.error(format_args!("`{}` {problem}", self.sample)))
    }

    /// Prefixes a message with this row's line and route.
    pub fn error(&self, message: impl fmt::Display) -> String {
        let (line, method, template) = (self.line, &self.method, &self.template);
        format!("line {line} ({method} {template}): {message}")
    }
}

impl Table {
    /// Reads a table from a file. An error names the file and the line.
    pub fn load(file: impl AsRef<Path>) -> Result<Self> {
        let name = file.as_ref().display();
        let bytes = std::fs::read(&file).map_err(|error| format!("cannot read {name}: {error}"))?;
        Self::parse(&bytes).map_err(|error| format!("{name}: {error}"))
    }

    /// GitHub's REST API, 1,188 rows.
    pub fn github() -> Self {
        Self::parse(include_bytes!("../../data/route-tables/github.tsv")).expect("a valid table")
    }

    /// A small service, 20 rows.
    pub fn small() -> Self {
        Self::parse(include_bytes!("../../data/route-tables/small.tsv")).expect("a valid table")
    }

    /// Parses a table, skipping a byte-order mark, carriage returns and blank lines.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let mut rows = Vec::new();
        for (line, text) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
            let text = str::from_utf8(text).map_err(|_| format!("line {line}: not UTF-8"))?;
            if !text.trim().is_empty() {
                let row = Row::parse(line, text.trim_end_matches('\r'));
                rows.push(row.map_err(|error| format!("line {line}: {error}"))?);
            }
        }
        Self::new(rows).ok_or_else(|| "the table has no rows".to_owned())
    }

    /// A table of these rows, unless there are none.
    pub fn new(rows: Vec<Row>) -> Option<Self> {
        (!rows.is_empty()).then_some(Self { rows })
    }

    /// The rows in order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The first row and every `step`th after it.
    pub fn every(&self, step: usize) -> Self {
        let rows = self.rows.iter().step_by(step).cloned().collect();
        Self { rows }
    }
}

/// Writes the table in its file format.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.rows.iter()).try_for_each(|row| writeln!(f, "{}\t{}\t{}", row.method, row.template, row.sample))
    }
}

/// Resolves percent-escapes, independently of pathrail.
pub fn decode(raw: &str) -> Cow<'_, str> {
    percent_decode_str(raw).decode_utf8_lossy()
}

fn parse_template(template: &str) -> Result<Vec<Segment>> {
    let rest = (template.strip_prefix('/')).ok_or_else(|| format!("template `{template}` does not start with `/`"))?;
    let is_plain = |text: &str| !text.contains(['{', '}']);
    let segment = |part: &str| match part.strip_prefix('{').and_then(|s| s.strip_suffix('}')) {
        Some(name) if is_plain(name) && !name.is_empty() && !name.starts_with('*') => Ok(Segment::Capture),
        None if is_plain(part) => Ok(Segment::Literal(part.to_owned())),
        _ => Err(format!("`{part}` in template `{template}` is neither plain text nor one `{{name}}`")),
    };
    rest.split('/').map(segment).collect()
}

fn check_sample(sample: &str) -> Result<()> {
    let is_escape =
        |after: &str| (after.as_bytes().get(..2)).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
    let problem = if !sample.starts_with('/') {
        "does not start with `/`".to_owned()
    } else if sample.contains(['?', '#']) {
        "has a query or a fragment".to_owned()
    } else if !sample.split('%').skip(1).all(is_escape) {
        "has a `%` without two hex digits".to_owned()
    } else if let Err(error) = sample.parse::<Uri>() {
        format!("is not a request path: {error}")
    } else {
        return Ok(());
    };
    Err(format!("sample `{sample}` {problem}"))
}
