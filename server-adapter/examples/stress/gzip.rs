//! A crowd of small gzip bodies that each inflate to nearly the size limit, all at once over HTTP/2.

use std::collections::BTreeMap;
use std::error::Error;
use std::time::Instant;

use bytes::Bytes;
use http::Request;
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use crate::client::{Client, get};
use crate::hostile::gzipped_zeros;
use crate::process::Process;

const STREAMS: usize = 24;
const INFLATED: usize = 8_000_000;

pub async fn run(connections: usize) -> Result<(), Box<dyn Error>> {
    let server = Process::start()?;
    let body = Bytes::from(gzipped_zeros(INFLATED));
    let (before, start) = (server.memory("VmRSS"), Instant::now());
    let mut responses = JoinSet::new();
    for _ in 0..connections {
        let (mut sender, connection) = h2::client::handshake(TcpStream::connect(server.address).await?).await?;
        tokio::spawn(connection);
        for _ in 0..STREAMS {
            let request = Request::post("http://stress/gzip").header("content-encoding", "gzip").body(())?;
            sender = sender.ready().await?;
            let (response, mut stream) = sender.send_request(request, false)?;
            stream.send_data(body.clone(), true)?;
            responses.spawn(async { response.await.map_or("reset".to_owned(), |it| it.status().to_string()) });
        }
    }
    let mut outcomes = BTreeMap::<String, usize>::new();
    for outcome in responses.join_all().await {
        *outcomes.entry(outcome).or_default() += 1;
    }
    println!("{} bodies of {} bytes in {:.1?}: {outcomes:?}", connections * STREAMS, body.len(), start.elapsed());
    if let Some((before, peak)) = before.zip(server.memory("VmHWM")) {
        println!("the server's resident memory grew from {} MiB to a peak of {} MiB", before >> 10, peak >> 10);
    }

    let mut client = Client::connect(server.address).await?;
    client.send(get("/users/1")).await?;
    let serves_on = client.head().await?.status == 200;
    drop(client);
    if !(server.shut_down().await?.success() && serves_on && outcomes.contains_key("200 OK")) {
        return Err("the server did not stand the crowd".into());
    }
    Ok(())
}
