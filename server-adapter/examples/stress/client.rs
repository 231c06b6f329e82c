//! A small HTTP/1.1 client that can send anything.

use std::io;
use std::net::SocketAddr;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpStream;

pub struct Client(pub BufReader<TcpStream>);

pub struct Head {
    pub status: u16,
    pub length: usize,
    /// The server will close the connection after this response.
    pub last: bool,
}

impl Client {
    pub async fn connect(address: SocketAddr) -> io::Result<Self> {
        let stream = TcpStream::connect(address).await?;
        stream.set_nodelay(true)?;
        Ok(Self(BufReader::new(stream)))
    }

    pub async fn send(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        self.0.write_all(bytes.as_ref()).await
    }

    pub async fn head(&mut self) -> io::Result<Head> {
        let mut text = String::new();
        while !text.ends_with("\r\n\r\n") {
            if self.0.read_line(&mut text).await? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        let status = text.split(' ').nth(1).and_then(|code| code.parse().ok());
        let length = text.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let (status, length) = status.zip(length).ok_or_else(|| io::Error::other(text.clone()))?;
        Ok(Head { status, length, last: text.contains("connection: close") })
    }

    pub async fn body(&mut self, length: usize) -> io::Result<Vec<u8>> {
        let mut body = vec![0; length];
        self.0.read_exact(&mut body).await?;
        Ok(body)
    }
}

pub fn get(target: &str) -> String {
    format!("GET {target} HTTP/1.1\r\nhost: stress\r\n\r\n")
}

/// The head of a POST. Each of the `headers` ends with its line break.
pub fn post(target: &str, headers: &str, length: usize) -> String {
    format!("POST {target} HTTP/1.1\r\nhost: stress\r\n{headers}content-length: {length}\r\n\r\n")
}
