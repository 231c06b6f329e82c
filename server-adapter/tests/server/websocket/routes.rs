//! The directives as parts of a route, in the test kit and under inspection.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use pathrail::UriPathBuf;
use pathrail::inspect::{endpoints, lint};
use pathrail::openapi::OpenApi;
use pathrail::rejection::{ExpectedWebSocketRequest, UnsupportedWebSocketSubprotocol};

use super::*;

async fn first_message(route: &Route, target: &str) -> Option<Message> {
    let (request, client) = test_client(target);
    request.run_async(route).await;
    client.recv().await
}

#[tokio::test]
async fn a_handler_takes_captures_state_and_optional_values() {
    let visit = async |visits: &AtomicU32, room: &str, seat: i32, who: Option<String>, socket: WebSocket| {
        tokio::task::yield_now().await;
        socket.send(format!("{room} {seat} {who:?} {}", visits.fetch_add(1, Ordering::Relaxed))).await
    };
    let rest = async |_: Arc<AtomicU32>, rest: UriPathBuf, socket: WebSocket| socket.send(String::from(rest)).await;
    let route = state(Arc::new(AtomicU32::new(0))).to(concat([
        (path("rooms" / segment() / int()) & parameter("who").optional()).to(handle_web_socket_messages(visit)),
        path("rest" / remaining_path()).to(handle_web_socket_messages(rest)),
    ]));
    assert_eq!(first_message(&route, "/rooms/a%20b/7?who=ann").await, Some(r#"a b 7 Some("ann") 0"#.into()));
    assert_eq!(first_message(&route, "/rooms/c/8").await, Some("c 8 None 1".into()));
    assert_eq!(first_message(&route, "/rest/a/b%2F").await, Some("a/b%2F".into()));
}

#[test]
fn rejections_are_data_and_let_a_sibling_answer() {
    let chat = handle_web_socket_messages_for_optional_protocol(Some("chat"), echo);
    let expected = Rejection::from(ExpectedWebSocketRequest::new("Upgrade must name websocket"));
    assert_eq!(testkit::get("/").run(&chat).rejections(), [expected]);
    let unsupported = Rejection::from(UnsupportedWebSocketSubprotocol::new("chat"));
    assert_eq!(test_client("/").0.run(&chat).rejections(), [unsupported]);
    assert_eq!(testkit::get("/").run(&chat.or(complete("a page"))).text(), "a page");
}

#[test]
fn offers_are_listed_in_order_and_only_for_a_handshake() {
    let route = extract_offered_ws_protocols().handle(|offers: Vec<String>| format!("{offers:?}"));
    let request = test_client("/").0.header("sec-websocket-protocol", "b,, not one ,a");
    assert_eq!(request.header("sec-websocket-protocol", "c").run(&route).text(), r#"["b", "a", "c"]"#);
    assert_eq!(test_client("/").0.run(&route).text(), "[]");
    assert_eq!(testkit::get("/").run(&route).status(), 400);
}

#[tokio::test]
async fn an_upgrade_is_accepted_only_with_a_protocol_that_was_offered() {
    let route = (path(segment()) & extract_web_socket_upgrade())
        .handle(|protocol: &str, upgrade: WebSocketUpgrade| upgrade.handle_messages_for_protocol(protocol, echo));
    let (request, client) = test_client("/a");
    let checked = request.header("sec-websocket-protocol", "b, a").run(&route);
    assert_eq!(checked.header("sec-websocket-protocol"), Some("a"));
    client.send(vec![1, 2]).await.unwrap();
    assert_eq!(client.recv().await, Some(vec![1, 2].into()));

    let (request, client) = test_client("/c");
    assert_eq!(request.header("sec-websocket-protocol", "b, a").run(&route).status(), 400);
    assert_eq!(client.closed().await.code(), 1006);
}

#[test]
#[should_panic = "is not a token"]
fn a_subprotocol_must_be_a_token() {
    let _: Route = handle_web_socket_messages_for_protocol("a, b", echo);
}

#[tokio::test]
async fn dropping_a_test_client_closes_its_socket() {
    let (tell, mut told) = tokio::sync::mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |socket: WebSocket| tell.send(socket.closed().await.code()));
    let (request, client) = test_client("/");
    request.run(&route);
    drop(client);
    assert_eq!(told.recv().await, Some(1000));
}

fn two_protocols() -> Route {
    path("chat").to(concat(["a", "b"].map(|name| handle_web_socket_messages_for_protocol(name, echo))))
}

#[test]
fn an_endpoint_is_listed_linted_and_explained() {
    let route = two_protocols();
    let listed = endpoints(&route)[0].to_string();
    assert!(listed.starts_with("GET") && listed.contains("/chat"), "{listed}");
    assert!(lint(&route).is_empty(), "{:?}", lint(&route));
    let explained = test_client("/chat").0.explain(&route).to_string();
    assert!(explained.contains("handle_web_socket_messages_for_protocol"), "{explained}");
}

#[test]
fn openapi_has_the_101_and_the_400() {
    let document = OpenApi::new("chat", "1").build(&two_protocols()).unwrap();
    let item = &document["paths"]["/chat"];
    assert_eq!(Vec::from_iter(item.as_object().unwrap().keys()), ["get"]);
    assert_eq!(Vec::from_iter(item["get"]["responses"].as_object().unwrap().keys()), ["101", "400", "5XX"]);
    assert!(item["get"]["parameters"].to_string().to_lowercase().contains("sec-websocket-protocol"), "{item}");
}
