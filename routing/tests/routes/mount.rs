//! Tower services under a prefix.

use std::future::{Ready, ready};
use std::task::{Context, Poll};

use http_body_util::{BodyExt, StreamBody};
use pathrail::bytes::Bytes;
use pathrail::http::{Request, StatusCode};
use pathrail::inspect::{self, Opaque};
use pathrail::prelude::*;
use pathrail::rejection::RequestEntityTooLarge;
use pathrail::{BoxError, Connection, RouteService};
use tower_service::Service;

/// Answers with a function. Like a service with a queue, it must be polled until it is ready before each call.
#[derive(Clone)]
struct Answering<F> {
    answer: F,
    polls: u8,
}

fn answering<F: Fn(Request<Body>) -> Result<Response, BoxError>>(answer: F) -> Answering<F> {
    Answering { answer, polls: 0 }
}

impl<F: Fn(Request<Body>) -> Result<Response, BoxError>> Service<Request<Body>> for Answering<F> {
    type Response = Response;
    type Error = BoxError;
    type Future = Ready<Result<Response, BoxError>>;

    fn poll_ready(&mut self, task: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.polls += 1;
        task.waker().wake_by_ref();
        if self.polls < 2 { Poll::Pending } else { Poll::Ready(Ok(())) }
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        assert_eq!(self.polls, 2, "the service was called before it was ready");
        ready((self.answer)(request))
    }
}

fn show_target<Outer>() -> Route<Outer> {
    mount(answering(|request| Ok(request.uri().to_string().into_response())))
}

#[test]
fn the_service_sees_the_rest_of_the_path_and_the_query() {
    let route = concat([
        path_prefix("a").to(show_target()),
        path_prefix(lit("b") + slash()).to(show_target()),
        path_prefix("c" / segment()).to(concat([path("own").complete("not mounted"), show_target()])),
        path("d").to(show_target()),
    ]);
    let cases = [
        ("/a", "/"),
        ("/a/", "/"),
        ("/a?q", "/?q"),
        ("/%61/x%2Fy/%25?q=%20&r", "/x%2Fy/%25?q=%20&r"),
        ("/a//x", "//x"),
        ("/a/x/../y", "/y"),
        ("/a/café|{}", "/caf%C3%A9|{}"),
        ("https://example.org/a/x?q", "https://example.org/x?q"),
        ("/b/", "/"),
        ("/b/x/y", "/x/y"),
        ("/c/ann/x", "/x"),
        ("/c/ann/own", "not mounted"),
        ("/d", "/"),
    ];
    for (target, seen) in cases {
        assert_eq!(testkit::get(target).run(&route).text(), seen, "target: {target}");
        assert_eq!(testkit::get(target).without_index().run(&route).text(), seen, "target: {target}");
    }
}

#[test]
fn part_of_a_segment_or_a_target_without_a_path_is_left_to_the_siblings() {
    let route = path_prefix("a").to(show_target()).or(complete("sibling"));
    for target in ["/ab", "/ab/c", "/a%2Fb", "/a../b", "/a;b"] {
        assert_eq!(testkit::get(target).run(&route).text(), "sibling", "target: {target}");
    }
    for (method, target) in [("OPTIONS", "*"), ("CONNECT", "example.org:443")] {
        assert_eq!(testkit::request(method, target).run(&show_target()).rejections(), [], "target: {target}");
    }
}

#[test]
fn a_rewritten_path_stays_a_path() {
    let rewritten = |path: &'static str| map_unmatched_path(move |_| path.to_owned()).to(show_target());
    assert_eq!(testkit::get("/?q").run(&rewritten("/a b?c#d\n")).text(), "/a%20b%3Fc%23d%0A?q");
    assert_eq!(testkit::get("/").run(&rewritten("example.org")).rejections(), []);
}

