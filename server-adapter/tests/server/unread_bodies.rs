//! A body that no route reads neither stalls the connection nor costs the client its response.

use bytes::Bytes;

use crate::support::{HUGE, Http2, Running, pause};

#[tokio::test]
async fn a_small_body_is_discarded_and_the_connection_serves_on() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    for (target, status) in [("/forbidden", 403), ("/nowhere", 404), ("/hello", 405), ("/panic", 500)] {
        client.begin_post(target, 64 * 1024).await;
        let reply = client.exchange(vec![b'x'; 64 * 1024]).await;
        assert_eq!((reply.status, reply.header("connection")), (status, None));
        assert_eq!(client.request("GET", "/hello").await.summary(), (200, "hello"));
    }
}

#[tokio::test]
async fn a_small_chunked_body_is_discarded_with_its_trailers() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("POST", "/forbidden", "transfer-encoding: chunked\r\n").await;
    let chunks = "3\r\nabc\r\n".repeat(50);
    assert_eq!(client.exchange(format!("{chunks}0\r\nsum: 1\r\n\r\n")).await.status, 403);
    assert_eq!(client.request("GET", "/hello").await.summary(), (200, "hello"));
}

#[tokio::test]
async fn a_discarded_body_is_never_taken_for_a_request() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    let inner = "GET /segment/smuggled HTTP/1.1\r\nhost: test\r\n\r\n";
    client.begin_post("/forbidden", inner.len()).await;
    assert_eq!(client.exchange(inner).await.status, 403);
    assert_eq!(client.request("GET", "/hello").await.body, "hello");
}

#[tokio::test]
async fn a_client_that_writes_a_huge_body_before_reading_gets_its_response() {
    let server = Running::app().await;
    for (target, status) in [("/forbidden", 403), ("/length", 413), (&format!("/bytes/{HUGE}"), 200)] {
        let mut client = server.http1().await;
        client.begin_post(target, HUGE).await;
        let reply = client.exchange(vec![b'x'; HUGE]).await;
        assert_eq!((reply.status, reply.header("connection")), (status, Some("close")));
        client.assert_closed().await;
    }
}

#[tokio::test]
async fn a_huge_chunked_body_ends_the_connection_after_the_response() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("POST", "/forbidden", "transfer-encoding: chunked\r\n").await;
    let reply = client.exchange(format!("{HUGE:x}\r\n{}\r\n0\r\n\r\n", "x".repeat(HUGE))).await;
    assert_eq!((reply.status, reply.header("connection")), (403, Some("close")));
    client.assert_closed().await;
}

#[tokio::test]
async fn a_body_that_never_comes_does_not_hold_the_response_back() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.begin_post("/forbidden", 100).await;
    let reply = client.reply().await;
    assert_eq!((reply.status, reply.header("connection")), (403, Some("close")));
    client.assert_closed().await;
}

#[tokio::test]
async fn a_rejection_does_not_invite_an_expected_upload() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("POST", "/forbidden", "content-length: 5\r\nexpect: 100-continue\r\n").await;
    let reply = client.reply().await;
    assert_eq!((reply.status, reply.header("connection")), (403, Some("close")));
    client.assert_closed().await;
}

#[tokio::test]
async fn reading_the_body_invites_an_expected_upload() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("POST", "/length", "content-length: 5\r\nexpect: 100-continue\r\n").await;
    assert_eq!(client.reply().await.status, 100);
    assert_eq!(client.exchange("12345").await.summary(), (200, "5"));
    assert_eq!(client.request("GET", "/hello").await.status, 200);
}

#[tokio::test]
async fn a_response_may_go_on_reading_the_request() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("POST", "/echo", "transfer-encoding: chunked\r\n").await;
    assert_eq!(client.reply_head().await.header("connection"), None);
    for word in ["one", "two"] {
        pause(150).await;
        client.send(format!("3\r\n{word}\r\n")).await;
        assert_eq!(client.chunk().await.as_deref(), Some(word));
    }
    client.send("0\r\n\r\n").await;
    assert_eq!(client.chunk().await, None);
    assert_eq!(client.request("GET", "/hello").await.status, 200);
}

#[tokio::test]
async fn unread_http2_bodies_do_not_use_up_the_connection() {
    let server = Running::app().await;
    let mut client = server.http2().await;
    let megabyte = Bytes::from(vec![b'x'; 1 << 20]);
    for _ in 0..8 {
        let (response, mut body) = client.begin_post("/forbidden").await;
        body.send_data(megabyte.clone(), false).unwrap();
        assert_eq!(Http2::reply(response).await.status, 403);
    }
    let (response, mut body) = client.begin_post("/length").await;
    body.send_data(megabyte, true).unwrap();
    assert_eq!(Http2::reply(response).await.summary(), (200, "1048576"));
}
