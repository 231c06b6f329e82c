//! A client of HTTP/1, which writes and reads at the same time and judges what it gets.

use std::cell::RefCell;
use std::future::pending;
use std::io;

use futures_util::FutureExt;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, split};
use tokio::sync::watch;
use tokio::time::{Instant, sleep};

use crate::network::{End, Network};
use crate::schedule::{Answer, Client, Ending, Framing, Protocol, Reader, Way};
use crate::world::{BODY, HEAD, IDLE, LATE, WRITE, World, ms, within};

pub async fn run(world: &World, number: usize, mut stream: End) {
    let client = &world.schedule.clients[number];
    let (released, orderly) = (stream.released().shared(), stream.orderly());
    let talk = Talk {
        world,
        number,
        client,
        answered: watch::Sender::new(0),
        begun: RefCell::default(),
        all_sent: watch::Sender::new(false),
    };
    let (input, output) = split(&mut stream);
    let mut responses = Responses { input, buffer: Vec::new(), client, until_pause: client.capacity };
    let talking = async {
        let writing = async {
            talk.write(output).await.ok();
            talk.all_sent.send_replace(true);
            pending().await
        };
        tokio::select! { biased; () = writing => {}, () = talk.read(&mut responses, released.clone()) => {} }
    };
    if let Ending::Leave(time, way) = client.ending {
        tokio::time::timeout(ms(time), talking).await.ok();
        if way == Way::StrayByte {
            tokio::time::timeout(ms(1), stream.write(b"G")).await.ok();
        }
        orderly.send_replace(way != Way::Reset);
    } else {
        talking.await;
        orderly.send_replace(true);
    }
    drop(stream);
    within(ms(1000) + 2 * LATE, "letting go of a client that has left", released).await;
}

/// Holds as many connections as the server allows, and has each served.
pub async fn fill_every_slot(world: &World, network: &Network) {
    let mut streams: Vec<End> = world.schedule.clients.iter().map(|_| network.connect(1024)).collect();
    for stream in &mut streams {
        stream.write_all(b"GET /slot HTTP/1.1\r\nhost: a\r\n\r\n").await.unwrap();
        let mut status = [0; 12];
        stream.read_exact(&mut status).await.unwrap();
        assert_eq!(&status, b"HTTP/1.1 200", "a slot is left");
    }
}

struct Talk<'world> {
    world: &'world World,
    number: usize,
    client: &'world Client,
    /// How many responses have come, or `usize::MAX` after one that is the connection's last.
    answered: watch::Sender<usize>,
    /// For each request that has begun to be sent, whether that was before the shutdown.
    begun: RefCell<Vec<bool>>,
    all_sent: watch::Sender<bool>,
}

