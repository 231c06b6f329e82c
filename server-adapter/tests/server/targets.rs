//! Request targets and `Host`.

use http::Request;
use pathrail::prelude::*;
use pathrail_hyper::Server;

use crate::support::{Http2, Running, app, pause};

#[tokio::test]
async fn both_protocols_are_served_on_one_port() {
    let server = Running::app().await;
    for reply in server.on_both("GET", "/hello").await {
        assert_eq!(reply.summary(), (200, "hello"));
    }
    for reply in server.on_both("GET", "/nowhere").await {
        assert_eq!(reply.status, 404);
    }
}

#[tokio::test]
async fn the_protocol_is_found_when_the_first_bytes_come_one_by_one() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    for byte in b"PRI /hello HTTP/1.1\r\nhost: test\r\n\r\n" {
        client.send([*byte]).await;
        pause(1).await;
    }
    assert_eq!(client.reply().await.status, 405);

    let mut client = server.http1().await;
    for byte in b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" {
        client.send([*byte]).await;
        pause(1).await;
    }
    assert_eq!(client.text(4).await.as_bytes()[3], 4, "a SETTINGS frame");
}

#[tokio::test]
async fn a_malformed_escape_is_a_400_that_says_so() {
    let server = Running::app().await;
    for target in ["/segment/%", "/segment/a%2", "/segment/%zz"] {
        for reply in server.on_both("GET", target).await {
            reply.assert_says(400, "escape");
        }
    }
}

#[tokio::test]
async fn paths_are_decoded_once_and_lose_their_dot_segments() {
    let server = Running::app().await;
    let cases = [
        ("/segment/x%2Fy%252Fz", "x/y%2Fz"),
        ("/segment/café", "café"),
        ("/segment/a|b[]", "a|b[]"),
        ("/a/../segment/./b", "b"),
    ];
    for (target, expected) in cases {
        for reply in server.on_both("GET", target).await {
            assert_eq!(reply.summary(), (200, expected), "{target}");
        }
    }
}

#[tokio::test]
async fn a_target_may_have_8_kib_by_default() {
    let server = Running::app().await;
    let longest = format!("/hello?{}", "q".repeat(8192 - "/hello?".len()));
    for reply in server.on_both("GET", &longest).await {
        assert_eq!(reply.status, 200);
    }
    for reply in server.on_both("GET", &format!("{longest}q")).await {
        reply.assert_says(414, "limit of 8192 bytes");
    }
    let beyond_hyper = format!("/{}", "a".repeat(100_000));
    assert_eq!(server.http1().await.request("GET", &beyond_hyper).await.status, 414);
}

#[tokio::test]
async fn the_target_limit_counts_an_absolute_target_whole() {
    let server = Running::start(Server::new(app()).max_target_length(17)).await;
    assert_eq!(server.http1().await.request("GET", "http://test/hello").await.status, 200);
    server.http1().await.request("GET", "http://tests/hello").await.assert_says(414, "17 bytes");
}

#[tokio::test]
async fn a_head_past_its_limit_is_a_431() {
    let server = Running::start(Server::new(app()).max_head_size(2000)).await;
    for (size, status) in [(1000, 200), (3000, 431)] {
        let mut client = server.http1().await;
        client.send_head("GET", "/hello", &format!("x: {}\r\n", "v".repeat(size))).await;
        assert_eq!(client.reply().await.status, status);

        let mut request = Http2::head("GET", "/hello");
        request.headers_mut().insert("x", "v".repeat(size).parse().unwrap());
        assert_eq!(server.http2().await.exchange(request).await.status, status);
    }
}

#[tokio::test]
async fn a_client_still_sending_an_endless_head_gets_its_431() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("GET", "/hello", &format!("x: {}\r\n", "v".repeat(16 << 20))).await;
    assert_eq!(client.reply().await.status, 431);
}

