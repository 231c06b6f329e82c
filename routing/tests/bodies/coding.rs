use crate::common::{chunked, drain};
use crate::property::for_all;
use flate2::Compression;
use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};
use pathrail::bytes::Bytes;
use pathrail::prelude::*;
use pathrail::rejection::UnsupportedRequestEncoding;
use pathrail::testkit::{Checked, TestRequest};
use std::io::Read;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

fn all(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    all(GzEncoder::new(plain, Compression::default()))
}

/// Each way to compress `plain`, with its `Content-Encoding`.
fn encodings(plain: &[u8], level: u32) -> [(&'static str, Vec<u8>); 3] {
    let level = Compression::new(level);
    [
        ("gzip", all(flate2::GzBuilder::new().filename("a.txt").comment("hi").extra(*b"ab\0\0").read(plain, level))),
        ("deflate", all(ZlibEncoder::new(plain, level))),
        ("deflate", all(DeflateEncoder::new(plain, level))),
    ]
}

fn request(coding: &str, body: impl Into<Body>) -> TestRequest {
    testkit::post("/").header("content-encoding", coding).body(body)
}

fn echo() -> Route {
    body_bytes().handle(|bytes: &Bytes| bytes.clone())
}

fn readers() -> [Route; 2] {
    [echo(), body_stream().handle(drain)]
}

#[test]
fn any_content_survives_any_coding_in_pieces_of_any_size() {
    let routes = readers().map(|reader| decode_request().to(reader));
    for (length, alphabet, level) in
        [(0, 1, 6), (1, 1, 0), (300, 4, 9), (70_000, 255, 0), (70_000, 8, 1), (200_000, 1, 6)]
    {
        for_all(1, length + 32, |source| {
            let plain: Vec<u8> = (0..length).map(|_| source.byte() % alphabet).collect();
            for (coding, encoded) in encodings(&plain, level) {
                for size in [1, 2 + source.below(4998), usize::MAX] {
                    let checked = request(coding, chunked(&encoded, size)).run(&routes[source.below(2)]);
                    assert!(checked.bytes() == plain, "{coding}, {length} bytes by {size}: {}", checked.status());
                }
            }
        });
    }
}

#[test]
fn gzip_has_several_names_and_may_have_several_members() {
    let route = decode_request_with(Coding::Gzip).to(echo());
    let members = [gzip(b"one "), gzip(b""), gzip(b"two")].concat();
    for coding in ["gzip", "GZip", "x-gzip", "identity, gzip", " gzip ,"] {
        for size in [1, 1000] {
            assert_eq!(request(coding, chunked(&members, size)).run(&route).text(), "one two", "{coding}");
        }
    }
}

#[test]
fn other_codings_are_rejected_unless_the_body_is_empty() {
    let route = decode_request().to(echo());
    let supported = ["gzip", "deflate", "identity"].map(|name| UnsupportedRequestEncoding::new(name).into());
    for coding in ["br", "gzip, gzip", "gzipped"] {
        assert_eq!(request(coding, "abc").run(&route).rejections(), supported, "{coding}");
        assert_eq!(request(coding, "").run(&route).status(), 200);
    }
    assert_eq!(request("gzip", chunked("", 1)).run(&route).status(), 200);

    let either = (decode_request_with(Coding::Deflate) | decode_request_with(Coding::Gzip)).to(not_found());
    assert_eq!(request("gzip", gzip(b"a")).run(&either).rejections(), []);
}

#[test]
fn only_the_inner_route_sees_the_decoded_request() {
    let describe = || {
        (extract(|cx| cx.headers().len()) & body_bytes())
            .handle(|headers: usize, body: &Bytes| format!("{headers} {}", body.len()))
    };
    let encoded = gzip(b"abc");
    let send = |route: Route| {
        request("gzip", chunked(&encoded, 3)).header("content-length", encoded.len().to_string()).run(&route)
    };
    assert_eq!(send(decode_request().to(describe())).text(), "0 3");

    let tried = || (decode_request() & body_text()).to(not_found());
    assert_eq!(send(concat([tried(), describe()])).text(), format!("2 {}", encoded.len()));
    assert_eq!(send(concat([tried(), decode_request().to(describe())])).text(), "0 3");
}

#[test]
fn cut_or_padded_data_is_a_400_that_names_the_coding() {
    for route in readers().map(|reader| decode_request().to(reader)) {
        for (coding, encoded) in encodings(b"hello, hello, hello", 6) {
            let cut = (1..encoded.len()).map(|length| encoded[..length].to_vec());
            for broken in cut.chain([[&encoded[..], b"junk"].concat(), b"\xff\xff plain text".to_vec()]) {
                let checked = request(coding, chunked(&broken, 2)).run(&route);
                assert_eq!(checked.status(), 400, "{coding} {broken:?}");
                assert!(checked.text().contains(&format!("not valid {coding}")), "{}", checked.text());
            }
        }
    }
}

#[test]
fn the_limit_holds_before_and_after_decoding() {
    let (small, growing) = (gzip(b"a"), gzip(&[0; 1000]));
    let size = small.len() as u64;
    for (body, limit, status) in
        [(&small, size, 200), (&small, size - 1, 413), (&growing, 1000, 200), (&growing, 999, 413)]
    {
        for reader in readers() {
            let route = (with_size_limit(0) & decode_request() & with_size_limit(limit)).to(reader);
            assert_eq!(request("gzip", chunked(body, 5)).run(&route).status(), status, "{limit}");
        }
    }
}

/// The result, and how often the route gave up its thread on the way.
fn turns(request: TestRequest, route: &Route) -> (Checked, usize) {
    let mut run = pin!(request.run_async(route));
    let mut polls = (0..).map(|turn| (run.as_mut().poll(&mut Context::from_waker(Waker::noop())), turn));
    polls.find_map(|(poll, turn)| if let Poll::Ready(checked) = poll { Some((checked, turn)) } else { None }).unwrap()
}

#[test]
fn a_bomb_is_refused_at_the_limit_in_short_turns_and_bounded_memory() {
    let four_gib = gzip(&[0; 1 << 20]).repeat(4096);
    let route = decode_request().to(echo());
    let memory = allocation_counter::measure(|| {
        let (checked, turns) = turns(request("gzip", four_gib), &route);
        assert_eq!(checked.status(), 413);
        assert!((100..200).contains(&turns), "{turns} turns");
    });
    assert!(memory.bytes_max < 32 << 20, "{memory:?}");
}

#[test]
fn input_that_yields_nothing_is_read_in_short_turns_too() {
    let (checked, turns) = turns(request("gzip", gzip(b"").repeat(2000)), &decode_request().to(echo()));
    assert_eq!(checked.status(), 200);
    assert!(turns >= 9, "{turns} turns");
}
