//! Decompresses a body piece by piece, in turns short enough to share a thread with other requests.

use super::{Body, BoxError, StatusError};
use bytes::{Buf, Bytes};
use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use http::StatusCode;
use http_body::Frame;
use std::io::{self, BufRead, ErrorKind, Read};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

/// One turn ends after this much input or this much output. Either can be costly without the other.
const INPUT_PER_TURN: usize = 4 << 10;
const OUTPUT_PER_TURN: usize = 64 << 10;
const PIECE: usize = 16 << 10;

/// The largest window of a zstd frame, as a power of two (RFC 9659).
#[cfg(feature = "zstd")]
const ZSTD_WINDOW_LOG: u32 = 23;

/// Is told how many bytes a decoder keeps of its output, and may refuse them.
type Meter = Box<dyn Fn(usize) -> Result<(), StatusError> + Send>;

pub(crate) type Decode = fn(Body, Meter) -> Body;

/// The content of one or several gzip members.
pub(crate) fn gzip(source: Body, meter: Meter) -> Body {
    Inflating::start(source, meter, "gzip", |input| Ok(Decoder::Gzip(MultiGzDecoder::new(input))))
}

/// The content of a zlib stream, or of the bare deflate data that some clients send instead.
pub(crate) fn deflate(source: Body, meter: Meter) -> Body {
    // As bare data, zlib's first byte would begin a stored block with padding bits that are not zero.
    Inflating::start(source, meter, "deflate", |input| match input.data.first() {
        Some(first) if first & 0x0f == 8 => Ok(Decoder::Zlib(ZlibDecoder::new(input))),
        _ => Ok(Decoder::Raw(DeflateDecoder::new(input))),
    })
}

/// The content of a brotli stream. Its window has the standard's limit of 16 MiB.
#[cfg(feature = "brotli")]
pub(crate) fn brotli(source: Body, meter: Meter) -> Body {
    Inflating::start(source, meter, "br", |input| {
        let state = BrotliState::new_strict(Default::default(), Default::default(), Default::default());
        Ok(Decoder::Brotli(input, Box::new(state)))
    })
}

/// The content of one or several zstd frames.
#[cfg(feature = "zstd")]
pub(crate) fn zstd(source: Body, meter: Meter) -> Body {
    Inflating::start(source, meter, "zstd", |input| {
        let mut decoder = zstd::Decoder::with_buffer(input)?;
        decoder.window_log_max(ZSTD_WINDOW_LOG)?;
        Ok(Decoder::Zstd(decoder, 0))
    })
}

#[cfg(feature = "brotli")]
type BrotliState<Heap = brotli::enc::StandardAlloc> = brotli::BrotliState<Heap, Heap, Heap>;

/// The crate's own reader would allow windows of a gigabyte.
#[cfg(feature = "brotli")]
fn read_brotli(input: &mut Input, state: &mut BrotliState, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        let data = &input.data[..input.data.len().min(input.allowance)];
        let (mut left, mut used, mut room, mut written) = (data.len(), 0, buffer.len(), 0);
        let result =
            brotli::BrotliDecompressStream(&mut left, &mut used, data, &mut room, &mut written, buffer, &mut 0, state);
        input.consume(used);
        match result {
            brotli::BrotliResult::ResultFailure => return Err(io::Error::other("it is corrupt")),
            brotli::BrotliResult::NeedsMoreInput if written == 0 => {
                if input.fill_buf()?.is_empty() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            _ => return Ok(written),
        }
    }
}