impl Talk<'_> {
    fn leaves(&self) -> bool {
        matches!(self.client.ending, Ending::Leave(..))
    }

    async fn write(&self, mut output: impl AsyncWrite + Unpin) -> io::Result<()> {
        let mut unsent = Vec::new();
        let mut pause = async |unsent: &mut Vec<u8>, time: u64| {
            output.write_all(&std::mem::take(unsent)).await?;
            if time > 0 {
                sleep(ms(time)).await;
            }
            io::Result::Ok(())
        };
        for (at, call) in self.client.calls.iter().enumerate() {
            if let Some(time) = call.pause {
                pause(&mut unsent, 0).await?;
                if *self.answered.subscribe().wait_for(|&count| count >= at).await.unwrap() == usize::MAX {
                    return Ok(());
                }
                pause(&mut unsent, time).await?;
            }
            self.begun.borrow_mut().push(!self.world.is_shutting_down());
            let head = self.head(at);
            let (cut, time) = call.split.unwrap_or_default();
            unsent.extend(&head.as_bytes()[..cut]);
            if cut > 0 {
                pause(&mut unsent, time).await?;
            }
            unsent.extend(&head.as_bytes()[cut..]);
            if let Some(upload) = call.upload {
                let pieces = self.world.upload((self.number, at)).chunks(upload.size);
                for piece in pieces.take(upload.pieces - usize::from(upload.stalls)) {
                    if upload.gap > 0 {
                        pause(&mut unsent, upload.gap).await?;
                    }
                    match upload.framing {
                        Framing::Length => unsent.extend(piece),
                        _ => unsent.extend([format!("{:x}\r\n", piece.len()).as_bytes(), piece, b"\r\n"].concat()),
                    }
                }
                match upload.framing {
                    _ if upload.stalls => return pause(&mut unsent, 0).await,
                    Framing::Length => {}
                    Framing::Chunked => unsent.extend(b"0\r\n\r\n"),
                    Framing::Trailers => unsent.extend(b"0\r\nsum: 1\r\n\r\n"),
                }
            }
            unsent.extend(if call.blank_line { "\r\n" } else { "" }.as_bytes());
        }
        unsent.extend(if self.client.ending == Ending::HalfHead { "GET /slot HTTP/1.1\r\n" } else { "" }.as_bytes());
        pause(&mut unsent, 0).await?;
        if self.client.ending == Ending::HalfClose { output.shutdown().await } else { Ok(()) }
    }

    fn head(&self, at: usize) -> String {
        let prefix = if self.leaves() { "/untimed" } else { "" };
        let version = if self.client.protocol == Protocol::Http10 { "1.0\r\nconnection: keep-alive" } else { "1.1" };
        let framing = match self.client.calls[at].upload {
            None => String::new(),
            Some(upload) if upload.framing != Framing::Length => "transfer-encoding: chunked\r\n".to_owned(),
            Some(upload) => format!("content-length: {}\r\n", upload.pieces * upload.size),
        };
        format!("POST {prefix}/{}/{at} HTTP/{version}\r\nhost: test\r\n{framing}\r\n", self.number)
    }

    async fn read(&self, responses: &mut Responses<'_, impl AsyncRead + Unpin>, released: impl Future) {
        let mut is_last = false;
        for (at, call) in self.client.calls.iter().enumerate() {
            let id = (self.number, at);
            let Some(head) = responses.head().await else {
                let was_in_time = self.begun.borrow().get(at).copied().unwrap_or(!self.world.is_shutting_down());
                return assert!(!was_in_time || self.may_break(at), "{id:?}: no answer");
            };
            if self.client.ending == Ending::StopReading && at + 1 == self.client.calls.len() {
                within(WRITE + LATE, "cutting off a client that does not read", released).await;
                return assert!(responses.body(&head).await.is_none(), "{id:?}: a cut response looked whole");
            }
            let Some(body) = responses.body(&head).await else {
                return assert!(self.may_break(at), "{id:?}: a response was cut off");
            };
            self.world.check_response(id, head.status, &body);
            if !self.leaves() && head.status != 500 {
                self.world.expect_upload(id);
            }
            is_last = head.is_last;
            if is_last {
                self.answered.send_replace(usize::MAX);
                break;
            }
            assert!(!call.stalls() || call.reader != Reader::Handler, "{id:?}: a broken request kept its connection");
            self.answered.send_replace(at + 1);
        }
        self.all_sent.subscribe().wait_for(|&sent| sent).await.unwrap();
        self.end(responses, is_last).await;
    }

    /// Whether the client may be left without a whole response to this call.
    fn may_break(&self, at: usize) -> bool {
        let call = &self.client.calls[at];
        let gap = if let Answer::Stream { gap, .. } = call.answer { gap.time() } else { 0 };
        // A client that has closed its sending side is given up after a second without output.
        let is_given_up = self.client.ending == Ending::HalfClose && call.work.time().max(gap) >= 700;
        is_given_up || (call.answer.is_faulty() && call.status() == 200)
    }

    async fn end(&self, responses: &mut Responses<'_, impl AsyncRead + Unpin>, is_last: bool) {
        let (start, stalls) = (Instant::now(), self.client.calls.last().is_some_and(|call| call.stalls()));
        // The client may have been this far behind the server.
        let behind = ms(2 * self.client.sip) + LATE;
        let limit = match self.client.ending {
            _ if stalls => BODY + 2 * LATE,
            _ if is_last => LATE,
            Ending::Close => return sleep(LATE).await,
            Ending::HalfClose => LATE,
            Ending::HalfHead => {
                let head = within(HEAD + LATE + behind, "the head timeout", responses.head()).await;
                let Some(head) = head else { return assert!(self.world.is_shutting_down(), "no 408") };
                assert_eq!((head.status, head.is_last), (408, true));
                responses.body(&head).await.expect("the 408 should be whole");
                LATE
            }
            _ => IDLE + LATE,
        };
        let more = within(limit + behind, "closing", responses.fill()).await;
        assert!(more != Some(true) && responses.buffer.is_empty(), "output that nobody asked for");
        if limit == IDLE + LATE && !self.world.is_shutting_down() {
            assert!(start.elapsed() + behind >= IDLE, "an idle connection was closed after {:?}", start.elapsed());
        }
    }
}

