use crate::support::send;
use pathrail::RouteService;
use pathrail::prelude::*;
use std::time::Duration;

fn formatted(route: Route) -> Route {
    route.format_errors(|error| Html(format!("{} {:?}", error.status().as_u16(), error.field())))
}

#[tokio::test(start_paused = true)]
async fn every_error_gets_the_format_and_keeps_its_headers() {
    let route = formatted(concat([
        (path("posted") & post()).complete("ok"),
        (path("query") & parameter_as("page")).handle(|page: u8| page.to_string()),
        path("sealed").to(seal(cookie("sid").complete("ok"))),
        path("failed").to(fail("secret")),
        path("status").handle(|| StatusError::new(StatusCode::GONE, "gone")),
        path("unmade").handle(|| ([("a", "\n")], "ok")),
        path("panic").handle(|| -> &str { panic!("on purpose") }),
        path("slow")
            .to(around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| inner.await)
                .handle(std::future::pending::<()>)),
        path("own").complete((StatusCode::CONFLICT, "my own")),
    ]));
    let service = RouteService::new(route).timer(tokio::time::sleep).request_timeout(Duration::from_secs(1));
    let cases = [
        ("/nothing", "404 None"),
        ("/posted", "405 None"),
        ("/query?page=300", "400 Some(\"page\")"),
        ("/sealed", "400 Some(\"sid\")"),
        ("/failed", "500 None"),
        ("/status", "410 None"),
        ("/unmade", "500 None"),
        ("/panic", "500 None"),
        ("/slow", "503 None"),
        ("/%zz", "400 None"),
    ];
    for (target, text) in cases {
        let response = send(&service, "GET", target).await;
        assert_eq!((response.status().as_str(), response.body().as_text()), (&text[..3], Some(text)), "{target}");
        assert_eq!(response.headers()["content-type"], "text/html; charset=utf-8");
    }
    assert_eq!(send(&service, "GET", "/posted").await.headers()["allow"], "POST");
    assert_eq!(send(&service, "GET", "/own").await.body().as_text(), Some("my own"));
}

#[test]
fn it_seals_nothing() {
    let route =
        concat([formatted(path("a").complete("A")), path("b").complete(StatusError::new(StatusCode::GONE, "plain"))]);
    assert_eq!(testkit::get("/b").run(&route).text(), "plain");
    assert_eq!(testkit::get("/c").run(&route).text(), "404 None");
}

#[cfg(feature = "json")]
#[test]
fn the_field_of_a_json_body_is_its_path() {
    #[derive(serde::Deserialize)]
    struct Post {
        tags: Vec<Tag>,
    }
    #[derive(serde::Deserialize)]
    struct Tag {
        name: String,
    }
    let route = formatted(json().handle(|post: Post| post.tags[0].name.clone()));
    let cases = [
        (r#"{"tags":[{"name":1}]}"#, Some("tags[0].name")),
        (r#"{"tags":[{}]}"#, Some("tags[0].name")),
        ("{}", Some("tags")),
        ("{", None),
    ];
    for (body, field) in cases {
        let checked = testkit::post("/").header("content-type", "application/json").body(body).run(&route);
        assert_eq!((checked.rejections()[0].field(), checked.text()), (field, &*format!("400 {field:?}")));
    }
}

#[tokio::test]
async fn a_405_names_the_same_methods_in_its_text_and_its_header() {
    let route = || concat([get().complete("read"), put().complete("written")]);
    for route in [route(), seal(route())] {
        let response = send(&RouteService::new(route).automatic_options(true), "POST", "/").await;
        assert_eq!(response.headers()["allow"], "GET, HEAD, PUT, OPTIONS");
        assert!(response.body().as_text().unwrap().ends_with(": GET, HEAD, PUT, OPTIONS."));
    }
}
