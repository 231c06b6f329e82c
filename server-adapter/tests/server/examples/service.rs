//! The README's service.

use pathrail_hyper::Server;
use serde_json::{Value, json};

use crate::support::{Http1, Reply, Running};

#[path = "../../../examples/service/notes.rs"]
mod notes;
#[path = "../../../examples/service/routes.rs"]
mod routes;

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
    assert_problem(&delete(&mut client, ANN, "/notes/1").await, 404, "could not be found");
    assert_problem(&client.request("GET", "/notes/1").await, 404, "could not be found");
}

#[tokio::test]
async fn bad_requests_are_told_why() {
    let (_server, mut client) = start().await;
    assert_problem(&post(&mut client, ANN, r#"{"text": 7}"#).await, 400, "text");
    assert_problem(&client.request("GET", "/notes/first").await, 404, "could not be found");

    let wrong_method = client.request("PUT", "/notes/1").await;
    assert_problem(&wrong_method, 405, "DELETE");
    assert_eq!(wrong_method.header("allow"), Some("GET, HEAD, DELETE"));

    let long = json!({"text": "x".repeat(16 * 1024)}).to_string();
    assert_problem(&post(&mut client, ANN, &long).await, 413, "16384 bytes");
}

#[tokio::test]
async fn it_is_clean_and_describes_itself() {
    pathrail::inspect::lint(&routes::app()).assert_clean();
    let (_server, mut client) = start().await;
    let document = parsed(&client.request("GET", "/openapi.json").await);
    let create = &document["paths"]["/notes"]["post"];
    assert_eq!(create["security"], json!([{ "basic": [] }]));
    assert_eq!(create["requestBody"]["content"]["application/json"]["schema"]["$ref"], "#/components/schemas/Draft");
    assert_eq!(
        create["responses"]["default"]["content"]["application/json"]["schema"]["$ref"],
        "#/components/schemas/Note"
    );
}
