use pathrail::http::{HeaderMap, Method, Request};
use pathrail::prelude::*;
use pathrail::rejection::{CorsFault, CorsRefused};
use pathrail::{Connection, RouteService};
use std::time::Duration;

const APP: &str = "https://app.example";

/// The CORS headers, without their common prefix.
fn marks(headers: &HeaderMap) -> Vec<String> {
    let own = headers.iter().filter_map(|(name, value)| Some((name.as_str().strip_prefix("access-control-")?, value)));
    let mut marks: Vec<_> = own.map(|(name, value)| format!("{name}: {}", value.to_str().unwrap())).collect();
    marks.sort();
    marks
}

fn guarded(settings: Cors) -> Route {
    cors(settings).to(authenticate_bearer("api", |_: Secret| true).complete("inner"))
}

fn preflight(origin: &str, method: &str) -> testkit::TestRequest {
    testkit::options("/").header("origin", origin).header("access-control-request-method", method)
}

#[test]
fn a_good_preflight_is_answered_without_credentials() {
    let asked = preflight(APP, "POST").header("access-control-request-headers", "Authorization,x-a");
    let checked = asked.run(&guarded(Cors::origins([APP]).expose_headers(["etag"])));
    assert_eq!((checked.status().as_u16(), checked.text()), (200, ""));
    let expected = [
        "allow-headers: Authorization, x-a",
        "allow-methods: GET, POST, HEAD, OPTIONS",
        "allow-origin: https://app.example",
        "max-age: 1800",
    ];
    assert_eq!(marks(checked.headers()), expected);
    assert_eq!(checked.header("vary"), Some("origin, access-control-request-method, access-control-request-headers"));
}

#[test]
fn a_bad_preflight_is_told_all_that_is_wrong() {
    let route = guarded(Cors::origins([APP]).allow_headers(["X-A"]).allow_methods([Method::PUT]));
    let checked =
        preflight("https://evil.example", "PATCH").header("access-control-request-headers", "x-a, x-b").run(&route);
    let faults =
        [(CorsFault::Origin, "https://evil.example"), (CorsFault::Method, "PATCH"), (CorsFault::Headers, "x-b")];
    assert_eq!(checked.rejections(), faults.map(|(fault, value)| CorsRefused::new(fault, value).into()));
    assert!(checked.status() == 400 && faults.iter().all(|(_, value)| checked.text().contains(value)));
    assert_eq!(marks(preflight(APP, "put").run(&route).headers()), [""; 0]);
}

#[test]
fn any_origin_is_a_star_unless_credentials_are_allowed() {
    let sent = |settings, origin| {
        marks(testkit::delete("/").header("origin", origin).run(&cors(settings).complete(())).headers())
    };
    assert_eq!(sent(Cors::any_origin(), APP), ["allow-origin: *"]);
    assert_eq!(
        sent(Cors::any_origin().expose_headers(["ETag", "x-a"]), "null"),
        ["allow-origin: *", "expose-headers: etag, x-a"]
    );
    assert_eq!(
        sent(Cors::any_origin().allow_credentials(true), APP),
        ["allow-credentials: true", "allow-origin: https://app.example"]
    );
}

#[test]
fn scheme_host_and_port_must_be_equal_but_for_a_wildcard() {
    let route = cors(Cors::origins(["HTTPS://App.Example:443", "https://*.preview.example"])).complete("inner");
    let status =
        |origin| testkit::post("/").header("host", "api.example").header("origin", origin).run(&route).status();
    for allowed in [
        APP,
        "https://APP.example:443",
        "https://a.preview.example",
        "https://a.b.preview.example",
        "https://api.example",
    ] {
        assert_eq!(status(allowed), 200, "{allowed}");
    }
    let near =
        ["http://app.example", "https://app.example:8443", "https://app.example.net", "https://api.example:8443"];
    let wild = [
        "https://preview.example",
        "https://apreview.example",
        "https://evil.example/.preview.example",
        "https://a.preview.example:1",
    ];
    for refused in near.into_iter().chain(wild).chain(["null", ""]) {
        assert_eq!(status(refused), 400, "{refused}");
    }
}

#[test]
fn a_request_without_one_origin_passes_only_if_it_has_none_and_may() {
    let route = cors(Cors::any_origin()).complete("inner");
    let checked = testkit::options("/").run(&route);
    assert_eq!((checked.text(), checked.header("vary"), marks(checked.headers())), ("inner", Some("origin"), vec![]));
    assert_eq!(testkit::options("/").header("origin", APP).run(&route).text(), "inner");
    assert_eq!(testkit::get("/").header("origin", APP).header("origin", APP).run(&route).status(), 400);
    assert_eq!(testkit::get("/").run(&cors(Cors::any_origin().require_origin(true)).complete(())).status(), 400);
}

#[tokio::test(start_paused = true)]
async fn a_browser_can_read_every_answer() {
    let inner = concat([
        path("own").complete(([("access-control-allow-origin", "*"), ("access-control-max-age", "1")], "ok")),
        (path("token") & authenticate_bearer("api", |_: Secret| true)).complete("ok"),
        (path("large") & with_size_limit(1) & body_bytes()).complete("ok"),
        path("failed").to(fail("secret")),
        path("panic").handle(|| -> &str { panic!("on purpose") }),
        path("slow").handle(std::future::pending::<()>),
    ]);
    let route = || cors(Cors::origins([APP])).to(inner.clone());
    let not_found = RejectionHandler::standard().with_fallback(RejectionHandler::new());
    let by_route = RejectionHandler::new().handle_not_found(complete(StatusCode::NOT_FOUND));
    let spanned = with_span(|_| tracing::Span::none()).to(route());
    for route in [
        route(),
        spanned,
        seal_with(not_found, ExceptionHandler::standard(), route()),
        handle_rejections(by_route).to(route()),
    ] {
        let service = RouteService::new(route).timer(tokio::time::sleep).request_timeout(Duration::from_secs(1));
        let cases = [
            ("/own", 200),
            ("/none", 404),
            ("/token", 401),
            ("/large", 413),
            ("/failed", 500),
            ("/panic", 500),
            ("/slow", 503),
            ("/%", 400),
        ];
        for (target, status) in cases {
            let request = Request::post(target).header("origin", APP).body(Body::from("body")).unwrap();
            let response = service.respond(request, Connection::new()).await;
            assert_eq!(response.status(), status, "{target}");
            assert_eq!(marks(response.headers()), ["allow-origin: https://app.example"], "{target}");
        }
    }
}

#[test]
fn a_sibling_s_response_is_not_opened_up() {
    let route =
        seal(concat([cors(Cors::any_origin()).to(path("public").complete("ours")), path("private").complete("mine")]));
    let checked = testkit::get("/private").header("origin", APP).run(&route);
    assert_eq!((checked.text(), marks(checked.headers())), ("mine", vec![]));
}

#[test]
fn a_refused_origin_does_not_reach_the_route() {
    let route = cors(Cors::origins([APP])).handle(|| -> String { panic!("the handler ran") });
    let checked = testkit::get("/").header("origin", "https://other.example").run(&route);
    assert_eq!(checked.rejections(), [CorsRefused::new(CorsFault::Origin, "https://other.example").into()]);
}

#[test]
fn a_star_allows_any_header() {
    let asked = preflight(APP, "POST").header("access-control-request-headers", "x-a");
    let checked = asked.run(&guarded(Cors::any_origin().allow_headers(["*"])));
    assert_eq!(checked.header("access-control-allow-headers"), Some("x-a"));
}
