//! Requests made to cost the server as much as possible, and a route that looks at all of each.

use std::collections::HashMap;
use std::io::Write;

use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use pathrail::prelude::*;

pub fn route() -> Route {
    let length = |text: &str| text.len().to_string();
    concat([
        path("one" / segment()).handle(length),
        path("all" / segment().repeat(1..=usize::MAX, slash()))
            .handle(|segments: Vec<&str>| segments.len().to_string()),
        (path("pairs") & parameter_seq()).handle(|pairs: Vec<(&str, &str)>| pairs.len().to_string()),
        (path("repeated") & repeated_parameter_as::<u8>("a")).handle(|all: Vec<u8>| all.len().to_string()),
        (path("map") & parameters::<HashMap<String, String>>()).handle(|all: HashMap<_, _>| all.len().to_string()),
        (path("gzip") & decode_request() & body_bytes()).handle(|body: &Bytes| body.len().to_string()),
        (path("json") & json::<serde_json::Value>()).handle(|_: serde_json::Value| "parsed"),
        (path(remaining()) & request_entity_empty()).handle(|rest: &str| format!("{} left", rest.len())),
    ])
}

/// A request, and what it gets where a target may be as long as hyper allows.
pub struct Hostile {
    pub name: &'static str,
    pub target: String,
    pub headers: &'static [(&'static str, &'static str)],
    pub body: Vec<u8>,
    pub status: u16,
    /// Words that the response must contain.
    pub words: String,
}

impl Hostile {
    fn target(name: &'static str, target: String, words: impl ToString) -> Self {
        Self { name, target, headers: &[], body: Vec::new(), status: 200, words: words.to_string() }
    }

    fn gzip(name: &'static str, body: Vec<u8>, status: u16, words: impl ToString) -> Self {
        let headers = &[("content-encoding", "gzip")];
        Self { headers, body, status, ..Self::target(name, "/gzip".to_owned(), words) }
    }

    fn json(name: &'static str, body: String, status: u16, words: &str) -> Self {
        let headers = &[("content-type", "application/json")];
        Self { headers, body: body.into(), status, ..Self::target(name, "/json".to_owned(), words) }
    }

    pub fn http1(&self) -> Vec<u8> {
        let Self { target, body, .. } = self;
        let headers: String = self.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head = format!("POST {target} HTTP/1.1\r\nhost: stress\r\n{headers}content-length: {}\r\n\r\n", body.len());
        [head.as_bytes(), body].concat()
    }
}

/// Every request, at `tenths` tenths of its full size.
pub fn requests(tenths: usize) -> Vec<Hostile> {
    let n = 1000 * tenths;
    let distinct: String = (0..n).map(|key| format!("{key:04}=&")).collect();
    let zeros = gzipped_zeros(n * 100);
    let nested = format!("{}{}", "[".repeat(100), "]".repeat(100));
    vec![
        Hostile::target("a 60 KB segment", format!("/one/{}", "a".repeat(6 * n)), 6 * n),
        Hostile::target("30,000 segments", format!("/all{}", "/a".repeat(3 * n)), 3 * n),
        Hostile::target("60,000 slashes", "/".repeat(6 * n), format!("{} left", 6 * n - 1)),
        Hostile::target("20,000 escapes", format!("/one/{}", "%41".repeat(2 * n)), 2 * n),
        Hostile::target("20,000 dot segments", "/..".repeat(2 * n), "0 left"),
        Hostile::target("8,000 escaped dot segments", "/%2e%2E".repeat(n * 8 / 10), "0 left"),
        Hostile::target(
            "12,000 segments, then as many dots",
            "/a".repeat(n * 12 / 10) + &"/..".repeat(n * 12 / 10),
            "0 left",
        ),
        Hostile::target("10,000 query pairs", format!("/pairs?{}", "a=%31&".repeat(n)), n),
        Hostile::target("10,000 values of one parameter", format!("/repeated?{}", "a=1&".repeat(n)), n),
        Hostile::target("10,000 query names, through serde", format!("/map?{distinct}"), n),
        Hostile::gzip("gzip of 8 MB of zeros", zeros.repeat(8), 200, n * 800),
        Hostile::gzip("a gzip bomb of 4 GB", zeros.repeat(4000), 413, "8388608"),
        Hostile::gzip("10,000 empty gzip members", gzipped_zeros(0).repeat(n), 200, 0),
        Hostile::json("JSON nested 1,000,000 deep", "[".repeat(100 * n), 400, "recursion limit"),
        Hostile::json(
            "1,000 JSON arrays nested 100 deep",
            format!("[{}0]", (nested + ",").repeat(n / 10)),
            200,
            "parsed",
        ),
    ]
}

/// One gzip member. Members may follow each other, so repeating it makes a bomb cheaply.
pub fn gzipped_zeros(count: usize) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&vec![0; count]).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
}
