//! Which responses are coded, in what, and with which headers.

use crate::support::{Headers, ask, check_head, decoded, serve, text};
use pathrail::prelude::*;
use pathrail::rejection::UnacceptedResponseEncoding;

const GZIP: Headers<'_> = &[("accept-encoding", "gzip")];

/// The coding of the response, or its status if that is not 200.
fn outcome(directive: Directive, accepted: Option<&str>, length: usize) -> String {
    let headers: Vec<_> = accepted.iter().flat_map(|all| all.split('\n')).map(|one| ("accept-encoding", one)).collect();
    let answer = ask(&directive.complete(text(length)), "GET", "/", &headers);
    if answer.status() != 200 {
        return answer.status().as_str().to_owned();
    }
    assert_eq!((decoded(&answer), answer.header("vary")), (text(length).into(), Some("accept-encoding")));
    answer.header("content-encoding").unwrap_or("plain").to_owned()
}

#[test]
fn the_highest_weight_wins_and_the_servers_order_breaks_ties() {
    assert_eq!(outcome(encode_response(), None, 1000), "plain");
    let cases = [
        ("", "plain"),
        ("*", "plain"),
        ("br", "plain"),
        ("deflate, gzip", "gzip"),
        ("gzip, deflate, br, zstd", "gzip"),
        ("gzip;q=0.3, deflate;q=0.6", "deflate"),
        ("gzip;q=0.001", "gzip"),
        ("X-GZip", "gzip"),
        ("br\ndeflate", "deflate"),
        (" , gzip ; Q=0 ,, deflate", "deflate"),
        ("gzip;q=0.5, identity", "plain"),
        ("gzip;q=0.5, *", "plain"),
        ("gzip;q=0", "plain"),
        ("*, identity;q=0, gzip;q=0", "deflate"),
        ("*;q=0, identity;q=0.1", "plain"),
        ("*;q=0", "406"),
        ("br, identity;q=0", "406"),
        ("gzipped, égzip", "plain"),
    ];
    for (accepted, expected) in cases {
        assert_eq!(outcome(encode_response(), Some(accepted), 1000), expected, "{accepted:?}");
    }
}

#[test]
fn only_the_offered_codings_are_used() {
    let gzip = || encode_response_with([Coding::Gzip]);
    assert_eq!(outcome(gzip(), None, 1000), "gzip");
    assert_eq!(outcome(gzip(), Some("deflate"), 1000), "406");
    assert_eq!(outcome(gzip(), Some(""), 1000), "406");
    let all = || encode_response_with([Coding::Identity, Coding::Zstd, Coding::Brotli, Coding::Gzip]);
    assert_eq!(outcome(all(), Some("gzip, deflate, br, zstd"), 1000), "zstd");
    assert_eq!(outcome(all(), Some("gzip, deflate, br"), 1000), "br");
}

#[test]
fn a_refusal_names_each_offer_and_comes_before_the_inner_route() {
    let route = encode_response().handle(|| -> String { panic!("the handler ran") });
    let refused = ask(&route, "GET", "/", &[("accept-encoding", "*;q=0")]);
    assert_eq!(
        refused.rejections(),
        ["identity", "gzip", "deflate"].map(|it| UnacceptedResponseEncoding::new(it).into())
    );
}

#[test]
fn a_check_codes_nothing() {
    let check = || response_encoding_accepted(Coding::Gzip);
    for (accepted, expected) in [(None, "plain"), (Some("gzip"), "plain"), (Some("br"), "406"), (Some(""), "406")] {
        assert_eq!(outcome(check(), accepted, 1000), expected, "{accepted:?}");
    }
}

#[test]
fn small_content_is_coded_only_if_it_must_be() {
    assert_eq!(outcome(encode_response(), Some("gzip"), 127), "plain");
    assert_eq!(outcome(encode_response(), Some("gzip"), 128), "gzip");
    assert_eq!(outcome(encode_response(), Some("gzip, identity;q=0"), 1), "gzip");
    assert_eq!(outcome(encode_response_with([Coding::Gzip]), Some("gzip"), 1), "gzip");
    assert_eq!(outcome(encode_response_with([Coding::Gzip]), Some("gzip"), 0), "plain");
}

