//! Sockets that a route takes over.

use std::io::ErrorKind;

use pathrail_hyper::Server;

use crate::support::{Http1, Running, SHORT, app, pause};

const UPGRADE: &str = "GET /upgrade HTTP/1.1\r\nhost: test\r\nconnection: upgrade\r\nupgrade: echo\r\n\r\n";

async fn upgraded(server: &Running) -> Http1 {
    let mut client = server.http1().await;
    assert_eq!(client.exchange(format!("{UPGRADE}early")).await.status, 101);
    assert_eq!(client.text(5).await, "early");
    client
}

async fn assert_echoes(client: &mut Http1) {
    client.send("ping").await;
    assert_eq!(client.text(4).await, "ping");
}

#[tokio::test]
async fn an_upgraded_socket_is_free_of_the_http_timeouts() {
    let server = Running::start(Server::new(app()).idle_timeout(SHORT).request_timeout(SHORT)).await;
    let mut client = upgraded(&server).await;
    pause(600).await;
    assert_echoes(&mut client).await;
}

#[tokio::test]
async fn an_upgraded_socket_counts_as_a_connection() {
    let server = Running::start(Server::new(app()).max_connections(1)).await;
    let _client = upgraded(&server).await;
    assert_eq!(server.http1().await.request("GET", "/hello").await.status, 503);
}

#[tokio::test]
async fn shutdown_waits_for_an_upgraded_socket() {
    let mut server = Running::app().await;
    let mut client = upgraded(&server).await;
    server.signal_shutdown();
    pause(600).await;
    assert_echoes(&mut client).await;
    assert!(!server.task.is_finished());
    drop(client);
    server.finished().await.unwrap();
}

#[tokio::test]
async fn the_shutdown_deadline_closes_an_upgraded_socket() {
    let mut server = Running::start(Server::new(app()).shutdown_timeout(SHORT)).await;
    let mut client = upgraded(&server).await;
    server.signal_shutdown();
    assert_eq!(server.finished().await.unwrap_err().kind(), ErrorKind::TimedOut);
    client.assert_closed().await;
}

#[tokio::test]
async fn a_declined_upgrade_leaves_the_connection_on_http() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.send_head("GET", "/hello", "connection: upgrade\r\nupgrade: h2c\r\n").await;
    assert_eq!(client.reply().await.summary(), (200, "hello"));
    assert_eq!(client.request("GET", "/hello").await.status, 200);
}

#[tokio::test]
async fn http2_does_not_offer_websockets_so_clients_use_http1() {
    let server = Running::app().await;
    let mut client = server.http2().await;
    client.request("GET", "/hello").await;
    assert!(!client.sender.is_extended_connect_protocol_enabled());
}
