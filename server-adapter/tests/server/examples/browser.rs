//! The API of the `browser` example. `.ci/interop` drives its page.

use futures_util::{SinkExt, StreamExt};
use pathrail::prelude::*;
use pathrail_hyper::Server;
use pathrail_hyper::websocket::test_client;
use tokio::net::TcpStream;
use tokio_tungstenite::client_async;
use tokio_tungstenite::tungstenite::Message;

use crate::support::{Running, soon};

#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../../../examples/browser/main.rs"]
mod example;

const PAGE: &str = "https://app.example";

fn upload(name: &str, content: &str) -> testkit::TestRequest {
    let form =
        format!("--b\r\nContent-Disposition: form-data; name=file; filename=\"{name}\"\r\n\r\n{content}\r\n--b--");
    testkit::post("/files").header("origin", PAGE).header("content-type", "multipart/form-data; boundary=b").body(form)
}

#[tokio::test]
async fn an_upload_is_announced_and_comes_back_whole_or_in_part() {
    let folder = tempfile::tempdir().unwrap();
    let api = example::api(folder.path(), PAGE);
    let server = Running::start(Server::new(api.clone())).await;
    let mut listener = server.http1().await;
    listener.send_head("GET", "/events", "").await;
    listener.reply_head().await;

    let stored = upload("../100% #1.txt", "0123456789").run_async(&api).await;
    let event = listener.chunk().await.unwrap();
    assert!(event.contains("event: upload\n") && event.contains(&format!("data: {}\n", stored.text())), "{event}");

    let download = || testkit::get(stored.header("location").unwrap());
    let whole = download().run_async(&api).await;
    assert_eq!((whole.text(), whole.header("content-disposition")), ("0123456789", Some("attachment")));
    assert_eq!(download().header("range", "bytes=2-4").run_async(&api).await.text(), "234");
    assert_eq!(download().header("if-none-match", whole.header("etag").unwrap()).run_async(&api).await.status(), 304);
}

#[tokio::test]
async fn only_the_page_may_call_and_it_can_read_every_answer() {
    let folder = tempfile::tempdir().unwrap();
    let api = example::api(folder.path(), PAGE);
    let cases = [
        (testkit::get("/files/none"), 404),
        (testkit::post("/files").body("no form"), 415),
        (testkit::get("/echo"), 400),
    ];
    for (request, status) in cases {
        let checked = request.header("origin", PAGE).run_async(&api).await;
        assert_eq!((checked.status().as_u16(), checked.header("access-control-allow-origin")), (status, Some(PAGE)));
    }
    assert_eq!(test_client("/chat/ann").0.header("origin", PAGE).run(&api).status(), 101);
    assert_eq!(test_client("/chat/ann").0.header("origin", "https://other.example").run(&api).status(), 400);
}

#[tokio::test]
async fn the_chat_reaches_everyone() {
    let api = example::api("unused".as_ref(), PAGE);
    let [ann, bob] = ["/chat/ann", "/chat/bob"].map(test_client);
    ann.0.run(&api);
    assert_eq!(ann.1.recv().await, Some("ann has joined".into()));
    bob.0.run(&api);
    bob.1.send("hello").await.unwrap();
    for client in [ann.1, bob.1] {
        assert_eq!(client.take(2).collect::<Vec<_>>().await, ["bob has joined".into(), "bob: hello".into()]);
    }
}

#[tokio::test]
async fn the_echo_serves_a_real_client() {
    let mut server = Running::start(Server::new(example::api("unused".as_ref(), PAGE))).await;
    let stream = TcpStream::connect(server.address).await.unwrap();
    let (mut socket, _) = soon(client_async(format!("ws://{}/echo", server.address), stream)).await.unwrap();
    let exchanges = [
        (Message::text("héllo"), Message::text("héllo")),
        (Message::binary(vec![0xff; 70_000]), Message::binary(vec![0xff; 70_000])),
        (Message::Ping("there?".into()), Message::Pong("there?".into())),
        (Message::Close(None), Message::Close(None)),
    ];
    for (sent, expected) in exchanges {
        socket.send(sent).await.unwrap();
        assert_eq!(soon(socket.next()).await.unwrap().unwrap(), expected);
    }
    server.signal_shutdown();
    server.finished().await.unwrap();
}
