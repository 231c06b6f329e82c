//! `multipart/form-data`, as RFC 7578 and RFC 2046 define it and as browsers send it.
//!
//! `multer` buffers a preamble or a header block of any size, and does not read `filename*`.

pub(crate) mod file_name;
mod head;
mod parser;

pub(crate) use head::PartHead;
pub(crate) use parser::{Event, Parser};

/// Why a form cannot be read. The texts are for the client.
#[derive(Debug)]
pub(crate) enum Fault {
    Malformed(String),
    TooLarge(String),
}

impl Fault {
    fn in_part(self, number: usize) -> Self {
        match self {
            Self::Malformed(reason) => Self::Malformed(format!("part {number} {reason}")),
            Self::TooLarge(reason) => Self::TooLarge(format!("part {number} {reason}")),
        }
    }
}
