use crate::common::chunked;
use crate::support::{ask, folder, serve, text};
use http_body_util::BodyExt;
use pathrail::http_body::Body as _;
use pathrail::prelude::*;
use pathrail::rejection::{TooManyRanges, UnsatisfiableRange};
use pathrail::testkit::Checked;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

const TYPE: &str = "text/plain; charset=utf-8";

/// The same content from memory, from a stream, from the program and from the disk.
fn sources(length: usize) -> (TempDir, [Route; 4]) {
    let root = folder(&[]);
    std::fs::write(root.path().join("a.txt"), text(length)).unwrap();
    let headers = [("content-length", length.to_string()), ("content-type", TYPE.to_owned())];
    let routes = [
        with_range_support().complete(text(length)),
        with_range_support().handle(move || (headers.clone(), chunked(text(length), length / 70 + 1))),
        get_from_resource("a.txt", text(length).into_bytes()),
        get_from_file(root.path().join("a.txt")),
    ];
    (root, routes)
}

/// The ranges in a 206, each checked against `content`.
fn parts(answer: &Checked, content: &str) -> Vec<(usize, usize)> {
    let part = |stated: &str, bytes: &str| {
        let range = stated.strip_prefix("bytes ").unwrap().strip_suffix(&format!("/{}", content.len())).unwrap();
        let (first, last) = range.split_once('-').map(|(a, b)| (a.parse().unwrap(), b.parse().unwrap())).unwrap();
        assert!(bytes == &content[first..=last], "{stated}");
        (first, last)
    };
    assert_eq!((answer.status().as_u16(), answer.header("content-length")), (206, None));
    let Some(boundary) = answer.header("content-type").unwrap().strip_prefix("multipart/byteranges; boundary=") else {
        return vec![part(answer.header("content-range").unwrap(), answer.text())];
    };
    assert_eq!(answer.header("content-range"), None);
    let body = format!("\r\n{}", answer.text().strip_suffix(&format!("\r\n--{boundary}--\r\n")).unwrap());
    let start = format!("\r\n--{boundary}\r\nContent-Type: {TYPE}\r\nContent-Range: ");
    let all = body.strip_prefix(&start).unwrap().split(&start).map(|one| one.split_once("\r\n\r\n").unwrap());
    all.map(|(stated, bytes)| part(stated, bytes)).collect()
}

#[test]
fn ranges_are_clamped_sorted_and_merged() {
    let cases: &[(&str, &[(usize, usize)])] = &[
        ("bytes=0-0", &[(0, 0)]),
        ("bytes=990-4000", &[(990, 999)]),
        ("Bytes=999-", &[(999, 999)]),
        ("bytes=-10", &[(990, 999)]),
        ("bytes=-4000", &[(0, 999)]),
        ("bytes=5-99999999999999999999999", &[(5, 999)]),
        ("bytes=1000-, ,\t007-8,-0", &[(7, 8)]),
        ("bytes=700-709,0-9,50-59", &[(0, 59), (700, 709)]),
        ("bytes=0-9,90-99,181-181", &[(0, 99), (181, 181)]),
        ("bytes=0-,0-,0-,5-6", &[(0, 999)]),
    ];
    let (_root, routes) = sources(1000);
    for route in routes {
        for (asked, sent) in cases {
            assert_eq!(parts(&ask(&route, "GET", "/", &[("range", asked)]), &text(1000)), *sent, "{asked}");
        }
    }
}

#[test]
fn a_malformed_range_is_ignored() {
    let (_root, routes) = sources(1000);
    for route in routes {
        for asked in
            ["", "bytes", "bytes=", "bytes=-", "bytes=9-1", "bytes=+1-2", "bytes=0-1,x", "bytes=1 -2", "rows=0-1"]
        {
            let answer = ask(&route, "GET", "/", &[("range", asked)]);
            assert_eq!((answer.status().as_u16(), answer.text()), (200, &*text(1000)), "{asked}");
            assert_eq!(answer.header("accept-ranges"), Some("bytes"));
        }
        assert_eq!(ask(&route, "GET", "/", &[("range", "bytes=0-1"), ("range", "bytes=2-3")]).status(), 200);
    }
}

