//! Reads a connection through tungstenite, which takes frames apart, checks them and joins them into messages.

use std::io::{self, Read, Write};
use std::pin::{Pin, pin};
use std::task::{Context, Poll, ready};

use bytes::{Buf, BytesMut};
use tokio::io::{AsyncRead, AsyncReadExt, ReadBuf};
use tungstenite::protocol::{Role, WebSocketConfig, WebSocketContext};
use tungstenite::{Error, Message};

use super::channel::Channel;

/// The buffer that each socket keeps.
const BUFFER_SIZE: usize = 4 * 1024;

/// While more than that is arriving, one read takes this much, into a buffer that is freed at the next pause.
const BURST_SIZE: usize = 64 * 1024;

pub(super) struct Input {
    decoder: WebSocketContext,
    ahead: Ahead,
}

struct Ahead {
    bytes: BytesMut,
    is_burst: bool,
    has_read: bool,
}

impl Input {
    pub fn new(role: Role, early: BytesMut) -> Self {
        let decoder = WebSocketContext::new(role, Some(WebSocketConfig::default().read_buffer_size(BUFFER_SIZE)));
        Self { decoder, ahead: Ahead { bytes: early, is_burst: false, has_read: false } }
    }

    pub fn poll_message(
        &mut self,
        channel: &mut dyn Channel,
        max_size: usize,
        cx: &mut Context<'_>,
    ) -> Poll<Result<Message, Error>> {
        if self.decoder.get_config().max_message_size != Some(max_size) {
            // A control frame has up to 125 bytes, however small the messages must be.
            let max_frame_size = Some(max_size.max(125));
            self.decoder.set_config(|it| *it = it.max_message_size(Some(max_size)).max_frame_size(max_frame_size));
        }
        match self.decoder.read(&mut Bridge { ahead: &mut self.ahead, channel, cx }) {
            Err(Error::Io(error)) if error.kind() == io::ErrorKind::WouldBlock => Poll::Pending,
            read => Poll::Ready(read),
        }
    }

    /// Whether anything has arrived since the last call, if only a part of a frame.
    pub fn take_sign_of_life(&mut self) -> bool {
        std::mem::take(&mut self.ahead.has_read)
    }
}

/// The connection as the blocking stream that tungstenite wants.
struct Bridge<'a, 'task> {
    ahead: &'a mut Ahead,
    channel: &'a mut dyn Channel,
    cx: &'a mut Context<'task>,
}

impl Bridge<'_, '_> {
    fn poll_read(&mut self, space: &mut [u8]) -> Poll<io::Result<usize>> {
        let Self { ahead, channel, cx } = self;
        if ahead.bytes.is_empty() && !ahead.is_burst {
            let mut space = ReadBuf::new(space);
            ready!(Pin::new(channel).poll_read(cx, &mut space))?;
            ahead.is_burst = space.remaining() == 0;
            return Poll::Ready(Ok(space.filled().len()));
        }
        if ahead.bytes.is_empty() {
            ahead.bytes.reserve(BURST_SIZE);
            ready!(pin!(channel.read_buf(&mut ahead.bytes)).poll(cx))?;
        }
        let count = space.len().min(ahead.bytes.len());
        ahead.bytes.copy_to_slice(&mut space[..count]);
        Poll::Ready(Ok(count))
    }
}

impl Read for Bridge<'_, '_> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        let Poll::Ready(read) = self.poll_read(space) else {
            (self.ahead.bytes, self.ahead.is_burst) = (BytesMut::new(), false);
            return Err(io::ErrorKind::WouldBlock.into());
        };
        self.ahead.has_read = true;
        read
    }
}

/// tungstenite's own pongs go nowhere. They have to wait their turn in the output, among the handler's messages.
impl Write for Bridge<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
