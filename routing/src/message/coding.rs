//! The content codings that can be written and read.

/// A content coding, for `encode_response_with` and `decode_request_with`.
///
/// ```
/// use pathrail::prelude::*;
///
/// const OFFERED: [Coding; 2] = [Coding::Gzip, Coding::Identity];
/// assert!(!OFFERED.contains(&Coding::Deflate));
/// ```
#[doc(alias = "Coders", alias = "Decoder", alias = "Encoder")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coding {
    /// `gzip` or `x-gzip`. A request may have one member or several.
    Gzip,
    /// `deflate`. A request may lack the zlib wrapper.
    Deflate,
    /// No coding.
    Identity,
    /// `br`.
    #[cfg(feature = "brotli")]
    Brotli,
    /// `zstd`, with a window of at most 8 MiB.
    #[cfg(feature = "zstd")]
    Zstd,
}

impl Coding {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Deflate => "deflate",
            Self::Identity => "identity",
            #[cfg(feature = "brotli")]
            Self::Brotli => "br",
            #[cfg(feature = "zstd")]
            Self::Zstd => "zstd",
        }
    }
}