#[test]
fn too_many_ranges_or_none_inside_are_rejected() {
    let many = |count| format!("bytes={}", vec!["0-0"; count].join(","));
    let (_root, routes) = sources(1000);
    for route in routes {
        for asked in ["bytes=1000-", "bytes=-0", "bytes=99999999999999999999-", "bytes=2000-3000,1000-1000"] {
            let answer = ask(&route, "GET", "/", &[("range", asked)]);
            assert_eq!(answer.rejections(), [UnsatisfiableRange::new(1000).into()], "{asked}");
            assert_eq!((answer.status().as_u16(), answer.header("content-range")), (416, Some("bytes */1000")));
        }
        assert_eq!(ask(&route, "GET", "/", &[("range", &many(16))]).status(), 206);
        assert_eq!(ask(&route, "GET", "/", &[("range", &many(17))]).rejections(), [TooManyRanges::new(16).into()]);
    }
    let (_root, routes) = sources(0);
    for route in routes {
        assert_eq!(ask(&route, "GET", "/", &[("range", "bytes=0-")]).header("content-range"), Some("bytes */0"));
        assert_eq!(ask(&route, "GET", "/", &[("range", "bytes=-5")]).status(), 200);
    }
}

#[test]
fn only_a_200_to_get_of_a_known_length_is_cut() {
    let outcome = |method, route: Route| {
        let answer = ask(&with_range_support().to(route), method, "/", &[("range", "bytes=0-0,200-200")]);
        assert_eq!(answer.text(), text(1000));
        (answer.status().as_u16(), answer.header("accept-ranges") == Some("bytes"))
    };
    assert_eq!(outcome("HEAD", complete(text(1000))), (200, true));
    assert_eq!(outcome("POST", complete(text(1000))), (200, false));
    assert_eq!(outcome("GET", complete((StatusCode::NOT_FOUND, text(1000)))), (404, false));
    assert_eq!(outcome("GET", handle(|| chunked(text(1000), 100))), (200, false));
    assert_eq!(outcome("GET", complete(([("accept-ranges", "none")], text(1000)))), (200, false));
    assert_eq!(outcome("GET", complete(([("content-encoding", "gzip")], text(1000)))), (200, true));
}

#[tokio::test]
async fn a_part_of_a_large_file_has_the_length_that_it_states() {
    let (_root, routes) = sources(700_000);
    let asked = [("range", "bytes=100-300000,400000-")];
    let body = serve(&routes[3], "GET", "/", &asked).await.into_body();
    assert_eq!(body.size_hint().exact(), Some(body.collect().await.unwrap().to_bytes().len() as u64));
    assert_eq!(parts(&ask(&routes[3], "GET", "/", &asked), &text(700_000)), [(100, 300_000), (400_000, 699_999)]);
}

#[tokio::test]
async fn a_stream_that_ends_early_breaks_the_response_off() {
    let route = with_range_support().handle(|| ([("content-length", "1000")], chunked("short", 2)));
    assert!(serve(&route, "GET", "/", &[("range", "bytes=2-20")]).await.into_body().collect().await.is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn each_wanted_byte_is_sent_once(asked in prop::collection::vec((0..1000usize, 0..60usize), 1..=16)) {
        let list: Vec<String> = asked.iter().map(|(first, more)| format!("{first}-{}", first + more)).collect();
        let wanted = (0..1000).filter(|byte| asked.iter().any(|&(first, more)| (first..=first + more).contains(byte)));
        let mut expected: Vec<(usize, usize)> = Vec::new();
        for byte in wanted {
            match expected.last_mut() {
                Some((_, last)) if byte - *last <= 81 => *last = byte,
                _ => expected.push((byte, byte)),
            }
        }
        let (_root, routes) = sources(1000);
        for route in routes {
            let answer = ask(&route, "GET", "/", &[("range", &format!("bytes={}", list.join(",")))]);
            prop_assert_eq!(&parts(&answer, &text(1000)), &expected);
        }
    }
}
