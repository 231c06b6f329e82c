//! Seeded route tables in shapes that the two recorded ones lack.

use std::collections::HashSet;
use std::str::FromStr;

use fastrand::Rng;
use http::Method;

use crate::table::{Row, Segment, Table};

const NOUNS: [&str; 40] = [
    "accounts",
    "alerts",
    "audits",
    "backups",
    "billing",
    "buckets",
    "builds",
    "carts",
    "channels",
    "clusters",
    "comments",
    "contacts",
    "devices",
    "domains",
    "events",
    "exports",
    "files",
    "groups",
    "hooks",
    "images",
    "invoices",
    "jobs",
    "keys",
    "labels",
    "logs",
    "members",
    "messages",
    "networks",
    "orders",
    "payments",
    "policies",
    "projects",
    "queues",
    "reports",
    "roles",
    "settings",
    "subscriptions",
    "tags",
    "teams",
    "volumes",
];

/// This many routes start from nothing, so that no first segment takes over the table.
const ROOTS: usize = 16;

/// The kind of table to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A REST API with paths of 2 to 7 segments.
    Api,
    /// Paths of 9 to 16 segments, many of them over 128 bytes.
    LongPaths,
    /// An API whose paths all start with the same 8 segments.
    SharedPrefix,
    /// Literal segments of equal length that differ only in four bytes in the middle.
    SimilarSegments,
}

impl Shape {
    /// Every shape, with its name on the command line.
    pub const ALL: [(&str, Self); 4] = [
        ("api", Self::Api),
        ("long-paths", Self::LongPaths),
        ("shared-prefix", Self::SharedPrefix),
        ("similar-segments", Self::SimilarSegments),
    ];

    fn depth(self, random: &mut Rng) -> usize {
        random.usize(match self {
            Self::Api | Self::SharedPrefix => 2..=7,
            Self::LongPaths => 9..=16,
            Self::SimilarSegments => 2..=4,
        })
    }

    fn prefix(self) -> &'static str {
        match self {
            Self::SharedPrefix => "/enterprise-gateway/public/api/v2/regions/europe-west/resource-manager/services",
            _ => "",
        }
    }

    fn literal(self, random: &mut Rng) -> String {
        let mut noun = || NOUNS[random.usize(..NOUNS.len())];
        let (first, second) = (noun(), noun());
        match self {
            Self::SimilarSegments => {
                let middle: String = (0..4).map(|_| random.char('a'..='f')).collect();
                format!("organisation-wide-{middle}-configuration-items")
            }
            _ if random.u8(..3) == 0 => format!("{first}-{second}"),
            _ => first.to_owned(),
        }
    }
}

impl FromStr for Shape {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = Self::ALL.into_iter().find(|(name, _)| *name == text);
        (known.map(|(_, shape)| shape)).ok_or_else(|| format!("expected one of {:?}", Self::ALL.map(|(name, _)| name)))
    }
}

/// A table of `rows` distinct routes (at least one). The same arguments give the same table.
///
/// Each route keeps a random part of an earlier one and goes on from there, so the routes form a
/// tree with a few wide nodes and many narrow ones, as real APIs do. Literals and captures stand
/// side by side.
pub fn generate(shape: Shape, rows: usize, seed: u64) -> Table {
    let methods = [Method::GET, Method::GET, Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];
    let mut random = Rng::with_seed(seed);
    let mut routes: Vec<(Vec<Segment>, Method)> = Vec::new();
    let mut seen = HashSet::new();
    while routes.len() < rows.max(1) {
        let earlier = random.choice(&routes).filter(|_| routes.len() >= ROOTS).map(|(segments, _)| &segments[..]);
        let segments = branch_off(earlier.unwrap_or_default(), shape, &mut random);
        let route = (segments, methods[random.usize(..methods.len())].clone());
        if seen.insert(route.clone()) {
            routes.push(route);
        }
    }
    // Literals sort before captures, and no value is a literal, so no row shadows a later one.
    routes.sort_by(|(left, _), (right, _)| left.cmp(right));

    let mut row = |(line, (segments, method)): (usize, (Vec<Segment>, Method))| {
        let prefix = (shape.prefix().split('/').skip(1)).map(|text| Segment::Literal(text.into()));
        let segments: Vec<Segment> = prefix.chain(segments).collect();
        let sample = (segments.iter())
            .map(|segment| match segment {
                Segment::Literal(text) => format!("/{text}"),
                Segment::Capture => format!("/{}", value(&mut random)),
            })
            .collect();
        let mut row = Row { line, method, template: String::new(), segments, sample };
        row.template = row.template_with('{', '}');
        row
    };
    Table::new((1..).zip(routes).map(&mut row).collect()).expect("there is at least one route")
}

/// The rows of `table`, again and again under `/v0`, `/v1` and so on, up to this many.
pub fn repeated(table: &Table, rows: usize) -> Table {
    let copies = (0..).flat_map(|copy| table.rows().iter().map(move |row| (format!("v{copy}"), row)));
    let row = |(line, (version, row)): (usize, (String, &Row))| Row {
        line,
        method: row.method.clone(),
        template: format!("/{version}{}", row.template),
        sample: format!("/{version}{}", row.sample),
        segments: [Segment::Literal(version)].into_iter().chain(row.segments.iter().cloned()).collect(),
    };
    Table::new((1..=rows.max(1)).zip(copies).map(row).collect()).expect("there is at least one route")
}

fn branch_off(earlier: &[Segment], shape: Shape, random: &mut Rng) -> Vec<Segment> {
    if !earlier.is_empty() && random.u8(..3) == 0 {
        return earlier.to_vec();
    }
    let depth = shape.depth(random);
    let kept = random.usize(..depth).max(random.usize(..depth));
    let mut segments = earlier[..kept.min(earlier.len())].to_vec();
    while segments.len() < depth {
        let after_literal = matches!(segments.last(), Some(Segment::Literal(_)));
        segments.push(if after_literal && random.bool() {
            Segment::Capture
        } else {
            Segment::Literal(shape.literal(random))
        });
    }
    segments
}

/// A number, a name or a hexadecimal id. It has a digit, which no random literal has.
fn value(random: &mut Rng) -> String {
    match random.u8(..5) {
        0 | 1 => random.u32(1..10_000_000).to_string(),
        2 | 3 => {
            let name: String = (0..random.usize(3..12)).map(|_| random.lowercase()).collect();
            format!("{name}-{}", random.u8(..100))
        }
        _ => format!("{}{:031x}", random.u8(..10), random.u128(..) >> 4),
    }
}
