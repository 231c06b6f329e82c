//! The frames that wait to be written. Small ones share a write, and large ones are not copied.

use std::collections::VecDeque;
use std::io::{self, IoSlice};
use std::mem::take;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::{Buf, BufMut, Bytes, BytesMut};
use tungstenite::protocol::frame::Frame;

use super::channel::Channel;

/// With this much waiting, a sender waits too.
const FULL_SIZE: usize = 64 * 1024;

/// A payload is copied if it is no larger, and no larger a buffer is kept.
const SMALL_SIZE: usize = 4 * 1024;

const SLICES_PER_WRITE: usize = 32;

#[derive(Default)]
pub(super) struct Output {
    pieces: VecDeque<Bytes>,
    /// What follows the pieces.
    tail: BytesMut,
    length: usize,
    has_grown: bool,
    /// Whether the channel may hold output of its own, as TLS does.
    needs_flush: bool,
}

impl Output {
    /// The bytes that are waiting.
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn has_room(&self) -> bool {
        self.length < FULL_SIZE
    }

    pub fn push(&mut self, frame: Frame) {
        self.length += frame.len();
        let header = frame.header().format(frame.payload().len() as u64, &mut (&mut self.tail).writer());
        header.expect("memory takes every write");
        if frame.payload().len() <= SMALL_SIZE {
            self.tail.extend_from_slice(frame.payload());
            self.has_grown |= self.tail.len() > SMALL_SIZE;
        } else {
            self.pieces.extend([self.tail.split().freeze(), frame.into_payload()]);
        }
    }

    pub fn poll_flush(&mut self, channel: &mut dyn Channel, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while self.length > 0 {
            let mut slices = [IoSlice::new(&[]); SLICES_PER_WRITE];
            let all = self.pieces.iter().map(|piece| &piece[..]).chain([&self.tail[..]]);
            let count = slices.iter_mut().zip(all).map(|(slice, bytes)| *slice = IoSlice::new(bytes)).count();
            match ready!(Pin::new(&mut *channel).poll_write_vectored(cx, &slices[..count]))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                written => self.advance(written),
            }
        }
        if take(&mut self.has_grown) {
            self.tail = BytesMut::new();
        }
        if self.needs_flush {
            ready!(Pin::new(channel).poll_flush(cx))?;
            self.needs_flush = false;
        }
        Poll::Ready(Ok(()))
    }

    fn advance(&mut self, mut count: usize) {
        (self.length, self.needs_flush) = (self.length - count, true);
        while let Some(piece) = self.pieces.pop_front_if(|piece| piece.len() <= count) {
            count -= piece.len();
        }
        match self.pieces.front_mut() {
            Some(piece) => piece.advance(count),
            None => self.tail.advance(count),
        }
    }
}
