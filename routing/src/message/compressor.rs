//! One interface to the compression libraries.

use super::Coding;
use flate2::{Compress, Compression, FlushCompress, Status};
use std::cell::Cell;
use std::io;
#[cfg(any(feature = "brotli", feature = "zstd"))]
use std::io::Write;

thread_local! {
    /// A used state for gzip and one for deflate. Making one costs more than compressing a few kilobytes.
    static SPARE: [Cell<Option<Compress>>; 2] = const { [Cell::new(None), Cell::new(None)] };
}

pub(super) enum Compressor {
    Identity(Vec<u8>),
    Flate {
        state: Compress,
        is_gzip: bool,
        output: Vec<u8>,
    },
    #[cfg(feature = "brotli")]
    Brotli(Box<brotli::CompressorWriter<Vec<u8>>>),
    #[cfg(feature = "zstd")]
    Zstd(zstd::Encoder<'static, Vec<u8>>),
}

impl Compressor {
    /// `length` is that of all the input, if it is certain. A small one saves memory.
    #[cfg_attr(not(feature = "zstd"), expect(unused_variables))]
    pub(super) fn new(coding: Coding, length: Option<u64>) -> io::Result<Self> {
        Ok(match coding {
            Coding::Identity => Self::Identity(Vec::new()),
            Coding::Gzip | Coding::Deflate => {
                let (is_gzip, level) = (coding == Coding::Gzip, Compression::new(6));
                let spare = SPARE.try_with(|spare| spare[usize::from(is_gzip)].take()).ok().flatten();
                let new = || if is_gzip { Compress::new_gzip(level, 15) } else { Compress::new(level, true) };
                Self::Flate { state: spare.unwrap_or_else(new), is_gzip, output: Vec::new() }
            }
            #[cfg(feature = "brotli")]
            Coding::Brotli => Self::Brotli(Box::new(brotli::CompressorWriter::new(Vec::new(), 4096, 4, 20))),
            #[cfg(feature = "zstd")]
            Coding::Zstd => {
                let mut encoder = zstd::Encoder::new(Vec::new(), 3)?;
                encoder.set_pledged_src_size(length)?;
                Self::Zstd(encoder)
            }
        })
    }

    pub(super) fn write(&mut self, input: &[u8]) -> io::Result<()> {
        match self {
            Self::Identity(output) => io::Write::write_all(output, input),
            Self::Flate { state, output, .. } => deflate(state, input, output, FlushCompress::None),
            #[cfg(feature = "brotli")]
            Self::Brotli(writer) => writer.write_all(input),
            #[cfg(feature = "zstd")]
            Self::Zstd(writer) => writer.write_all(input),
        }
    }

    /// Makes the output so far decode to all the input so far.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Identity(_) => Ok(()),
            Self::Flate { state, output, .. } => deflate(state, &[], output, FlushCompress::Sync),
            #[cfg(feature = "brotli")]
            Self::Brotli(writer) => writer.flush(),
            #[cfg(feature = "zstd")]
            Self::Zstd(writer) => writer.flush(),
        }
    }

    /// The output that has not been taken.
    pub(super) fn output(&mut self) -> &mut Vec<u8> {
        match self {
            Self::Identity(output) | Self::Flate { output, .. } => output,
            #[cfg(feature = "brotli")]
            Self::Brotli(writer) => writer.get_mut(),
            #[cfg(feature = "zstd")]
            Self::Zstd(writer) => writer.get_mut(),
        }
    }

    /// The rest of the output.
    pub(super) fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Identity(output) => Ok(output),
            Self::Flate { mut state, is_gzip, mut output } => {
                deflate(&mut state, &[], &mut output, FlushCompress::Finish)?;
                state.reset();
                _ = SPARE.try_with(|spare| spare[usize::from(is_gzip)].set(Some(state)));
                Ok(output)
            }
            #[cfg(feature = "brotli")]
            Self::Brotli(writer) => Ok(writer.into_inner()),
            #[cfg(feature = "zstd")]
            Self::Zstd(writer) => writer.finish(),
        }
    }
}

fn deflate(state: &mut Compress, mut input: &[u8], output: &mut Vec<u8>, flush: FlushCompress) -> io::Result<()> {
    loop {
        output.reserve(input.len() / 2 + 256);
        let before = state.total_in();
        let status = state.compress_vec(input, output, flush)?;
        input = &input[(state.total_in() - before) as usize..];
        let has_caught_up = input.is_empty() && output.len() < output.capacity();
        if status == Status::StreamEnd || (has_caught_up && flush != FlushCompress::Finish) {
            return Ok(());
        }
    }
}
