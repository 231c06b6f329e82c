//! The README's service.

use pathrail::{inspect, testkit};
use pathrail_hyper::Server;
use serde_json::{Value, json};

use crate::support::{Http1, Reply, Running};

#[path = "../../../examples/service/error.rs"]
mod error;
#[path = "../../../examples/service/notes.rs"]
mod notes;
#[path = "../../../examples/service/routes.rs"]
mod routes;
#[path = "../../../examples/service/store.rs"]
mod store;
#[path = "../../../examples/service/users.rs"]
mod users;

const ANN: &str = "authorization: Basic YW5uOmRlbW8=\r\n";
const BOB: &str = "authorization: Basic Ym9iOmRlbW8=\r\n";
const ANN_MISTYPED: &str = "authorization: Basic YW5uOmRlbWE=\r\n";
const EVE: &str = "authorization: Basic ZXZlOmRlbW8=\r\n";

async fn start() -> (Running, Http1) {
    let server = Running::start(Server::new(routes::app())).await;
    let client = server.http1().await;
    (server, client)
}

async fn post(client: &mut Http1, user: &str, body: &str) -> Reply {
    let headers = format!("{user}content-type: application/json\r\ncontent-length: {}\r\n", body.len());
    client.exchange(format!("POST /notes HTTP/1.1\r\nhost: test\r\n{headers}\r\n{body}")).await
}

async fn delete(client: &mut Http1, user: &str, target: &str) -> Reply {
    client.send_head("DELETE", target, user).await;
    client.reply().await
}

fn parsed(reply: &Reply) -> Value {
    serde_json::from_str(&reply.body).unwrap()
}

#[track_caller]
fn assert_problem(reply: &Reply, status: u16, words: &str) {
    reply.assert_says(status, words);
    assert_eq!(reply.header("content-type"), Some("application/problem+json"));
    assert_eq!(parsed(reply)["status"], status);
}

#[tokio::test]
async fn notes_are_shared_between_connections_and_protocols() {
    let (server, mut client) = start().await;
    let first = json!({"id": 1, "author": "ann", "text": "café"});
    let second = json!({"id": 2, "author": "bob", "text": "tea"});

    let created = post(&mut client, ANN, r#"{"text": "café"}"#).await;
    assert_eq!((created.status, created.header("location"), parsed(&created)), (201, Some("/notes/1"), first.clone()));
    post(&mut client, BOB, r#"{"text": "tea"}"#).await;

    for (target, expected) in
        [("/notes", json!([first, second])), ("/notes?author=bob", json!([second])), ("/notes/1", first)]
    {
        for reply in server.on_both("GET", target).await {
            assert_eq!((reply.status, parsed(&reply)), (200, expected.clone()), "target: {target}");
        }
    }
}

#[tokio::test]
async fn writing_needs_an_account() {
    let (_server, mut client) = start().await;
    for (user, words) in [("", "needs credentials"), (ANN_MISTYPED, "not accepted"), (EVE, "not accepted")] {
        let refused = post(&mut client, user, r#"{"text": "hi"}"#).await;
        assert_problem(&refused, 401, words);
        assert!(refused.header("www-authenticate").unwrap().starts_with(r#"Basic realm="notes""#));
    }
    assert_eq!(client.request("GET", "/notes").await.summary(), (200, "[]"));
}

#[tokio::test]
async fn only_its_author_deletes_a_note() {
    let (_server, mut client) = start().await;
    post(&mut client, ANN, r#"{"text": "mine"}"#).await;
    assert_problem(&delete(&mut client, BOB, "/notes/1").await, 403, "Only ann may delete this note.");
    assert_eq!(delete(&mut client, ANN, "/notes/1").await.status, 204);
    assert_problem(&delete(&mut client, ANN, "/notes/1").await, 404, "There is no note 1.");
    assert_problem(&client.request("GET", "/notes/1").await, 404, "could not be found");
}

#[tokio::test]
async fn bad_requests_are_told_why() {
    let (_server, mut client) = start().await;
    let mistyped = post(&mut client, ANN, r#"{"text": 7}"#).await;
    assert_problem(&mistyped, 400, "expected a string");
    assert_eq!(parsed(&mistyped)["field"], "text");
    assert_problem(&post(&mut client, ANN, r#"{"text": ""}"#).await, 422, "1 to 280 characters");
    assert_problem(&client.request("GET", "/notes/first").await, 404, "could not be found");

    let wrong_method = client.request("PUT", "/notes/1").await;
    assert_problem(&wrong_method, 405, "DELETE");
    assert_eq!(wrong_method.header("allow"), Some("GET, HEAD, DELETE"));

    let long = json!({"text": "x".repeat(16 * 1024)}).to_string();
    assert_problem(&post(&mut client, ANN, &long).await, 413, "16384 bytes");
}

#[tokio::test]
async fn a_stranger_is_not_taken_for_a_user_called_me() {
    let (_server, mut client) = start().await;
    post(&mut client, ANN, r#"{"text": "one"}"#).await;
    assert_problem(&client.request("GET", "/users/me").await, 401, "needs credentials");
    assert_problem(&client.request("GET", "/users/eve").await, 404, "could not be found");

    client.send_head("GET", "/users/me", ANN).await;
    assert_eq!(parsed(&client.reply().await), json!({"name": "ann", "notes": 1}));
    assert_eq!(parsed(&client.request("GET", "/users/bob").await), json!({"name": "bob", "notes": 0}));
}

#[tokio::test]
async fn pages_of_other_origins_may_call_it_and_read_its_errors() {
    let (_server, mut client) = start().await;
    let origin = "origin: https://app.example\r\n";
    client.send_head("OPTIONS", "/notes/1", &format!("{origin}access-control-request-method: DELETE\r\n")).await;
    assert!(client.reply().await.header("access-control-allow-methods").unwrap().contains("DELETE"));

    let refused = delete(&mut client, origin, "/notes/1").await;
    assert_eq!((refused.status, refused.header("access-control-allow-origin")), (401, Some("*")));
}

#[test]
fn it_is_clean_and_builds_no_route_for_a_request() {
    let app = routes::app();
    inspect::lint(&app).assert_clean();
    assert!(inspect::endpoints(&app).iter().all(|endpoint| endpoint.opaque().is_empty()));
}

#[test]
fn each_answer_agrees_with_the_document_that_it_serves() {
    let app = routes::app();
    let document: Value = testkit::get("/docs/openapi.json").run(&app).json();
    assert!(!document.to_string().contains(r#""default""#));

    let (ann, bob) = ("Basic YW5uOmRlbW8=", "Basic Ym9iOmRlbW8=");
    let create = || testkit::post("/notes").header("authorization", ann);
    let requests = [
        (create().json(json!({"text": "hi"})), 201),
        (create().json(json!({})), 400),
        (create().body("hi"), 415),
        (create().json(json!({"text": "x".repeat(281)})), 422),
        (testkit::get("/notes"), 200),
        (testkit::get("/notes/2"), 404),
        (testkit::get("/users/me"), 401),
        (testkit::delete("/notes/1").header("authorization", bob), 403),
        (testkit::delete("/notes/1").header("authorization", ann), 204),
    ];
    for (request, status) in requests {
        assert_eq!(request.run(&app).assert_documented(&document).status(), status);
    }
}
