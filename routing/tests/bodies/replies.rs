use crate::common::{chunked, logged};
use pathrail::http::header::{CONTENT_TYPE, LOCATION, SET_COOKIE};
use pathrail::http::{HeaderMap, HeaderValue, StatusCode};
use pathrail::prelude::*;

/// The status, then the sorted headers.
fn head(reply: impl Reply) -> String {
    let response = reply.into_response();
    let mut headers: Vec<_> = response.headers().iter().collect();
    headers.sort_by_key(|(name, _)| name.as_str());
    let lines = headers.iter().map(|(name, value)| format!(" {name}={}", value.to_str().unwrap()));
    response.status().as_str().to_owned() + &lines.collect::<String>()
}

#[test]
fn status_headers_and_content_combine_in_every_form() {
    let map = || HeaderMap::from_iter([(LOCATION, HeaderValue::from_static("/7"))]);
    assert_eq!(head(map()), "200 location=/7");
    assert_eq!(head([("Location", "/7")]), "200 location=/7");
    assert_eq!(head((StatusCode::CREATED, map())), "201 location=/7");
    assert_eq!(head((StatusCode::CREATED, [(LOCATION, format!("/{}", 7))])), "201 location=/7");
    assert_eq!(head((vec![("x-count".to_owned(), 7)], StatusCode::ACCEPTED)), "202 x-count=7");
    assert_eq!(
        head((StatusCode::CREATED, map(), Html("<p>"))),
        "201 content-type=text/html; charset=utf-8 location=/7"
    );
    assert_eq!(head((StatusCode::OK, [("a", "1")], StatusCode::INTERNAL_SERVER_ERROR)), "200 a=1");
}

#[test]
fn given_headers_replace_the_replys_own_except_cookies() {
    assert_eq!(head(([(CONTENT_TYPE, "text/csv")], "a,b")), "200 content-type=text/csv");
    assert_eq!(head(([("link", "a"), ("link", "b")], [("link", "old")])), "200 link=a link=b");
    assert_eq!(head(([(SET_COOKIE, "b")], [(SET_COOKIE, "a")])), "200 set-cookie=a set-cookie=b");
}

#[test]
fn a_malformed_header_is_a_logged_500() {
    let route = concat([
        path("value" / segment()).handle(|text: String| (StatusCode::CREATED, [("x-name", text)], "made")),
        path("name" / segment()).handle(|text: String| (StatusCode::CREATED, [(text, "1")])),
        path("many").handle(|| (0..40_000).map(|n| (format!("x-{n}"), n)).collect::<Vec<_>>()),
    ]);
    for (target, cause) in
        [("/value/a%0D%0Ab:c", "'x-name'"), ("/name/a%20b", "name is malformed"), ("/many", "max size")]
    {
        let (checked, log) = logged(|| testkit::get(target).run(&route));
        assert_eq!((checked.status().as_u16(), checked.headers().len()), (500, 1), "{target}");
        assert_eq!(checked.text(), "The server failed to handle this request.");
        assert!(log.concat().starts_with("ERROR") && log.concat().contains(cause), "{log:?}");
    }
}

#[tokio::test]
async fn a_stream_is_sent_piece_by_piece() {
    let mut body = (StatusCode::OK, chunked("abcd", 3)).into_response().into_body();
    assert_eq!(body.chunk().await.unwrap().unwrap(), "abc");
    assert_eq!(body.chunk().await.unwrap().unwrap(), "d");
    assert_eq!(body.chunk().await.unwrap(), None);
}
