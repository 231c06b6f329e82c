//! A page, and its API on another origin: uploads, downloads, live events and a chat over WebSocket.
//!
//! ```sh
//! mkdir uploads
//! cargo run -p pathrail-hyper --all-features --example browser -- uploads 127.0.0.1:3000 127.0.0.1:3001
//! ```
//!
//! Open `http://127.0.0.1:3000/` in two windows. It has no users: whoever reaches the API may read and replace any file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream;
use pathrail::prelude::*;
use pathrail::reply::Created;
use pathrail_hyper::websocket::{Closed, Message, WebSocket, handle_web_socket_messages};
use pathrail_hyper::{Server, shutdown_signal};
use tokio::net::TcpListener;
use tokio::sync::broadcast;

const KEEP_ALIVE: Duration = Duration::from_secs(20);

/// What the open pages are told.
struct News {
    uploads: broadcast::Sender<String>,
    chat: broadcast::Sender<String>,
}

/// The page, which calls the API at `api_origin`.
pub fn page(api_origin: &str) -> Route {
    let html = include_str!("page.html").replace("API_ORIGIN", api_origin);
    encode_response().to((path_single_slash() & get()).complete(Html(html)))
}

/// The API, which keeps files in `folder`. `cors` also keeps other origins' pages from opening its WebSockets.
pub fn api(folder: &Path, page_origin: &str) -> Route {
    let news = Arc::new(News { uploads: broadcast::Sender::new(64), chat: broadcast::Sender::new(64) });
    let destination = folder.to_owned();
    let file = store_uploaded_file("file", move |info| destination.join(info.safe_file_name()));
    // A browser must never run what somebody has uploaded.
    let as_download = respond_with_header("content-disposition", "attachment");

    (cors(Cors::origins([page_origin])) & encode_response()).to(concat([
        (path("files") & post() & with_size_limit(1 << 30) & state(news.clone()) & file).handle(uploaded),
        (path_prefix("files") & as_download).to(get_from_directory(folder)),
        (path("events") & get() & state(news.clone())).handle(events),
        (path("chat" / segment()) & state(news)).to(handle_web_socket_messages(chat)),
        path("echo").to(handle_web_socket_messages(echo)),
    ]))
}

fn uploaded(news: &News, info: FileInfo, _: PathBuf) -> Created<String> {
    let name = info.safe_file_name();
    news.uploads.send(name.clone()).ok();
    let location = pathrail::UriPath::new("/files").join(&name);
    Created::at(String::from(location), name)
}

/// A page that falls too far behind loses its stream, and its browser opens another.
fn events(news: &News) -> EventStream {
    let uploads = stream::unfold(news.uploads.subscribe(), async |mut names| {
        Some((ServerSentEvent::new(names.recv().await.ok()?).with_event_type("upload"), names))
    });
    EventStream::new(uploads).with_heartbeat(KEEP_ALIVE)
}

async fn chat(name: &str, news: &News, socket: WebSocket) -> Result<(), Error> {
    socket.set_max_message_size(4096);
    socket.set_keep_alive(KEEP_ALIVE);
    let mut lines = news.chat.subscribe();
    news.chat.send(format!("{name} has joined"))?;
    loop {
        tokio::select! {
            message = socket.recv() => match message {
                Some(Message::Text(text)) => drop(news.chat.send(format!("{name}: {text}"))),
                Some(Message::Binary(_)) => socket.close(1003, "this chat takes only text"),
                None => return Ok(()),
            },
            // An error means that lines were missed, and the chat goes on without them.
            line = lines.recv() => if let Ok(line) = line {
                socket.send(line).await?;
            },
        }
    }
}

async fn echo(socket: WebSocket) -> Result<(), Closed> {
    socket.set_max_message_size(16 << 20);
    while let Some(message) = socket.recv().await {
        socket.send(message).await?;
    }
    Ok(())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, page_address, api_address] = arguments.as_slice() else {
        return Err("usage: browser FOLDER PAGE_ADDRESS API_ADDRESS".into());
    };
    if !Path::new(folder).is_dir() {
        return Err(format!("{folder} is not a folder").into());
    }
    let (pages, calls) = (TcpListener::bind(page_address).await?, TcpListener::bind(api_address).await?);
    let page_origin = format!("http://{}", pages.local_addr()?);
    let api_origin = format!("http://{}", calls.local_addr()?);

    let serving_page = Server::new(page(&api_origin)).serve_until(pages, shutdown_signal());
    let serving_api = Server::new(api(folder.as_ref(), &page_origin)).serve_until(calls, shutdown_signal());
    println!("the page is at {page_origin} and its API at {api_origin}");
    tokio::try_join!(serving_page, serving_api)?;
    Ok(())
}
