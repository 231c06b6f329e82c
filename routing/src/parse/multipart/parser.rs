//! Cutting a body that arrives in pieces into its parts. Content is passed on as slices of those pieces.

use super::{Fault, PartHead};
use bytes::{Buf, Bytes};
use memchr::memmem::Finder;

const MOST_BOUNDARY_BYTES: usize = 70;
const MOST_PARTS: usize = 10_000;
/// The limit on the preamble, on each part's headers, and on the epilogue.
const MOST_FRAMING_BYTES: usize = 16 << 10;

pub(crate) enum Event {
    /// A part begins.
    Head(PartHead),
    /// The next bytes of that part, of which there is at least one.
    Content(Bytes),
    /// That part is complete.
    PartEnd,
    /// The body is complete. This repeats.
    End,
}

pub(crate) struct Parser {
    /// CRLF, two dashes and the boundary.
    delimiter: Finder<'static>,
    state: State,
    unread: Bytes,
    has_ended: bool,
    /// Whether a delimiter may come without its CRLF: at the start of the body, and of a part without content.
    at_start: bool,
    /// The lines of the current header block so far.
    block: Vec<u8>,
    /// The length of the preamble or the epilogue so far.
    skipped: usize,
    parts: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Preamble,
    Headers,
    Content,
    Epilogue,
}

/// What stands where a delimiter might.
enum Found {
    /// A delimiter of this length, and what follows it.
    Delimiter(usize, State),
    /// Too little to tell.
    Unclear,
}

impl Parser {
    pub(crate) fn new(boundary: Option<&str>) -> Result<Self, Fault> {
        let Some(boundary) = boundary.filter(|boundary| (1..=MOST_BOUNDARY_BYTES).contains(&boundary.len())) else {
            let reason = format!("its Content-Type needs a `boundary` of 1 to {MOST_BOUNDARY_BYTES} characters");
            return Err(Fault::Malformed(reason));
        };
        Ok(Self {
            delimiter: Finder::new(&format!("\r\n--{boundary}")).into_owned(),
            state: State::Preamble,
            unread: Bytes::new(),
            has_ended: false,
            at_start: true,
            block: Vec::new(),
            skipped: 0,
            parts: 0,
        })
    }

    /// Adds the next piece of the body, or its end, once [`next`](Self::next) has nothing more.
    pub(crate) fn feed(&mut self, piece: Option<Bytes>) {
        match piece {
            None => self.has_ended = true,
            Some(piece) if self.unread.is_empty() => self.unread = piece,
            Some(piece) => self.unread = [&*self.unread, &piece].concat().into(),
        }
    }

    pub(crate) fn is_in_content(&self) -> bool {
        self.state == State::Content
    }

    /// The next event, unless it takes more of the body.
    pub(crate) fn next(&mut self) -> Result<Option<Event>, Fault> {
        let event = match self.state {
            State::Preamble => {
                let (length, found) = self.search();
                self.skip(length, "the text in front of its first boundary")?;
                let Found::Delimiter(length, next) = found else { return self.wait() };
                self.enter(length, next)?;
                return self.next();
            }
            State::Headers => self.head().map_err(|fault| fault.in_part(self.parts))?.map(Event::Head),
            State::Content => match self.search() {
                (0, Found::Unclear) => None,
                (0, Found::Delimiter(length, next)) => self.enter(length, next).map(|()| Some(Event::PartEnd))?,
                (length, _) => {
                    self.at_start = false;
                    Some(Event::Content(self.unread.split_to(length)))
                }
            },
            State::Epilogue => self.skip(self.unread.len(), "the text after its last boundary").map(|()| None)?,
        };
        if event.is_some() { Ok(event) } else { self.wait() }
    }

    /// What it means that the bytes so far are used up.
    fn wait(&self) -> Result<Option<Event>, Fault> {
        match self.state {
            _ if !self.has_ended => Ok(None),
            State::Epilogue => Ok(Some(Event::End)),
            State::Preamble if self.skipped == 0 && self.unread.is_empty() => Ok(Some(Event::End)),
            State::Preamble => Err(Fault::Malformed("no line has the boundary that its Content-Type names".into())),
            State::Headers | State::Content => {
                Err(Fault::Malformed("is cut off: the closing boundary is missing".into()).in_part(self.parts))
            }
        }
    }

    /// How many unread bytes are surely no delimiter, and what stands after them.
    fn search(&self) -> (usize, Found) {
        let (delimiter, unread) = (self.delimiter.needle(), &*self.unread);
        if self.at_start
            && let Some(found) = self.recognise(unread, &delimiter[2..])
        {
            return (0, found);
        }
        let cut_off = unread.len().saturating_sub(delimiter.len() - 1)..unread.len();
        let mut candidates = self.delimiter.find_iter(unread).chain(cut_off.filter(|&at| unread[at] == b'\r'));
        let found = candidates.find_map(|at| Some((at, self.recognise(&unread[at..], delimiter)?)));
        found.unwrap_or((unread.len(), Found::Unclear))
    }

    /// Whether `bytes` start with `delimiter`. A longer word that only starts like it is content.
    fn recognise(&self, bytes: &[u8], delimiter: &[u8]) -> Option<Found> {
        let Some(after) = bytes.strip_prefix(delimiter) else {
            return delimiter.starts_with(bytes).then_some(Found::Unclear);
        };
        let last = Found::Delimiter(delimiter.len() + 2, State::Epilogue);
        match after {
            [b' ' | b'\t' | b'\r' | b'\n', ..] => Some(Found::Delimiter(delimiter.len(), State::Headers)),
            [b'-', b'-', b' ' | b'\t' | b'\r' | b'\n', ..] => Some(last),
            b"--" if self.has_ended => Some(last),
            b"" | b"-" | b"--" => Some(Found::Unclear),
            _ => None,
        }
    }

    /// Consumes a delimiter of that length.
    fn enter(&mut self, length: usize, next: State) -> Result<(), Fault> {
        self.unread.advance(length);
        (self.state, self.skipped) = (next, 0);
        self.parts += usize::from(next == State::Headers);
        if self.parts > MOST_PARTS {
            Err(Fault::TooLarge(format!("it has more than {MOST_PARTS} parts")))
        } else {
            Ok(())
        }
    }

    fn skip(&mut self, length: usize, what: &str) -> Result<(), Fault> {
        self.unread.advance(length);
        self.at_start &= length == 0;
        self.skipped += length;
        if self.skipped > MOST_FRAMING_BYTES {
            return Err(Fault::TooLarge(format!("{what} is over the limit of {MOST_FRAMING_BYTES} bytes")));
        }
        Ok(())
    }

    /// Consumes the rest of a boundary's line and the headers after it, up to the empty line.
    fn head(&mut self) -> Result<Option<PartHead>, Fault> {
        while !self.block.ends_with(b"\r\n\r\n") {
            if self.unread.is_empty() {
                return Ok(None);
            }
            let length = memchr::memchr(b'\n', &self.unread).map_or(self.unread.len(), |at| at + 1);
            if self.block.len() + length > MOST_FRAMING_BYTES {
                return Err(Fault::TooLarge(format!("has headers over the limit of {MOST_FRAMING_BYTES} bytes")));
            }
            self.block.extend_from_slice(&self.unread[..length]);
            self.unread.advance(length);
            if self.block.ends_with(b"\n") && !self.block.ends_with(b"\r\n") {
                return Err(Fault::Malformed("has a line that ends in LF; end it in CRLF".into()));
            }
        }
        let head = PartHead::parse(&self.block)?;
        self.block.clear();
        (self.state, self.at_start) = (State::Content, true);
        Ok(Some(head))
    }
}
