//! A reply of 100 KB of JSON, in gzip. Both sides use the same library at level 6.

use std::io::Read;

use bytes::Bytes;
use pathrail::prelude::*;
use tower_http::compression::CompressionLayer;

use crate::Case;

const REQUEST: &[u8] = b"GET /report HTTP/1.1\r\nhost: bench\r\naccept-encoding: gzip, deflate, br, zstd\r\n\r\n";

/// Rows of JSON, cut off at `length` bytes.
pub fn rows(length: usize) -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    while text.len() < length {
        let (name, score) = (String::from_iter((0..8).map(|_| random.lowercase())), random.u32(..100_000));
        text += &format!(r#"{{"id":{},"name":"{name}","score":{score},"active":{}}},"#, text.len(), random.bool());
    }
    text.truncate(length);
    text
}

pub fn cases() -> Vec<Case> {
    let report = Bytes::from(rows(100_000));
    let reply = ([("content-type", "application/json")], report.clone());
    vec![Case {
        name: "gzip-100kb",
        pathrail: encode_response().to((path("report") & get()).complete(reply.clone())),
        axum: axum::Router::new().route("/report", axum::routing::get(reply)).layer(CompressionLayer::new()),
        exchange: Box::new(move |client, checks| {
            let answer = client.ask(REQUEST, checks)?;
            answer.require(answer.length < 33_000, "at most a third of the bytes")?;
            if checks {
                let mut plain = Vec::new();
                flate2::read::GzDecoder::new(&answer.body[..]).read_to_end(&mut plain)?;
                answer.require(plain == report && answer.header("content-encoding") == Some("gzip"), "the report")?;
            }
            Ok(())
        }),
    }]
}
