//! The bytes of each coding, out and in.

use crate::common::chunked;
use crate::support::{ask, decode_start, decoded, serve, text};
use futures_util::{StreamExt, stream};
use http_body_util::{BodyExt, StreamBody};
use pathrail::bytes::Bytes;
use pathrail::http::{HeaderMap, HeaderValue, Request};
use pathrail::http_body::{Body as _, Frame};
use pathrail::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

const CODINGS: [(Coding, &str); 4] =
    [(Coding::Gzip, "gzip"), (Coding::Deflate, "deflate"), (Coding::Brotli, "br"), (Coding::Zstd, "zstd")];

async fn coded(coding: Coding, body: impl Fn() -> Body + Send + Sync + 'static) -> Body {
    serve(&encode_response_with([coding]).handle(body), "GET", "/", &[]).await.into_body()
}

fn poll(body: &mut Body) -> Poll<Option<Bytes>> {
    let frame = Pin::new(body).poll_frame(&mut Context::from_waker(Waker::noop()));
    frame.map(|frame| frame.map(|frame| frame.unwrap().into_data().unwrap()))
}

fn upload(coding: Coding, name: &str, body: Body) -> (u16, Vec<u8>) {
    let route =
        (decode_request_with(coding) & with_size_limit(200_000) & body_bytes()).handle(|body: &Bytes| body.clone());
    let answer = testkit::post("/").header("content-encoding", name).body(body).run(&route);
    (answer.status().as_u16(), answer.bytes().to_vec())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn content_comes_back_however_it_is_cut(
        (coding, name) in prop::sample::select(&CODINGS[..]),
        length in prop_oneof![1..300usize, 32_760..32_780usize, 60_000..70_000usize],
        pieces in 0..6usize,
        variety in prop_oneof![Just(3u8), Just(255)],
    ) {
        let noise = |at: usize| BuildHasherDefault::<DefaultHasher>::new().hash_one(at) as u8;
        let content: Vec<u8> = (0..length).map(|at| noise(at) & variety).collect();
        let cut = move |all: &[u8]| if pieces == 0 { all.to_vec().into() } else { chunked(all, all.len().div_ceil(pieces)) };
        let sent = content.clone();
        let answer = ask(&encode_response_with([coding]).handle(move || cut(&sent)), "GET", "/", &[]);
        prop_assert_eq!(answer.header("content-encoding"), Some(name));
        prop_assert!(decoded(&answer) == content);
        prop_assert!(upload(coding, name, cut(answer.bytes())) == (200, content));
    }
}

#[tokio::test]
async fn each_chunk_of_a_stream_can_be_read_before_the_next_comes() {
    for (coding, name) in CODINGS {
        let events = || stream::iter(["data: 1\n\n", "", "data: 2\n\n"]).chain(stream::pending()).map(io::Result::Ok);
        let (mut body, mut sent) = (coded(coding, move || Body::from_stream(events())).await, Vec::new());
        assert_eq!(body.size_hint().exact(), None);
        for expected in ["data: 1\n\n", "data: 1\n\ndata: 2\n\n"] {
            sent.extend(body.chunk().await.unwrap().unwrap());
            assert_eq!(decode_start(name, &sent).0, expected.as_bytes(), "{name}");
        }
        assert!(poll(&mut body).is_pending());
    }
}

#[tokio::test]
async fn long_work_is_done_in_turns() {
    let sources: [fn() -> Body; 3] = [
        || vec![b'a'; 4 << 20].into(),
        || Body::from_stream(stream::repeat("a").take(2000).map(io::Result::Ok)),
        || Body::from_stream(stream::repeat("").take(2000).map(io::Result::Ok)),
    ];
    for source in sources {
        let mut body = coded(Coding::Gzip, source).await;
        let polls = std::iter::repeat_with(|| poll(&mut body)).take_while(|polled| *polled != Poll::Ready(None));
        assert!(polls.filter(Poll::is_pending).count() >= 30);
    }
}

#[tokio::test]
async fn trailers_and_errors_get_through() {
    let trailers = || HeaderMap::from_iter([("x-sum".parse().unwrap(), HeaderValue::from(7))]);
    let frames = move || [Frame::data(Bytes::from("hi")), Frame::trailers(trailers())].map(io::Result::Ok);
    let all =
        coded(Coding::Gzip, move || Body::new(StreamBody::new(stream::iter(frames())))).await.collect().await.unwrap();
    assert_eq!(all.trailers(), Some(&trailers()));
    assert_eq!(decode_start("gzip", &all.to_bytes()), (b"hi".to_vec(), true));

    let broken = coded(Coding::Gzip, || Body::from_stream(stream::iter([Ok("hi"), Err("it broke")]))).await;
    assert_eq!(broken.collect().await.unwrap_err().to_string(), "it broke");
}

#[test]
fn a_bad_upload_in_brotli_or_zstd_is_refused() {
    for (coding, name) in [CODINGS[2], CODINGS[3]] {
        let packed =
            |content: String| ask(&encode_response_with([coding]).complete(content), "GET", "/", &[]).bytes().to_vec();
        let good = packed(text(1000));
        assert_eq!(upload(coding, name, chunked(&good, 1)), (200, text(1000).into()));
        for bad in [good[..good.len() - 1].to_vec(), [&good[..], b"more"].concat(), vec![0xff; 50]] {
            assert_eq!(upload(coding, name, bad.into()).0, 400, "{name}");
        }
        assert_eq!(upload(coding, name, packed("a".repeat(200_001)).into()).0, 413, "{name}");
    }
}

#[test]
fn an_upload_cannot_ask_for_a_huge_window() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(24).and_then(|()| encoder.write_all(b"hi")).and_then(|()| encoder.flush()).unwrap();
    assert_eq!(upload(Coding::Zstd, "zstd", encoder.finish().unwrap().into()).0, 400);

    // The mark of a large window, its 30 bits, and an empty last block.
    let large = [0x11, 0xde];
    assert_eq!(decode_start("br", &large), (Vec::new(), true));
    assert_eq!(upload(Coding::Brotli, "br", large.to_vec().into()).0, 400);
}

#[tokio::test]
async fn the_windows_of_uploads_count_against_the_budget() {
    for (coding, name) in [CODINGS[2], CODINGS[3]] {
        let packed =
            ask(&encode_response_with([coding]).complete("a".repeat(1 << 20)), "GET", "/", &[]).bytes().to_vec();
        // The body comes back unread, and with it the decoder.
        let route = (decode_request_with(coding) & body_stream()).handle(|body: Body| body);
        let service = pathrail::RouteService::new(route).body_budget(3 << 20);
        let half_read = async || {
            let request = Request::post("/").header("content-encoding", name).body(Body::from(packed.clone()));
            let mut body = service.respond(request.unwrap(), pathrail::Connection::new()).await.into_body();
            let mut size = 0;
            while size < 900 << 10 {
                size += body.chunk().await.map_err(|error| error.to_string())?.unwrap().len();
            }
            Ok::<_, String>(body)
        };
        let held = [half_read().await.unwrap(), half_read().await.unwrap(), half_read().await.unwrap()];
        assert!(half_read().await.is_err_and(|error| error.contains("too many request bodies")), "{name}");
        drop(held);
        assert!(half_read().await.is_ok(), "{name}");
    }
}
