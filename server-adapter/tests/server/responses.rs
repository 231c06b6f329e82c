//! What goes out: HEAD, OPTIONS, statuses without a body, and panics.

use pathrail_hyper::Server;
use tokio::io::AsyncWriteExt;

use crate::support::{HUGE, Http2, Running, app, gated_app, pause};

#[tokio::test]
async fn head_is_answered_from_get_with_the_same_headers() {
    let server = Running::app().await;
    let gets = server.on_both("GET", "/hello").await;
    for (mut get, mut head) in gets.into_iter().zip(server.on_both("HEAD", "/hello").await) {
        assert_eq!(head.summary(), (200, ""));
        assert_eq!(head.header("content-length"), Some("5"));
        get.headers.remove("date");
        head.headers.remove("date");
        assert_eq!(head.headers, get.headers);
    }
}

#[tokio::test]
async fn a_head_route_keeps_the_length_that_it_states() {
    for head_from_get in [true, false] {
        let server = Running::start(Server::new(app()).head_from_get(head_from_get)).await;
        for reply in server.on_both("HEAD", "/file").await {
            assert_eq!(reply.summary(), (200, ""));
            assert_eq!(reply.header("content-length"), Some("1000"));
        }
    }
}

#[tokio::test]
async fn head_of_an_empty_page_has_length_zero_and_of_a_stream_none() {
    let server = Running::app().await;
    for (target, length) in [("/bytes/0", Some("0")), ("/ticks/3", None)] {
        for reply in server.on_both("HEAD", target).await {
            assert_eq!(reply.summary(), (200, ""));
            assert_eq!(reply.header("content-length"), length, "{target}");
        }
    }
}

#[tokio::test]
async fn no_answer_to_head_has_a_body() {
    let too_long = format!("/{}", "a".repeat(9000));
    let cases = [("/nowhere", 404), ("/%zz", 400), ("/panic", 500), ("/status/200", 200), (&too_long, 414)];
    for head_from_get in [true, false] {
        let server = Running::start(Server::new(app()).head_from_get(head_from_get)).await;
        for (target, status) in cases {
            for reply in server.on_both("HEAD", target).await {
                assert_eq!(reply.summary(), (status, ""), "{target:.20}");
            }
        }
    }
}

#[tokio::test]
async fn statuses_without_content_lose_their_body() {
    let server = Running::app().await;
    for status in [204, 205, 304] {
        for reply in server.on_both("GET", &format!("/status/{status}")).await {
            assert_eq!(reply.summary(), (status, ""));
            assert!(status == 205 || reply.header("content-length").is_none(), "{reply:?}");
        }
    }
}

#[tokio::test]
async fn an_interim_status_from_a_route_is_a_500() {
    let server = Running::app().await;
    for reply in server.on_both("GET", "/status/103").await {
        assert_eq!(reply.status, 500);
    }
    assert_eq!(server.http2().await.request("GET", "/status/101").await.status, 500);
}

#[tokio::test]
async fn allow_names_exactly_the_methods_that_are_answered() {
    let cases = [
        (true, false, "/hello", "GET, HEAD"),
        (false, false, "/hello", "GET"),
        (true, true, "/hello", "GET, HEAD, OPTIONS"),
        (false, true, "/hello", "GET, OPTIONS"),
        (true, false, "/form", "POST, PUT"),
        (true, true, "/form", "POST, PUT, OPTIONS"),
        (true, false, "/file", "HEAD"),
    ];
    for (head_from_get, options, target, allow) in cases {
        let server = Server::new(app()).head_from_get(head_from_get).automatic_options(options);
        let server = Running::start(server).await;
        for method in ["GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"] {
            for reply in server.on_both(method, target).await {
                let case = format!("{method} {target} with {allow}: {reply:?}");
                if allow.contains(method) {
                    assert!((200..300).contains(&reply.status), "{case}");
                } else {
                    assert_eq!(reply.status, 405, "{case}");
                }
                if reply.status == 405 || method == "OPTIONS" {
                    assert_eq!(reply.header("allow"), Some(allow), "{case}");
                }
            }
        }
    }
}

#[tokio::test]
async fn automatic_options_leaves_an_unknown_path_a_404() {
    let server = Running::start(Server::new(app()).automatic_options(true)).await;
    for reply in server.on_both("OPTIONS", "/nowhere").await {
        assert_eq!(reply.status, 404);
    }
}

#[tokio::test]
async fn a_panic_is_a_500_and_the_connection_serves_on() {
    let server = Running::app().await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    for target in ["/panic", "/panic/later"] {
        for reply in [http1.request("GET", target).await, http2.request("GET", target).await] {
            assert_eq!(reply.status, 500);
            assert!(!reply.body.contains("secret"), "{reply:?}");
        }
        assert_eq!(http1.request("GET", "/hello").await.status, 200);
        assert_eq!(http2.request("GET", "/hello").await.status, 200);
    }
}

#[tokio::test]
async fn pipelined_requests_are_answered_in_order() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    let request = |n| format!("GET /segment/{n} HTTP/1.1\r\nhost: test\r\n\r\n");
    client.send((0..200).map(request).collect::<String>()).await;
    for n in 0..200 {
        assert_eq!(client.reply().await.body, n.to_string());
    }
}

#[tokio::test]
async fn a_request_sent_while_another_waits_is_answered_next() {
    let (route, gate) = gated_app();
    let server = Running::start(Server::new(route)).await;
    let mut client = server.http1().await;
    client.send_head("GET", "/gate", "").await;
    gate.wait_for_handlers(1).await;
    client.begin_post("/length", 5000).await;
    client.send("x".repeat(5000)).await;
    pause(20).await;
    gate.open();
    assert_eq!(client.reply().await.summary(), (200, "passed"));
    assert_eq!(client.reply().await.summary(), (200, "5000"));
}

#[tokio::test]
async fn a_client_that_closes_its_sending_side_gets_its_response() {
    let server = Running::app().await;
    for (target, length) in [("/hello", 5), ("/sleep/20", 5), ("/ticks/30", 30), (&format!("/bytes/{HUGE}"), HUGE)] {
        let mut client = server.http1().await;
        client.send_head("GET", target, "").await;
        client.0.shutdown().await.unwrap();
        assert_eq!(client.reply().await.body.len(), length);
        client.assert_closed().await;
    }
}

#[tokio::test]
async fn a_truncated_body_is_a_400() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.begin_post("/length", 10).await;
    client.send("half").await;
    client.0.shutdown().await.unwrap();
    assert_eq!(client.reply().await.status, 400);
}

#[tokio::test]
async fn a_client_that_leaves_cancels_its_handler() {
    let (route, gate) = gated_app();
    let server = Running::start(Server::new(route).request_timeout(None)).await;

    let mut http1 = server.http1().await;
    http1.send_head("GET", "/gate", "").await;
    gate.wait_for_handlers(1).await;
    drop(http1);
    gate.wait_for_handlers(0).await;

    let mut http2 = server.http2().await;
    let response = http2.send(Http2::head("GET", "/gate")).await;
    gate.wait_for_handlers(1).await;
    drop(response);
    gate.wait_for_handlers(0).await;
    assert_eq!(http2.request("GET", "/hello").await.status, 200);
}
