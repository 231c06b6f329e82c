//! Just enough of an HTTP/1.1 client, so that little of the time is its own.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

/// One connection.
pub struct Client {
    pub stream: BufReader<TcpStream>,
    /// How many exchanges it has finished.
    pub exchanges: u64,
}

/// What came back.
pub struct Answer {
    /// The status line and the headers, in lower case.
    pub head: String,
    pub length: u64,
    /// Empty unless it was to be kept.
    pub body: Vec<u8>,
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim()))
    }

    /// Fails unless this is a 200 of which `holds` is true.
    pub fn require(&self, holds: bool, what: &str) -> io::Result<()> {
        match holds && self.head.starts_with("http/1.1 200") {
            true => Ok(()),
            false => Err(io::Error::other(format!("expected a 200 with {what}, but got:\n{}", self.head))),
        }
    }
}

impl Client {
    pub fn connect(address: SocketAddr) -> io::Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(Duration::from_secs(20)))?;
        Ok(Self { stream: BufReader::with_capacity(256 << 10, stream), exchanges: 0 })
    }

    /// Sends `request`, or the last of it, and reads the answer.
    pub fn ask(&mut self, request: &[u8], keeps_body: bool) -> io::Result<Answer> {
        self.stream.get_mut().write_all(request)?;
        let mut answer = Answer { head: String::with_capacity(512), length: 0, body: Vec::new() };
        while !answer.head.ends_with("\r\n\r\n") {
            self.line(&mut answer.head)?;
        }
        answer.head.make_ascii_lowercase();
        if answer.header("transfer-encoding").is_none() {
            let length = answer.header("content-length").unwrap_or("0").parse().map_err(io::Error::other)?;
            return self.content(length, keeps_body, &mut answer).map(|()| answer);
        }
        loop {
            let mut line = String::new();
            self.line(&mut line)?;
            let length = usize::from_str_radix(line.trim(), 16).map_err(io::Error::other)?;
            self.content(length, keeps_body, &mut answer)?;
            self.line(&mut line)?;
            if length == 0 {
                return Ok(answer);
            }
        }
    }

    fn line(&mut self, text: &mut String) -> io::Result<()> {
        if self.stream.read_line(text)? == 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
    }

    fn content(&mut self, mut left: usize, keeps: bool, answer: &mut Answer) -> io::Result<()> {
        answer.length += left as u64;
        while left > 0 {
            let arrived = self.stream.fill_buf()?;
            let length = arrived.len().min(left);
            if length == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if keeps {
                answer.body.extend_from_slice(&arrived[..length]);
            }
            self.stream.consume(length);
            left -= length;
        }
        Ok(())
    }
}
