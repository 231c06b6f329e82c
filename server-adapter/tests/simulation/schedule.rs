//! What the clients and handlers do. Times are in milliseconds, and each pause is well within its timeout.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

#[derive(Clone, Debug)]
pub struct Schedule {
    pub clients: Vec<Client>,
    pub shutdown: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Client {
    pub start: u64,
    pub protocol: Protocol,
    /// What the connection holds in each direction, and an HTTP/2 stream's window.
    pub capacity: usize,
    /// The pause after reading as much as that.
    pub sip: u64,
    pub calls: Vec<Call>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Protocol {
    Http10,
    Http11,
    Http2,
}

/// What a client does beyond its calls. On HTTP/2 the two that only HTTP/1 has are `Idle`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Close,
    Idle,
    HalfClose,
    /// Sends half a head in one write with the end of its last request.
    HalfHead,
    /// Does not read the body of its last response.
    StopReading,
    /// Goes at this time, whatever is under way.
    Leave(u64, Way),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Close,
    StrayByte,
    Reset,
    /// Keeps the connection and does nothing more. Only HTTP/2 can find that out, so on HTTP/1 it is `Close`.
    Vanish,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// The pause before it, or `None` to pipeline it.
    pub pause: Option<u64>,
    /// On HTTP/1, whether a blank line follows it.
    pub blank_line: bool,
    /// On HTTP/1, where its head is split and for how long.
    pub split: Option<(usize, u64)>,
    /// On HTTP/2, when it is reset.
    pub cancel: Option<u64>,
    pub upload: Option<Upload>,
    pub reader: Reader,
    pub work: Work,
    pub answer: Answer,
}

#[derive(Clone, Copy, Debug)]
pub struct Upload {
    pub pieces: usize,
    pub size: usize,
    pub gap: u64,
    pub framing: Framing,
    /// Its last piece never comes.
    pub stalls: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Framing {
    Length,
    Chunked,
    Trailers,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reader {
    Nobody,
    Handler,
    /// A task that may outlive the response.
    Task,
    /// A task that drops the body after one piece.
    Quitter,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    Sleep(u64),
    /// Yields only when tokio's budget makes it.
    Busy(u64),
    Never,
}

#[derive(Clone, Copy, Debug)]
pub enum Answer {
    /// A body of this size, and perhaps a `Content-Length` that is off by so much.
    Whole(usize, Option<isize>),
    Stream {
        pieces: usize,
        size: usize,
        gap: Work,
        length_error: Option<isize>,
        fails_at: Option<usize>,
    },
}

/// Longer than any schedule.
const ENDLESS: u64 = 3_600_000;

impl Work {
    pub fn time(self) -> u64 {
        match self {
            Self::Sleep(time) | Self::Busy(time) => time,
            Self::Never => u64::MAX,
        }
    }
}

impl Answer {
    pub fn size(self) -> usize {
        match self {
            Self::Whole(size, _) => size,
            Self::Stream { pieces, size, .. } => pieces * size,
        }
    }

    pub fn is_faulty(self) -> bool {
        matches!(self, Self::Stream { length_error, fails_at, .. } if length_error.unwrap_or(0) != 0 || fails_at.is_some())
    }
}

impl Call {
    pub fn stalls(&self) -> bool {
        self.upload.is_some_and(|upload| upload.stalls)
    }

    /// The status that it must get, unless its answer is faulty.
    pub fn status(&self) -> u16 {
        match self.work {
            _ if self.stalls() && self.reader == Reader::Handler => 408,
            Work::Never | Work::Busy(ENDLESS) => 503,
            _ => 200,
        }
    }
}

fn pause(longest: u64) -> impl Strategy<Value = u64> {
    prop_oneof![Just(0), 0..=longest]
}

fn work(longest: u64) -> impl Strategy<Value = Work> {
    prop_oneof![12 => pause(longest).prop_map(Work::Sleep), 1 => (0..=longest).prop_map(Work::Busy)]
}

/// Sizes are in 256ths of the connection's capacity, until `client` scales them.
fn size() -> impl Strategy<Value = usize> {
    prop_oneof![3 => 2..20usize, 1 => 2..700usize]
}

fn answer() -> impl Strategy<Value = Answer> {
    let length_error = || weighted(0.3, select(&[0, 0, -1, 1][..]));
    let stream =
        (1..5usize, size(), prop_oneof![4 => work(200), 1 => work(2000)], length_error(), weighted(0.15, 0..5usize));
    prop_oneof![
        1 => Just(Answer::Whole(0, None)),
        4 => (size(), length_error()).prop_map(|(size, error)| Answer::Whole(size, error)),
        4 => stream.prop_map(|(pieces, size, gap, length_error, fails_at)| {
            // A failure long after the stated length has been sent could not be shown to the client.
            let length_error = length_error.filter(|_| fails_at.is_none());
            Answer::Stream { pieces, size, gap, length_error, fails_at: fails_at.map(|at| at.min(pieces)) }
        }),
    ]
}

fn call() -> impl Strategy<Value = Call> {
    let framing = select(&[Framing::Length, Framing::Length, Framing::Chunked, Framing::Trailers][..]);
    let upload = (1..7usize, size(), pause(700), framing, prop::bool::weighted(0.15))
        .prop_map(|(pieces, size, gap, framing, stalls)| Upload { pieces, size, gap, framing, stalls });
    let sending = (weighted(0.6, pause(300)), prop::bool::weighted(0.2), weighted(0.3, (1..30usize, pause(450))));
    let reader =
        select(&[Reader::Nobody, Reader::Handler, Reader::Handler, Reader::Task, Reader::Task, Reader::Quitter][..]);
    let work = prop_oneof![32 => work(1100), 4 => Just(Work::Never), 1 => Just(Work::Busy(ENDLESS))];
    (sending, weighted(0.1, 0..2000u64), weighted(0.5, upload), reader, work, answer()).prop_map(
        |((pause, blank_line, split), cancel, upload, reader, work, answer)| Call {
            pause,
            blank_line,
            split,
            cancel,
            upload,
            reader,
            work,
            answer,
        },
    )
}

fn client() -> impl Strategy<Value = Client> {
    let protocol =
        select(&[Protocol::Http11, Protocol::Http11, Protocol::Http10, Protocol::Http2, Protocol::Http2][..]);
    let way = select(&[Way::Close, Way::StrayByte, Way::Reset, Way::Vanish][..]);
    let ending = prop_oneof![
        5 => select(&[Ending::Close, Ending::Idle, Ending::HalfClose, Ending::HalfHead, Ending::StopReading][..]),
        2 => (0..3000u64, way).prop_map(|(time, way)| Ending::Leave(time, way)),
    ];
    let capacity = select(&[256, 256, 2048, 16_384][..]);
    (pause(1000), protocol, capacity, pause(300), vec(call(), 1..5), ending).prop_map(
        |(start, protocol, capacity, sip, calls, ending)| {
            let mut client = Client { start, protocol, capacity, sip, calls, ending };
            client.make_consistent();
            client
        },
    )
}

impl Client {
    fn make_consistent(&mut self) {
        let (scale, last) = (self.capacity / 256, self.calls.len() - 1);
        for (number, call) in self.calls.iter_mut().enumerate() {
            let (Answer::Whole(size, _) | Answer::Stream { size, .. }) = &mut call.answer;
            *size *= scale;
            if let Some(upload) = &mut call.upload {
                upload.size *= scale;
                let is_last_word = number == last && matches!(self.ending, Ending::Idle | Ending::Leave(..));
                upload.stalls &= is_last_word || self.protocol == Protocol::Http2;
                if self.protocol == Protocol::Http10 {
                    upload.framing = Framing::Length;
                }
            }
        }
        if self.ending == Ending::StopReading {
            let call = &mut self.calls[last];
            (call.upload, call.cancel, call.work) = (None, None, Work::Sleep(0));
            call.answer = Answer::Whole(100_000, None);
        }
    }
}

pub fn schedule() -> impl Strategy<Value = Schedule> {
    (vec(client(), 1..4), weighted(0.3, 0..5000u64)).prop_map(|(clients, shutdown)| Schedule { clients, shutdown })
}