#[test]
fn some_responses_stay_as_they_are() {
    let coding = |status: u16, name: &'static str, value: &'static str| {
        let route = encode_response().complete((StatusCode::from_u16(status).unwrap(), [(name, value)], text(1000)));
        let answer = ask(&route, "GET", "/", GZIP);
        assert_eq!(answer.header("vary"), Some("accept-encoding"));
        answer.header("content-encoding").map(str::to_owned)
    };
    let packed = "image/jpeg image/png image/gif Image/WebP video/mp4 audio/mpeg application/zip application/pdf \
        font/woff font/woff2 application/octet-stream application/epub+zip;a=b";
    for media_type in packed.split(' ') {
        assert_eq!(coding(200, "content-type", media_type), None, "{media_type}");
    }
    for media_type in ["image/svg+xml", "application/json", "text/event-stream", "application/wasm", "font/ttf"] {
        assert_eq!(coding(200, "content-type", media_type).unwrap(), "gzip", "{media_type}");
    }
    for status in [101, 204, 205, 206, 304] {
        assert_eq!(coding(status, "x", "y"), None, "{status}");
    }
    assert_eq!(coding(500, "x", "y").unwrap(), "gzip");
    assert_eq!(coding(200, "content-encoding", "br").unwrap(), "br");
    assert_eq!(coding(200, "content-encoding", "identity").unwrap(), "gzip");
    assert_eq!(coding(200, "cache-control", "public, No-Transform"), None);
}

#[test]
fn headers_that_describe_the_plain_bytes_go() {
    let own = [("etag", "\"v7\""), ("content-length", "1000"), ("accept-ranges", "bytes"), ("content-digest", "a=:b:")];
    let route = (encode_response() & encode_response()).complete((own, text(1000)));
    let coded = ask(&route, "GET", "/", GZIP);
    assert_eq!(own.map(|(name, _)| coded.header(name)), [Some("W/\"v7\""), None, None, None]);
    assert_eq!(decoded(&coded), text(1000).as_bytes());
    let plain = ask(&route, "GET", "/", &[]);
    assert_eq!(own.map(|(name, _)| plain.header(name)), own.map(|(_, value)| Some(value)));
}

#[test]
fn vary_is_merged_without_repeats() {
    let cases: [(&[&str], &str); 4] = [
        (&["origin"], "origin, accept-encoding"),
        (&["a,", "b , c"], "a, b, c, accept-encoding"),
        (&["Origin, Accept-Encoding"], "Origin, Accept-Encoding"),
        (&["*"], "*"),
    ];
    for (own, merged) in cases {
        let route = encode_response().complete((own.iter().map(|value| ("vary", *value)).collect::<Vec<_>>(), "hi"));
        assert_eq!(Vec::from_iter(ask(&route, "GET", "/", GZIP).headers().get_all("vary")), [merged]);
    }
}

#[test]
fn a_304_names_the_copy_that_the_client_holds() {
    let route = (encode_response() & conditional(EntityTag::strong("v7"), None)).complete(text(1000));
    for tag in ["W/\"v7\"", "\"v7\""] {
        let answer = ask(&route, "GET", "/", &[GZIP[0], ("if-none-match", tag)]);
        assert_eq!((answer.status().as_u16(), answer.header("etag")), (304, Some(tag)));
        assert_eq!((answer.header("vary"), answer.header("content-encoding")), (Some("accept-encoding"), None));
    }
}

#[test]
fn a_304_by_date_has_the_tag_of_the_200() {
    let root = crate::support::folder(&["small.txt"]);
    for name in ["large.txt", "large.png", "large.css.gz"] {
        std::fs::write(root.path().join(name), text(1000)).unwrap();
    }
    let route = encode_response().to(get_from_directory(root.path()));
    for target in ["/small.txt", "/large.txt", "/large.png", "/large.css.gz"] {
        let whole = ask(&route, "GET", target, GZIP);
        assert_eq!(whole.header("etag").unwrap().starts_with("W/"), target == "/large.txt");
        for held in [("if-modified-since", "Fri, 01 Jan 9999 00:00:00 GMT"), ("if-none-match", "*")] {
            let again = ask(&route, "GET", target, &[GZIP[0], held]);
            assert_eq!((again.status().as_u16(), again.header("etag")), (304, whole.header("etag")), "{target}");
        }
    }
}

#[test]
fn a_range_is_never_coded() {
    let route = (encode_response() & with_range_support()).complete(text(1000));
    let part = ask(&route, "GET", "/", &[GZIP[0], ("range", "bytes=0-499")]);
    assert_eq!((part.status().as_u16(), part.header("content-encoding"), part.text()), (206, None, &*text(500)));
}

#[tokio::test]
async fn head_has_the_headers_of_get() {
    for length in [0, 20, 2600, 100_000] {
        let reply = ([("content-length", length.to_string())], text(length));
        let route = (encode_response() & get()).complete(reply);
        check_head(&route, "/", GZIP).await;
        check_head(&route, "/", &[]).await;
    }
    let own_head = (encode_response() & head()).complete([("content-length", "2600")]);
    let answer = serve(&own_head, "HEAD", "/", GZIP).await;
    assert_eq!(answer.headers()["content-encoding"], "gzip");
    assert_eq!(answer.headers().get("content-length"), None);
}
