//! What a message's head says of its body is true, or the client can see that it is not.

use bytes::Bytes;
use http::Version;
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tokio::io::AsyncReadExt;

use crate::support::{Http2, InMemory, Running, Warnings, app, pause, scripted, soon};

type Fields = &'static [(&'static str, &'static str)];

/// Answers `/it` with these fields, and with `script` as a stream, or as one piece if it has one word.
fn serving(fields: Fields, script: &'static str) -> Server {
    let answer = move || {
        let response = fields.iter().fold(http::Response::builder(), |it, &(name, value)| it.header(name, value));
        response.body(if script.contains(' ') { scripted(script) } else { script.into() }).unwrap()
    };
    Server::new(path("it").handle(answer).or(app()))
}

const GET_10: &str = "GET /it HTTP/1.0\r\nconnection: keep-alive\r\n\r\n";

/// Asserts the answer to `/it` on each protocol, and that the connection is then still in step.
async fn assert_answers(server: Server, status: u16, words: &str) {
    let server = InMemory::start(server);
    let (mut old, mut http1, mut http2) = (server.http1(), server.http1(), server.http2().await);
    for _ in 0..2 {
        for reply in [old.exchange(GET_10).await, http1.request("GET", "/it").await, http2.request("GET", "/it").await]
        {
            reply.assert_says(status, words);
            assert!(reply.header("content-length").is_none_or(|it| it == reply.body.len().to_string()), "{reply:?}");
            assert!(reply.header("content-length").and(reply.header("transfer-encoding")).is_none(), "{reply:?}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_body_at_hand_is_sent_whole_whatever_its_fields_say() {
    let cases: [Fields; 8] = [
        &[("content-length", "5")],
        &[("content-length", "50")],
        &[("content-length", "eleven")],
        &[("content-length", "+11")],
        &[("content-length", "11"), ("content-length", "12")],
        &[("content-length", "11"), ("transfer-encoding", "chunked")],
        &[("transfer-encoding", "chunked"), ("content-length", "5")],
        &[("transfer-encoding", "chunked, chunked")],
    ];
    for fields in cases {
        assert_answers(serving(fields, "hello-world"), 200, "hello-world").await;
        assert_answers(serving(fields, ""), 200, "").await;
    }
    assert_answers(serving(&[("content-length", "eleven")], "hello world"), 200, "helloworld").await;
}

#[tokio::test(start_paused = true)]
async fn head_is_not_told_a_length_that_is_no_number() {
    let server = InMemory::start(serving(&[("content-length", "eleven")], "hello-world"));
    for reply in [server.http1().request("HEAD", "/it").await, server.http2().await.request("HEAD", "/it").await] {
        assert_ne!(reply.header("content-length"), Some("eleven"));
    }
}

#[tokio::test(start_paused = true)]
async fn the_server_states_its_own_version() {
    for version in [Version::HTTP_09, Version::HTTP_10, Version::HTTP_2, Version::HTTP_3] {
        let answer = move || http::Response::builder().version(version).body(Body::from("hello")).unwrap();
        assert_answers(Server::new(path("it").handle(answer)), 200, "hello").await;
    }
}

#[tokio::test(start_paused = true)]
async fn a_fault_that_shows_before_the_head_is_sent_is_a_500() {
    let cases: [(Fields, _); 6] = [
        (&[], "! unsent"),
        (&[], "panic unsent"),
        (&[("content-length", "5")], "hello world"),
        (&[("content-length", "50")], "hello world"),
        (&[("content-length", "10")], "hello !"),
        (&[("transfer-encoding", "chunked, gzip")], "hello"),
    ];
    for (fields, script) in cases {
        assert_answers(serving(fields, script), 500, "failed").await;
    }
}

#[tokio::test]
async fn a_fault_that_shows_later_is_a_break_that_the_client_can_see() {
    let cases: [(Fields, _); 5] = [
        (&[], "hello ~ !"),
        (&[], "hello ~ panic"),
        (&[("content-length", "5")], "hello ~ world"),
        (&[("content-length", "7")], "hello ~ world"),
        (&[("content-length", "50")], "hello ~ world"),
    ];
    for (fields, script) in cases {
        let server = Running::start(serving(fields, script)).await;
        let (mut old, mut http1, mut http2) = (server.http1().await, server.http1().await, server.http2().await);
        old.send(GET_10).await;
        http1.send_head("GET", "/it", "").await;
        for mut client in [old, http1] {
            let (head, mut body) = (client.reply_head().await, Vec::new());
            let is_reset = soon(client.0.read_to_end(&mut body)).await.is_err();
            let is_short = head.header("content-length").is_some_and(|it| body.len() < it.parse().unwrap());
            let is_unfinished = head.header("transfer-encoding").is_some() && !body.ends_with(b"0\r\n\r\n");
            assert!(is_reset || is_short || is_unfinished, "{fields:?} {script}: {head:?}");
        }
        let mut body = soon(http2.send(Http2::head("GET", "/it")).await).await.unwrap().into_body();
        while soon(body.data()).await.expect("the stream should be reset").is_ok() {}
        assert_eq!(http2.request("GET", "/hello").await.status, 200);
    }
}

#[tokio::test]
async fn an_http10_response_that_the_server_cuts_off_ends_in_a_reset() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send("GET /ticks/1000 HTTP/1.0\r\n\r\n").await;
    client.reply_head().await;
    server.task.abort();
    assert!(soon(client.0.read_to_end(&mut Vec::new())).await.is_err());
}

#[tokio::test(start_paused = true)]
async fn a_stream_that_fails_is_logged() {
    for script in ["! unsent", "hello ~ !"] {
        let warnings = Warnings::default();
        let _guard = tracing::subscriber::set_default(warnings.clone());
        let server = InMemory::start(serving(&[], script));
        let mut client = server.http1();
        client.send_head("GET", "/it", "connection: close\r\n").await;
        // Another test's thread may have been the first to ask whether this event is wanted.
        tracing::callsite::rebuild_interest_cache();
        client.bytes_until_closed().await;
        assert!(warnings.0.lock().unwrap().contains("the disk is on fire"), "{script}");
    }
}

#[tokio::test(start_paused = true)]
async fn an_http10_client_is_told_keep_alive_only_if_that_is_true() {
    for fields in [&[][..], &[("connection", "keep-alive")]] {
        let server = InMemory::start(serving(fields, "hello ~ world"));
        let mut client = server.http1();
        assert_eq!(client.exchange(GET_10).await.header("connection"), Some("close"));
        assert_eq!(client.bytes_until_closed().await, 10);

        let server = InMemory::start(serving(fields, "hello"));
        assert_eq!(server.http1().exchange(GET_10).await.header("connection"), Some("keep-alive"));
        assert_eq!(server.http1().exchange("GET /it HTTP/1.0\r\n\r\n").await.header("connection"), None);
    }
    let server = InMemory::start(serving(&[("connection", "close")], "hello"));
    assert_eq!(server.http1().exchange(GET_10).await.header("connection"), Some("close"));
}

#[tokio::test(start_paused = true)]
async fn a_transfer_coding_other_than_chunked_is_a_501() {
    let server = InMemory::start(Server::new(app()));
    for codings in ["gzip, chunked", "gzip\r\ntransfer-encoding: chunked", "chunked, chunked"] {
        let mut client = server.http1();
        client.send_head("POST", "/length", &format!("transfer-encoding: {codings}\r\n")).await;
        client.exchange("2\r\nab\r\n0\r\n\r\n").await.assert_says(501, "transfer coding");
        client.assert_closed().await;
    }
}

#[tokio::test(start_paused = true)]
async fn the_cookie_fields_of_http2_are_joined() {
    let cookies = |cx: RequestContext<'_>| format!("{:?}", Vec::from_iter(cx.headers().get_all("cookie")));
    let server = InMemory::start(Server::new(extract_request_context().handle(cookies)));
    let mut request = Http2::head("GET", "/");
    for crumb in ["a=1", "b=2", "c=3"] {
        request.headers_mut().append("cookie", crumb.parse().unwrap());
    }
    assert_eq!(server.http2().await.exchange(request).await.body, r#"["a=1; b=2; c=3"]"#);
}

#[tokio::test(start_paused = true)]
async fn an_http2_body_of_the_wrong_length_is_a_stream_error_read_or_not() {
    let server = InMemory::start(Server::new(app()));
    let mut client = server.http2().await;
    for (target, length) in [("/length", 2), ("/length", 9), ("/form", 0), ("/form", 2), ("/form", 9)] {
        let mut request = Http2::head("POST", target);
        request.headers_mut().insert("content-length", length.into());
        let (response, mut body) = client.open(request, false).await;
        pause(50).await;
        body.send_data(Bytes::from("four"), true).unwrap();
        let reason = soon(response).await.unwrap_err().reason();
        assert_eq!(reason, Some(h2::Reason::PROTOCOL_ERROR), "{target} with {length}");
    }
    assert_eq!(client.request("GET", "/hello").await.status, 200);
}

#[tokio::test(start_paused = true)]
async fn an_http10_client_is_never_sent_a_101() {
    let server = InMemory::start(Server::new(app()));
    assert_eq!(server.http1().exchange("GET /status/101 HTTP/1.0\r\n\r\n").await.status, 500);
}

#[tokio::test(start_paused = true)]
async fn a_request_with_a_length_and_a_coding_is_the_last_of_its_connection() {
    let server = InMemory::start(Server::new(app()));
    let (length, coding) = ("content-length: 3\r\n", "transfer-encoding: chunked\r\n");
    for fields in [[length, coding], [coding, length]] {
        let mut client = server.http1();
        client.send_head("POST", "/length", &fields.concat()).await;
        let reply = client.exchange("2\r\nab\r\n0\r\n\r\nGET /hello HTTP/1.1\r\nhost: test\r\n\r\n").await;
        assert_eq!((reply.summary(), reply.header("connection")), ((200, "2"), Some("close")));
        client.assert_closed().await;
    }
}