#[tokio::test]
async fn options_asterisk_is_answered_by_the_server() {
    let server = Running::start(Server::new(complete("page"))).await;
    let uri = http::Uri::builder().scheme("http").authority("test").path_and_query("*");
    let request = Request::options(uri.build().unwrap()).body(()).unwrap();
    let replies = [server.http1().await.request("OPTIONS", "*").await, server.http2().await.exchange(request).await];
    for reply in replies {
        assert_eq!(reply.summary(), (200, ""));
        assert_eq!(reply.header("content-length"), Some("0"));
    }
}

#[tokio::test]
async fn connect_never_reaches_a_catch_all_route() {
    let server = Running::start(Server::new(complete("page"))).await;
    let mut client = server.http1().await;
    let smuggled = "CONNECT test:443 HTTP/1.1\r\nhost: test:443\r\n\r\nGET / HTTP/1.1\r\nhost: test\r\n\r\n";
    client.exchange(smuggled).await.assert_says(501, "CONNECT");
    client.assert_closed().await;

    let request = Request::connect("test:443").body(()).unwrap();
    server.http2().await.exchange(request).await.assert_says(501, "CONNECT");
}

#[tokio::test]
async fn a_target_of_the_wrong_form_is_a_400() {
    let server = Running::start(Server::new(complete("page"))).await;
    let cases = [
        ("GET", "*", "only for OPTIONS"),
        ("GET", "foo", "must be a path"),
        ("OPTIONS", "test:80", "must be a path"),
        ("GET", "ftp://test/hello", "http or https"),
        ("GET", "http://user@test/hello", "authority"),
        ("GET", "http://:80/hello", "authority"),
        ("CONNECT", "/hello", "a host and a port"),
        ("CONNECT", "test", "a host and a port"),
        ("CONNECT", "http://test:80/", "a host and a port"),
    ];
    for (method, target, words) in cases {
        server.http1().await.request(method, target).await.assert_says(400, words);
    }
}

#[tokio::test]
async fn an_absolute_target_is_routed_by_its_path_and_overrides_host() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    assert_eq!(client.request("GET", "http://other:81/host").await.summary(), (200, "other:81"));
    assert_eq!(client.request("GET", "HTTP://other").await.summary(), (200, "root"));
    assert_eq!(client.request("GET", "/host").await.summary(), (200, "test"));
}

#[tokio::test]
async fn http1_needs_exactly_one_valid_host() {
    let server = Running::app().await;
    let cases = [
        ("/hello HTTP/1.1", "", 400, "no Host"),
        ("http://test/hello HTTP/1.1", "", 400, "no Host"),
        ("/hello HTTP/1.1", "host: a\r\nhost: a\r\n", 400, "more than one Host"),
        ("/hello HTTP/1.0", "host: a\r\nhost: b\r\n", 400, "more than one Host"),
        ("/hello HTTP/1.1", "host: a/b\r\n", 400, "Host header must be"),
        ("/hello HTTP/1.1", "host: a b\r\n", 400, "Host header must be"),
        ("/hello HTTP/1.0", "", 200, "hello"),
        ("/hello HTTP/1.1", "host:\r\n", 200, "hello"),
        ("/hello HTTP/1.1", "HOST: [::1]:8080\r\n", 200, "hello"),
    ];
    for (line, headers, status, words) in cases {
        let request = format!("GET {line}\r\n{headers}\r\n");
        server.http1().await.exchange(request).await.assert_says(status, words);
    }
}

#[tokio::test]
async fn http2_needs_host_to_agree_with_the_authority() {
    let server = Running::app().await;
    let mut client = server.http2().await;
    let cases: [(&[&str], _, _); 5] = [
        (&[], 200, "hello"),
        (&["TEST"], 200, "hello"),
        (&["test:80"], 200, "hello"),
        (&["other"], 400, "differs from :authority"),
        (&["test", "test"], 400, "more than one Host"),
    ];
    for (hosts, status, words) in cases {
        let mut request = Http2::head("GET", "/hello");
        for host in hosts {
            request.headers_mut().append("host", host.parse().unwrap());
        }
        client.exchange(request).await.assert_says(status, words);
    }
    let without_authority = Request::get("/hello").body(()).unwrap();
    client.exchange(without_authority).await.assert_says(400, "no Host");
}
