//! An HTTP/1 client that sends exactly the bytes it is given.

use std::net::SocketAddr;

use http::{HeaderMap, HeaderName};
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

use super::{Reply, soon};

pub struct Http1<Stream = TcpStream>(pub BufReader<Stream>);

impl Http1 {
    pub async fn connect(address: SocketAddr) -> Self {
        let stream = TcpStream::connect(address).await.unwrap();
        stream.set_nodelay(true).unwrap();
        Self::over(stream)
    }
}

impl<Stream: AsyncRead + AsyncWrite + Unpin> Http1<Stream> {
    pub fn over(stream: Stream) -> Self {
        Self(BufReader::new(stream))
    }

    pub async fn send(&mut self, bytes: impl AsRef<[u8]>) {
        soon(self.0.write_all(bytes.as_ref())).await.unwrap();
        soon(self.0.flush()).await.unwrap();
    }

    /// Sends a request's head. Each of the `headers` ends with its line break.
    pub async fn send_head(&mut self, method: &str, target: &str, headers: &str) {
        self.send(format!("{method} {target} HTTP/1.1\r\nhost: test\r\n{headers}\r\n")).await;
    }

    /// Sends the head of a POST whose body will have `length` bytes.
    pub async fn begin_post(&mut self, target: &str, length: usize) {
        self.send_head("POST", target, &format!("content-length: {length}\r\n")).await;
    }

    pub async fn request(&mut self, method: &str, target: &str) -> Reply {
        self.send_head(method, target, "").await;
        if method == "HEAD" { self.reply_head().await } else { self.reply().await }
    }

    pub async fn exchange(&mut self, bytes: impl AsRef<[u8]>) -> Reply {
        self.send(bytes).await;
        self.reply().await
    }

    pub async fn reply_head(&mut self) -> Reply {
        let line = self.line().await;
        assert!(line.starts_with("HTTP/1."), "not a status line: {line:?}");
        let mut headers = HeaderMap::new();
        while let Some((name, value)) = self.line().await.split_once(": ") {
            headers.append(name.parse::<HeaderName>().unwrap(), value.parse().unwrap());
        }
        Reply { status: line[9..12].parse().unwrap(), headers, body: String::new() }
    }

    pub async fn reply(&mut self) -> Reply {
        let mut reply = self.reply_head().await;
        if let Some(length) = reply.header("content-length") {
            reply.body = self.text(length.parse().unwrap()).await;
        } else if reply.header("transfer-encoding") == Some("chunked") {
            while let Some(chunk) = self.chunk().await {
                reply.body += &chunk;
            }
        }
        reply
    }

    pub async fn chunk(&mut self) -> Option<String> {
        let length = usize::from_str_radix(&self.line().await, 16).unwrap();
        let chunk = self.text(length).await;
        assert_eq!(self.line().await, "");
        (length > 0).then_some(chunk)
    }

    pub async fn text(&mut self, length: usize) -> String {
        let mut bytes = vec![0; length];
        soon(self.0.read_exact(&mut bytes)).await.unwrap();
        String::from_utf8(bytes).unwrap()
    }

    /// Waits for the server to close, and counts the bytes that came first.
    pub async fn bytes_until_closed(&mut self) -> usize {
        let mut rest = Vec::new();
        soon(self.0.read_to_end(&mut rest)).await.ok();
        rest.len()
    }

    pub async fn assert_closed(&mut self) {
        assert_eq!(self.bytes_until_closed().await, 0);
    }

    async fn line(&mut self) -> String {
        let mut line = String::new();
        soon(self.0.read_line(&mut line)).await.unwrap();
        line.strip_suffix("\r\n").expect("the connection should stay open").to_owned()
    }
}
