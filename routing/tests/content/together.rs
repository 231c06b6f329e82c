//! Where features meet: each directive that sees answers, around each kind of answer.

use crate::support::{Headers, ask, check_head, decode_start, decoded, folder, serve, text};
use futures_util::{StreamExt, stream};
use pathrail::RouteService;
use pathrail::http::Request;
use pathrail::inspect::{self, OpenApi};
use pathrail::prelude::*;
use tempfile::TempDir;
use tower_http::compression::CompressionLayer;
use tower_http::cors::CorsLayer;
use tower_http::limit::RequestBodyLimitLayer;

const FROM_A_PAGE: [(&str, &str); 2] = [("origin", "https://app.example"), ("accept-encoding", "gzip")];

type Wrapper = (&'static str, fn(Route) -> Route);

const WRAPPERS: [Wrapper; 9] = [
    ("seal", seal),
    ("cors", |route| cors(Cors::any_origin()).to(route)),
    ("encoding", |route| encode_response().to(route)),
    ("cache", |route| cache(&route_cache(), |cx| Some(format!("{} {:?}", cx.uri(), cx.headers()))).to(route)),
    ("conditions", |route| with_conditional_support().to(route)),
    ("compression layer", |route| route.layer(CompressionLayer::new())),
    ("limit layer", |route| route.layer(RequestBodyLimitLayer::new(100))),
    ("cors layer", |route| route.layer(CorsLayer::permissive())),
    ("reply_to", |route| route.reply_to::<Sold>()),
];

#[derive(Debug, thiserror::Error)]
#[error("sold")]
struct Sold;

impl Reply for Sold {
    fn into_response(self) -> Response {
        StatusError::new(StatusCode::GONE, text(300)).into_response()
    }
}

fn site() -> (TempDir, Route) {
    let root = folder(&["files/d/index.html"]);
    std::fs::write(root.path().join("files/a.txt"), text(1000)).unwrap();
    let route = concat([
        path_prefix("files").to(get_from(Files::directory(root.path().join("files")).index("index.html"))),
        (path("text") & get()).complete(text(1000)),
        (path("lines") & get()).handle(|| JsonLines::new(stream::iter(1..=2))),
        (path("sold") & get()).handle(|| Err::<String, _>(Sold)).reply_to::<Sold>(),
        (path("failed") & get()).to(fail("secret")),
    ]);
    (root, route)
}

#[tokio::test]
async fn any_two_leave_the_answers_as_they_are() {
    let (_root, site) = site();
    let whole = text(1000);
    let cases: [(&str, Headers<'_>, u16, &str); 10] = [
        ("/files/a.txt", &[], 200, &whole),
        ("/files/a.txt", &[("range", "bytes=0-199")], 206, &whole[..200]),
        ("/files/a.txt", &[("range", "bytes=1000-")], 416, "<416>"),
        ("/files/a.txt", &[("if-none-match", "*")], 304, ""),
        ("/files/a.txt", &[("if-match", "\"v6\"")], 412, "<412>"),
        ("/files/none", &[], 404, "<404>"),
        ("/text", &[], 200, &whole),
        ("/lines", &[], 200, "1\n2\n"),
        ("/sold", &[], 410, "<410>"),
        ("/failed", &[], 500, "<500>"),
    ];
    for (outer, inner) in WRAPPERS.iter().flat_map(|outer| WRAPPERS.iter().map(move |inner| (outer, inner))) {
        let route =
            outer.1(inner.1(site.clone())).format_errors(|error| Html(format!("<{}>", error.status().as_u16())));
        let route = cors(Cors::any_origin()).to(route);
        for (target, more, status, content) in cases {
            let (headers, case) =
                ([&FROM_A_PAGE, more].concat(), format!("{}({}) {target} {more:?}", outer.0, inner.0));
            // The second time, a cache answers.
            for _ in 0..2 {
                let answer = ask(&route, "GET", target, &headers);
                let sent = String::from_utf8(decoded(&answer)).unwrap();
                assert_eq!((answer.status().as_u16(), &*sent), (status, content), "{case}");
                assert_eq!(answer.header("access-control-allow-origin"), Some("*"), "{case}");
            }
            if status != 206 && status != 416 {
                check_head(&route, target, &headers).await;
            }
        }
    }
}

#[test]
fn each_answer_is_documented_under_any_one() {
    let (_root, site) = site();
    let cases: [(&str, Headers<'_>); 7] = [
        ("/files/a.txt", &[]),
        ("/files/a.txt", &[("range", "bytes=0-0,500-500")]),
        ("/files/a.txt", &[("range", "bytes=1000-")]),
        ("/files/a.txt", &[("if-none-match", "*")]),
        ("/files/d", &[]),
        ("/files/none", &[]),
        ("/text", &[]),
    ];
    for (name, wrap) in WRAPPERS {
        let route = wrap(site.clone());
        assert_eq!(inspect::endpoints(&route).len(), inspect::endpoints(&site).len(), "{name}");
        let document = OpenApi::new("site", "1").build(&route).unwrap_or_else(|partial| partial.into_document());
        for (target, headers) in cases {
            ask(&route, "GET", target, headers).assert_documented(&document);
        }
    }
    let document = OpenApi::new("logo", "1").document(&path("logo").to::<()>(get_from_resource("a.png", b"")));
    let parts = document["paths"]["/logo"]["get"]["responses"]["206"]["content"].as_object().unwrap();
    assert_eq!(Vec::from_iter(parts.keys()), ["image/png", "multipart/byteranges"]);
}

#[tokio::test]
async fn an_event_gets_through_each_at_once() {
    let events = || EventStream::new(stream::iter([ServerSentEvent::new("a")]).chain(stream::pending()));
    for (name, wrap) in WRAPPERS {
        let route = wrap(get().handle(events));
        let (head, mut body) = serve(&route, "GET", "/", &FROM_A_PAGE).await.into_parts();
        let coding = head.headers.get("content-encoding").map_or("", |coding| coding.to_str().unwrap());
        assert_eq!(decode_start(coding, &body.chunk().await.unwrap().unwrap()).0, b"data: a\n\n", "{name}");
        check_head(&route, "/", &FROM_A_PAGE).await;
    }
}

#[test]
fn one_client_s_request_does_not_spoil_a_cache_for_the_next() {
    let inner = cors(Cors::any_origin()).to(seal(encode_response().complete(text(1000))));
    let route = cache(&route_cache(), |_| Some(())).to(inner);
    assert_eq!(ask(&route, "GET", "/", &[("accept-encoding", "*;q=0")]).status(), 406);
    for headers in [&[][..], &FROM_A_PAGE, &FROM_A_PAGE[..1], &FROM_A_PAGE] {
        let answer = ask(&route, "GET", "/", headers);
        assert_eq!(decoded(&answer), text(1000).as_bytes());
        assert_eq!(answer.header("content-encoding").is_some(), headers.len() == 2);
    }
    let preflight =
        ask(&route, "OPTIONS", "/", &[FROM_A_PAGE[0], FROM_A_PAGE[1], ("access-control-request-method", "POST")]);
    assert!(preflight.header("access-control-allow-methods").is_some());
}

#[tokio::test]
async fn a_page_can_read_the_automatic_answer_to_options() {
    let service = RouteService::new(cors(Cors::any_origin()).to(get().complete("read"))).automatic_options(true);
    let request = Request::options("/").header("origin", "https://app.example").body(Body::empty()).unwrap();
    let answer = service.respond(request, pathrail::Connection::new()).await;
    let header = |name| answer.headers().get(name).map(|value| value.to_str().unwrap());
    assert_eq!((answer.status().as_u16(), header("allow")), (204, Some("GET, HEAD, OPTIONS")));
    assert_eq!((header("access-control-allow-origin"), header("content-type")), (Some("*"), None));
}