struct Head {
    status: u16,
    length: Option<usize>,
    is_chunked: bool,
    is_last: bool,
}

struct Responses<'world, Input> {
    input: Input,
    buffer: Vec<u8>,
    client: &'world Client,
    until_pause: usize,
}

impl<Input: AsyncRead + Unpin> Responses<'_, Input> {
    /// Reads more. Gives `false` at an orderly close, and `None` at a reset.
    async fn fill(&mut self) -> Option<bool> {
        if self.until_pause == 0 {
            sleep(ms(self.client.sip)).await;
            self.until_pause = self.client.capacity;
        }
        self.buffer.reserve(self.until_pause);
        let count = (&mut self.input).take(self.until_pause as u64).read_buf(&mut self.buffer).await.ok()?;
        self.until_pause -= count;
        Some(count > 0)
    }

    async fn take(&mut self, count: usize) -> Option<Vec<u8>> {
        while self.buffer.len() < count {
            self.fill().await.filter(|&more| more)?;
        }
        let rest = self.buffer.split_off(count);
        Some(std::mem::replace(&mut self.buffer, rest))
    }

    async fn line(&mut self) -> Option<String> {
        loop {
            if let Some(end) = self.buffer.iter().position(|&byte| byte == b'\n') {
                let line = String::from_utf8(self.buffer.drain(..=end).collect()).expect("a line should be text");
                return Some(line.strip_suffix("\r\n").expect("a line should end with CRLF").to_owned());
            }
            self.fill().await.filter(|&more| more)?;
        }
    }

    async fn head(&mut self) -> Option<Head> {
        let line = self.line().await?;
        assert!(line.starts_with("HTTP/1."), "not a status line: {line:?}");
        let is_last = line.starts_with("HTTP/1.0");
        let mut head = Head { status: line[9..12].parse().unwrap(), length: None, is_chunked: false, is_last };
        while let Some(field) = self.line().await?.split_once(": ") {
            match field {
                ("content-length", length) => assert!(head.length.replace(length.parse().unwrap()).is_none()),
                ("transfer-encoding", "chunked") => head.is_chunked = true,
                ("connection", option) => head.is_last = option != "keep-alive",
                _ => {}
            }
        }
        let ways = usize::from(head.is_chunked) + usize::from(head.length.is_some());
        assert!(ways == 1 || (ways == 0 && head.is_last), "a response's end is marked in {ways} ways");
        Some(head)
    }

    /// The body, or `None` if the client can see that it is not whole.
    async fn body(&mut self, head: &Head) -> Option<Vec<u8>> {
        if let Some(length) = head.length {
            return self.take(length).await;
        } else if !head.is_chunked {
            while self.fill().await? {}
            return Some(std::mem::take(&mut self.buffer));
        }
        let mut body = Vec::new();
        loop {
            let size = usize::from_str_radix(&self.line().await?, 16).unwrap();
            body.extend(self.take(size).await?);
            assert_eq!(self.line().await?, "");
            if size == 0 {
                return Some(body);
            }
        }
    }
}