/// What has arrived. It would block when that, or the turn's allowance, is used up.
#[derive(Default)]
struct Input {
    data: Bytes,
    ended: bool,
    allowance: usize,
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.data.len().min(self.allowance) {
            0 if !self.ended => Err(ErrorKind::WouldBlock.into()),
            length => Ok(&self.data[..length]),
        }
    }

    fn consume(&mut self, length: usize) {
        self.data.advance(length);
        self.allowance -= length;
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

enum Decoder {
    /// Nothing has arrived yet.
    Waiting(Input, fn(Input) -> io::Result<Self>),
    Gzip(MultiGzDecoder<Input>),
    Zlib(ZlibDecoder<Input>),
    Raw(DeflateDecoder<Input>),
    #[cfg(feature = "brotli")]
    Brotli(Input, Box<BrotliState>),
    /// It also has the size of its output so far.
    #[cfg(feature = "zstd")]
    Zstd(zstd::Decoder<'static, Input>, usize),
    /// The compressed data has ended, and so must the input.
    Finished(Input),
}

impl Decoder {
    fn input(&mut self) -> &mut Input {
        match self {
            Self::Waiting(input, _) | Self::Finished(input) => input,
            Self::Gzip(decoder) => decoder.get_mut(),
            Self::Zlib(decoder) => decoder.get_mut(),
            Self::Raw(decoder) => decoder.get_mut(),
            #[cfg(feature = "brotli")]
            Self::Brotli(input, _) => input,
            #[cfg(feature = "zstd")]
            Self::Zstd(decoder, _) => decoder.get_mut(),
        }
    }

    /// The most that it keeps of its output, where that can be large. brotli fills its window before it gives any.
    fn window(&self) -> Option<usize> {
        match self {
            #[cfg(feature = "brotli")]
            Self::Brotli(_, state) => usize::try_from(state.ringbuffer_size).ok(),
            #[cfg(feature = "zstd")]
            Self::Zstd(_, output) => Some((*output).min(1 << ZSTD_WINDOW_LOG)),
            _ => None,
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = match self {
            Self::Waiting(input, start) if !input.data.is_empty() => {
                *self = start(std::mem::take(input))?;
                return self.read(buffer);
            }
            Self::Waiting(input, _) | Self::Finished(input) => {
                return if input.fill_buf()?.is_empty() {
                    Ok(0)
                } else {
                    Err(io::Error::other("data follows its end"))
                };
            }
            Self::Gzip(decoder) => decoder.read(buffer)?,
            Self::Zlib(decoder) => decoder.read(buffer)?,
            Self::Raw(decoder) => decoder.read(buffer)?,
            #[cfg(feature = "brotli")]
            Self::Brotli(input, state) => read_brotli(input, state, buffer)?,
            #[cfg(feature = "zstd")]
            Self::Zstd(decoder, output) => {
                decoder.read(buffer).inspect(|&size| *output = output.saturating_add(size))?
            }
        };
        if length > 0 {
            return Ok(length);
        }
        *self = Self::Finished(std::mem::take(self.input()));
        self.read(buffer)
    }
}

struct Inflating {
    source: Body,
    meter: Meter,
    coding: &'static str,
    decoder: Decoder,
    piece: Box<[u8]>,
    /// The output of this turn.
    written: usize,
}

impl Inflating {
    fn start(source: Body, meter: Meter, coding: &'static str, decoder: fn(Input) -> io::Result<Decoder>) -> Body {
        let decoder = Decoder::Waiting(Input { allowance: INPUT_PER_TURN, ..Input::default() }, decoder);
        Body::new(Self { source, meter, coding, decoder, piece: vec![0; PIECE].into(), written: 0 })
    }
}

impl http_body::Body for Inflating {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let Self { source, meter, coding, decoder, piece, written } = self.get_mut();
        while decoder.input().allowance > 0 && *written < OUTPUT_PER_TURN {
            let read = decoder.read(piece);
            decoder.window().map_or(Ok(()), &*meter)?;
            match read {
                Ok(0) => return Poll::Ready(None),
                Ok(length) => {
                    *written += length;
                    return Poll::Ready(Some(Ok(Frame::data(Bytes::copy_from_slice(&piece[..length])))));
                }
                Err(error) if error.kind() != ErrorKind::WouldBlock => {
                    let message = format!("The request's body is not valid {coding} data: {error}");
                    return Poll::Ready(Some(Err(StatusError::new(StatusCode::BAD_REQUEST, message).into())));
                }
                Err(_) if decoder.input().data.is_empty() => match ready!(source.poll_chunk(cx))? {
                    Some(data) => decoder.input().data = data,
                    None => decoder.input().ended = true,
                },
                Err(_) => break,
            }
        }
        (decoder.input().allowance, *written) = (INPUT_PER_TURN, 0);
        cx.waker().wake_by_ref();
        Poll::Pending
    }
}