#[test]
fn the_head_arrives_with_the_outermost_target_and_the_connection() {
    let innermost = extract(|cx| {
        let (original, number) = (cx.extensions().get::<OriginalUri>().unwrap(), cx.extensions().get::<u8>());
        format!(
            "{} {} {:?} {} {number:?} {}",
            cx.method(),
            cx.uri(),
            cx.headers(),
            original.0,
            cx.connection().scheme()
        )
    });
    let nest = |prefix: &'static str, route: Route| path_prefix(prefix).to(mount(RouteService::new(route)));
    let route = nest("a", nest("b", innermost.handle(|text: String| text)));

    let request =
        testkit::put("/a/b/c?d").header("e", "f").attribute(7_u8).connection(Connection::new().with_tls(true));
    assert_eq!(request.run(&route).text(), r#"PUT /c?d {"e": "f"} /a/b/c?d Some(7) https"#);
}

#[test]
fn the_body_arrives_under_the_size_limit_even_if_a_sibling_has_read_it() {
    let collect = body_stream().handle(async |body: Body| body.collect().await.map(|all| all.to_bytes()));
    let mounted = || with_size_limit(4).to(mount(RouteService::new(collect.clone())));
    let chunked = |chunks: [&'static str; 2]| {
        let frames = chunks.map(|chunk| Ok::<_, BoxError>(http_body::Frame::data(Bytes::from(chunk))));
        Body::new(StreamBody::new(futures_util::stream::iter(frames)))
    };
    for route in [mounted(), body_bytes().to(not_found()).or(mounted())] {
        assert_eq!(testkit::post("/").body(chunked(["fo", "ur"])).run(&route).text(), "four");
        assert_eq!(testkit::post("/").body(chunked(["fo", "urth"])).run(&route).status(), 413);
        assert_eq!(testkit::post("/").body("fourth").run(&route).rejections(), [RequestEntityTooLarge::new(4).into()]);
    }
}

#[test]
fn a_route_list_marks_the_mount_and_the_lint_accepts_its_prefix() {
    let route: Route = path_prefix("a").to(show_target());
    let [endpoint] = &inspect::endpoints(&route)[..] else { panic!("there should be one endpoint") };
    assert_eq!((endpoint.template(), endpoint.opaque()), ("/a", &[Opaque::Mounted][..]));
    inspect::lint(&route).assert_clean();
}

#[test]
fn a_response_is_final_and_an_error_is_a_failure() {
    let missing = mount(answering(|_| Ok(StatusCode::NOT_FOUND.into_response())));
    assert_eq!(testkit::get("/").run(&missing.or(complete("sibling"))).status(), 404);

    let broken = testkit::get("/").run(&mount(answering(|_| Err(std::fmt::Error.into()))).or(complete("sibling")));
    assert_eq!(broken.status(), 500);
    assert!(broken.failure().unwrap().downcast_ref::<std::fmt::Error>().is_some());
}

#[test]
fn only_a_redirect_that_flips_the_trailing_slash_gets_the_prefix_back() {
    let redirecting = answering(|request| {
        Ok(Redirect::new(request.headers()["to"].to_str()?, StatusCode::TEMPORARY_REDIRECT).into_response())
    });
    let route = path_prefix("p").optional().to(mount(redirecting));
    let cases = [
        ("/p/dir", "/dir/", "/p/dir/"),
        ("/p/dir?q", "/dir/?r", "/p/dir/?r"),
        ("/p/dir/", "/dir", "/p/dir"),
        ("/p/é", "/%C3%A9/", "/p/%C3%A9/"),
        ("http://example.org/p/dir", "http://example.org/dir/", "/p/dir/"),
        ("/p//dir", "//dir/", "/p//dir/"),
        ("//dir", "//dir/", "/.//dir/"),
        ("/p/dir", "/p/dir/", "/p/dir/"),
        ("/p/dir", "/login", "/login"),
        ("/p/dir", "dir/", "dir/"),
        ("/p", "/", "/"),
        ("/p/dir", "https://other.example/dir/", "https://other.example/dir/"),
        ("http://example.org/p/dir", "https://example.org/dir/", "https://example.org/dir/"),
    ];
    for (target, sent, expected) in cases {
        let checked = testkit::get(target).header("to", sent).run(&route);
        assert_eq!(
            (checked.status().as_u16(), checked.header("location")),
            (307, Some(expected)),
            "{target} to {sent}"
        );
    }
}

#[test]
fn an_empty_response_is_told_by_its_stated_length_for_get_and_head_alike() {
    let file = |content: &'static str| {
        let service = answering(move |request| {
            let body = if request.method() == "HEAD" { Body::empty() } else { crate::common::chunked(content, 2) };
            Ok(([("content-length", content.len())], body).into_response())
        });
        reject_empty_response().to(mount(service))
    };
    for method in ["GET", "HEAD"] {
        assert_eq!(["text", ""].map(|content| testkit::request(method, "/").run(&file(content)).status()), [200, 404]);
    }
}

#[test]
fn each_mounted_request_has_its_own_original_target_and_connection() {
    let tell = |cx: RequestContext<'_>| {
        format!(
            "{} {:?} {}",
            cx.extensions().get::<OriginalUri>().unwrap().0,
            cx.connection().peer(),
            cx.extensions().len()
        )
    };
    let route = path_prefix("old").to(mount(pathrail::RouteService::new(extract_request_context().handle(tell))));
    let peer = pathrail::Connection::new().with_peer(([192, 0, 2, 1], 4711).into());
    assert_eq!(testkit::get("/old/a?x").connection(peer).run(&route).text(), "/old/a?x Some(192.0.2.1:4711) 2");
    assert_eq!(testkit::get("/old/b").run(&route).text(), "/old/b None 2");
}
