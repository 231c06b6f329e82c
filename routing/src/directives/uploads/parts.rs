//! A form that is read only as far as someone has asked, and keeps the parts that it has passed.

use super::disk::{Spool, Spooler};
use super::fault::Fault;
use super::reader::Reader;
use crate::context::Holding;
use crate::directives::body::streamed::too_large;
use crate::parse::multipart::PartHead;
use bytes::Bytes;
use std::path::PathBuf;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

/// The most bytes of text fields and of names that are held of a body that is not buffered.
const MOST_TEXT_BYTES: usize = 8 << 20;
/// The most bytes of files that are held of such a body. The rest go to disk.
const MOST_FILE_BYTES: usize = 256 << 10;
const MOST_FILES: usize = 1000;

pub(super) struct Parts {
    pub(super) reader: Reader,
    pub(super) seen: Vec<Part>,
    text_bytes: usize,
    file_bytes: usize,
    files: usize,
    holding: Holding,
}

pub(super) struct Part {
    pub(super) head: PartHead,
    pub(super) content: Content,
    /// Where it will be stored. Spooling it there saves a copy.
    pub(super) folder: Option<PathBuf>,
}

/// Only the last part that was seen can be in one of the first four states.
pub(super) enum Content {
    Unread,
    /// What has been read of it.
    Gathering(Vec<u8>),
    Spooling(Spooler),
    /// A stream takes it straight from the reader.
    Streaming,
    Kept(Kept),
    /// The reader has moved on from a part that was streamed.
    Gone,
}

#[derive(Clone)]
pub(super) enum Kept {
    Memory(Bytes),
    Disk(Arc<Spool>),
}

impl Parts {
    pub(super) fn new(reader: Reader, holding: Holding) -> Self {
        Self { reader, seen: Vec::new(), text_bytes: 0, file_bytes: 0, files: 0, holding }
    }

    /// Reads up to the head of the part at `index`, or to the end if there is none.
    pub(super) fn poll_part(&mut self, index: usize, task: &mut Context<'_>) -> Poll<Result<Option<&mut Part>, Fault>> {
        while self.seen.len() <= index {
            ready!(self.poll_keep(task))?;
            let Some(head) = ready!(self.reader.poll_head(task))? else { break };
            self.files += usize::from(head.file_name.is_some());
            self.text_bytes +=
                head.name.len() + head.content_type.len() + head.file_name.as_ref().map_or(0, String::len);
            self.check_limits().map_err(|fault| self.reader.fail(fault))?;
            self.seen.push(Part { head, content: Content::Unread, folder: None });
        }
        Poll::Ready(Ok(self.seen.get_mut(index)))
    }

    /// Reads and keeps the rest of the last part that was seen, unless a stream has taken it.
    pub(super) fn poll_keep(&mut self, task: &mut Context<'_>) -> Poll<Result<(), Fault>> {
        let kept = ready!(self.poll_content(task));
        if let (Err(_), Some(part)) = (&kept, self.seen.last_mut()) {
            part.content = Content::Unread;
        }
        Poll::Ready(kept.map_err(|fault| self.reader.fail(fault)))
    }

    fn poll_content(&mut self, task: &mut Context<'_>) -> Poll<Result<(), Fault>> {
        while let Some(Part { head, content, folder }) = self.seen.last_mut() {
            match content {
                Content::Kept(_) | Content::Gone => break,
                Content::Streaming => *content = Content::Gone,
                Content::Unread if self.reader.is_buffered() => {
                    // The reader has the body in one piece, so it never waits and gives a part in one slice.
                    let mut whole = Bytes::new();
                    while let Some(slice) = ready!(self.reader.poll_content(task))? {
                        whole = slice;
                    }
                    *content = Content::Kept(Kept::Memory(whole));
                }
                Content::Unread => *content = Content::Gathering(Vec::new()),
                Content::Gathering(held) => match ready!(self.reader.poll_content(task))? {
                    None => *content = Content::Kept(Kept::Memory(std::mem::take(held).into())),
                    Some(piece) if head.file_name.is_some() && self.file_bytes + piece.len() > MOST_FILE_BYTES => {
                        self.file_bytes -= held.len();
                        let mut spooler = Spooler::new(folder.take());
                        spooler.push(std::mem::take(held).into());
                        spooler.push(piece);
                        *content = Content::Spooling(spooler);
                    }
                    Some(piece) => {
                        *if head.file_name.is_some() { &mut self.file_bytes } else { &mut self.text_bytes } +=
                            piece.len();
                        held.extend_from_slice(&piece);
                        self.check_limits()?;
                    }
                },
                Content::Spooling(spooler) => {
                    ready!(spooler.poll_room(task))?;
                    match ready!(self.reader.poll_content(task))? {
                        Some(piece) => spooler.push(piece),
                        None => *content = Content::Kept(Kept::Disk(Arc::new(ready!(spooler.poll_finish(task))?))),
                    }
                }
            }
        }
        Poll::Ready(Ok(()))
    }

    /// Counts `extra` bytes against the service's budget, besides those that the parts hold.
    pub(super) fn cover(&mut self, extra: usize) -> Result<(), Fault> {
        self.holding.cover(self.text_bytes + self.file_bytes + extra).map_err(Fault::Refused)
    }

    fn check_limits(&mut self) -> Result<(), Fault> {
        let reason = if self.files > MOST_FILES {
            format!("it has more than {MOST_FILES} files")
        } else if self.text_bytes > MOST_TEXT_BYTES {
            format!("its text fields are over the limit of {MOST_TEXT_BYTES} bytes")
        } else {
            return self.cover(0);
        };
        Err(Fault::Refused(too_large(reason)))
    }
}
