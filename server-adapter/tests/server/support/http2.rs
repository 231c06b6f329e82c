//! An HTTP/2 client with control over each stream.

use bytes::Bytes;
use h2::SendStream;
use h2::client::{ResponseFuture, SendRequest};
use http::Request;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::task::JoinHandle;

use super::{Reply, soon};

pub struct Http2 {
    pub sender: SendRequest<Bytes>,
    connection: JoinHandle<Result<(), h2::Error>>,
}

impl Http2 {
    pub async fn over(stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static) -> Self {
        let (sender, connection) = soon(h2::client::handshake(stream)).await.unwrap();
        Self { sender, connection: tokio::spawn(connection) }
    }

    /// A client that gives each stream this window, and the connection plenty.
    pub async fn with_window(stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static, window: u32) -> Self {
        let mut builder = h2::client::Builder::new();
        builder.initial_window_size(window).initial_connection_window_size(1 << 24);
        let (sender, connection) = soon(builder.handshake(stream)).await.unwrap();
        Self { sender, connection: tokio::spawn(connection) }
    }

    pub fn head(method: &str, target: &str) -> Request<()> {
        Request::builder().method(method).uri(format!("http://test{target}")).body(()).unwrap()
    }

    /// Sends a request's head, and leaves its body to the caller.
    pub async fn begin_post(&mut self, target: &str) -> (ResponseFuture, SendStream<Bytes>) {
        self.open(Self::head("POST", target), false).await
    }

    /// Sends a request without a body.
    pub async fn send(&mut self, request: Request<()>) -> ResponseFuture {
        self.open(request, true).await.0
    }

    pub async fn exchange(&mut self, request: Request<()>) -> Reply {
        Self::reply(self.send(request).await).await
    }

    pub async fn request(&mut self, method: &str, target: &str) -> Reply {
        self.exchange(Self::head(method, target)).await
    }

    pub async fn reply(response: ResponseFuture) -> Reply {
        let (head, mut stream) = soon(response).await.unwrap().into_parts();
        let mut body = Vec::new();
        while let Some(data) = soon(stream.data()).await {
            let data = data.unwrap();
            stream.flow_control().release_capacity(data.len()).unwrap();
            body.extend_from_slice(&data);
        }
        Reply { status: head.status.as_u16(), headers: head.headers, body: String::from_utf8(body).unwrap() }
    }

    /// Waits for the server to end the connection. A GOAWAY without an error is `Ok`.
    pub async fn closed(&mut self) -> Result<(), h2::Error> {
        soon(&mut self.connection).await.unwrap()
    }

    pub async fn open(&mut self, request: Request<()>, end: bool) -> (ResponseFuture, SendStream<Bytes>) {
        soon(self.sender.clone().ready()).await.unwrap().send_request(request, end).unwrap()
    }
}
