//! A route inside axum, and axum inside a route.

use crate::support::{Http1, loopback};

#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../../../examples/inside_axum.rs"]
mod example;

#[tokio::test]
async fn each_router_answers_its_part() {
    let (listener, address) = loopback().await;
    tokio::spawn(example::serve(listener));
    let mut client = Http1::connect(address).await;
    let cases = [
        ("GET", "/", 200, "the home page, by axum\n"),
        ("GET", "/api/hello/ann%20lee", 200, "hello ann lee\n"),
        ("HEAD", "/api/hello/ann", 200, ""),
        ("GET", "/api/peer", 200, "127.0.0.1"),
        ("GET", "/api/v1/hello/a%2Fb%2520", 200, "a/b%20"),
        ("GET", "/api/v1/other", 404, ""),
        ("GET", "/api/v10/hello/ann", 404, "The requested resource could not be found."),
    ];
    for (method, target, status, text) in cases {
        assert_eq!(client.request(method, target).await.summary(), (status, text), "{method} {target}");
    }
    assert_eq!(client.request("PUT", "/api/hello/ann").await.header("allow"), Some("GET, HEAD"));
}
