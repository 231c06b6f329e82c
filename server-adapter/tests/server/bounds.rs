//! What one client can take: connections, time at a trickle, and a connection that it has forgotten.

use std::time::Duration;

use bytes::Bytes;
use pathrail_hyper::{Listener, Server};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::Instant;

use crate::support::{Http1, Http2, InMemory, app, gated_app, pause, soon};

const SECOND: Duration = Duration::from_secs(1);

#[tokio::test(start_paused = true)]
async fn a_client_past_its_cap_gets_a_429_and_others_are_served() {
    let server = InMemory::start(Server::new(app()).max_connections_per_client(1));
    let cases = [
        ("192.0.2.1:1", 200),
        ("192.0.2.1:2", 429),
        ("[::ffff:192.0.2.1]:3", 429),
        ("192.0.2.2:1", 200),
        ("[2001:db8::1]:1", 200),
        ("[2001:db8::2]:1", 429),
        ("[2001:db8:0:1::1]:1", 200),
        ("no address", 200),
        ("no address", 200),
    ];
    for _ in 0..2 {
        let mut clients = Vec::new();
        for (peer, status) in cases {
            let mut client = Http1::over(server.connect(peer));
            client
                .request("GET", "/hello")
                .await
                .assert_says(status, if status == 200 { "hello" } else { "limit of 1" });
            clients.push(client);
        }
        assert_eq!(Http2::over(server.connect("192.0.2.1:4")).await.request("GET", "/hello").await.status, 429);
        drop(clients);
        pause(10).await;
    }
}

#[tokio::test(start_paused = true)]
async fn an_upload_below_the_least_rate_gets_a_408() {
    let server = InMemory::start(Server::new(app()).body_timeout(SECOND).min_upload_rate(100));
    for (size, status, words) in [(5, 408, "100 bytes a second"), (12, 200, "600")] {
        let (mut http1, mut http2) = (server.http1(), server.http2().await);
        http1.begin_post("/length", 50 * size).await;
        let (response, mut body) = http2.begin_post("/length").await;
        for sent in 1..=50 {
            pause(100).await;
            http1.0.write_all(&vec![b'x'; size]).await.ok();
            body.send_data(Bytes::from(vec![b'x'; size]), sent == 50).ok();
        }
        http1.reply().await.assert_says(status, words);
        Http2::reply(response).await.assert_says(status, words);
    }
}

#[tokio::test(start_paused = true)]
async fn a_download_below_the_least_rate_is_cut_off() {
    let server = InMemory::start(Server::new(app()).write_timeout(SECOND).min_download_rate(20_000));
    for (bytes_a_millisecond, is_whole) in [(10, false), (25, true)] {
        let mut client = server.http1();
        client.send_head("GET", "/bytes/200000", "connection: close\r\n").await;
        client.reply_head().await;
        let mut total = 0;
        while let Ok(count @ 1..) = client.0.read(&mut [0; 2000]).await {
            total += count;
            pause(count as u64 / bytes_a_millisecond).await;
        }
        assert_eq!(total == 200_000, is_whole, "{total} on HTTP/1");

        let mut client = Http2::with_window(server.connect(""), 2000).await;
        let mut body = client.send(Http2::head("GET", "/bytes/200000")).await.await.unwrap().into_body();
        let mut total = 0;
        while let Some(Ok(data)) = body.data().await {
            total += data.len();
            pause(data.len() as u64 / bytes_a_millisecond).await;
            body.flow_control().release_capacity(data.len()).ok();
        }
        assert_eq!(total == 200_000, is_whole, "{total} on HTTP/2");
    }
}

#[tokio::test(start_paused = true)]
async fn pings_find_an_http2_client_that_has_vanished_and_spare_one_that_waits() {
    let (route, gate) = gated_app();
    let server = InMemory::start(Server::new(route).request_timeout(None));
    let mut waiting = server.http2().await;
    let response = waiting.send(Http2::head("GET", "/gate")).await;

    let (mut sender, mut connection) = h2::client::handshake(server.connect("")).await.unwrap();
    let _lost = sender.send_request(Http2::head("GET", "/gate"), true).unwrap();
    tokio::select! { _ = &mut connection => unreachable!(), () = gate.wait_for_handlers(2) => {} }
    pause(59_000).await;
    gate.wait_for_handlers(2).await;
    pause(32_000).await;
    gate.wait_for_handlers(1).await;

    pause(600_000).await;
    gate.open();
    assert_eq!(Http2::reply(response).await.summary(), (200, "passed"));
}

#[tokio::test(start_paused = true)]
async fn a_ping_that_is_queued_behind_a_slow_download_does_not_end_it() {
    let server = InMemory::start(Server::new(app()).ping_interval(SECOND));
    let (near, mut relay) = tokio::io::duplex(64);
    let mut far = server.connect("");
    // A link of 1,000 bytes a second towards the client.
    tokio::spawn(async move {
        let ((mut from_client, mut to_client), (mut from_server, mut to_server)) =
            (tokio::io::split(&mut relay), tokio::io::split(&mut far));
        tokio::join!(tokio::io::copy(&mut from_client, &mut to_server), async {
            let mut piece = [0; 100];
            while let Ok(count @ 1..) = from_server.read(&mut piece).await {
                pause(100).await;
                to_client.write_all(&piece[..count]).await.ok();
            }
        })
    });
    let (mut client, start) = (Http2::with_window(near, 1 << 20).await, Instant::now());
    let mut body = soon(client.send(Http2::head("GET", "/bytes/100000")).await).await.unwrap().into_body();
    let mut total = 0;
    while let Some(data) = body.data().await {
        total += data.unwrap().len();
    }
    assert!(total == 100_000 && start.elapsed() > 90 * SECOND);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn tcp_keep_alive_is_on_unless_the_listener_has_its_own() {
    use socket2::{SockRef, TcpKeepalive};

    for own in [None, Some(7 * SECOND)] {
        let (mut listener, address) = crate::support::loopback().await;
        if let Some(time) = own {
            SockRef::from(&listener).set_tcp_keepalive(&TcpKeepalive::new().with_time(time)).unwrap();
        }
        let _client = Http1::connect(address).await;
        // A handshake is the one way to the stream inside.
        let (report, mut reports) = tokio::sync::mpsc::unbounded_channel();
        let accepted = Listener::accept(&mut listener).await.unwrap().with_tls(async move |stream| {
            let socket = SockRef::from(&stream);
            report.send((socket.keepalive()?, socket.tcp_keepalive_time()?)).unwrap();
            Ok(stream)
        });
        tokio::spawn(Server::new(app()).serve(Once(Some(accepted))));
        assert_eq!(soon(reports.recv()).await, Some((true, own.unwrap_or(60 * SECOND))));
    }

    struct Once(Option<pathrail_hyper::Accepted<tokio::net::TcpStream>>);

    impl Listener for Once {
        type Stream = tokio::net::TcpStream;

        async fn accept(&mut self) -> std::io::Result<pathrail_hyper::Accepted<Self::Stream>> {
            self.0.take().ok_or(std::io::ErrorKind::NotConnected.into())
        }
    }
}
