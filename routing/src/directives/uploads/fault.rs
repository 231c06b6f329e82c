//! Why a form cannot be read, as a directive and as a stream tell it.

use crate::directives::body::marshalling::malformed;
use crate::directives::body::streamed::{malformed_content, too_large};
use crate::message::{BoxError, StatusError};
use crate::parse::multipart;
use crate::rejection::{RequestEntityTooLarge, default};
use crate::result::Error;
use http::StatusCode;
use std::io;
use std::sync::Arc;

/// It can be cloned, so that each branch that asks for the form hears the same.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    Malformed(String),
    /// The body is over this size limit.
    OverSizeLimit(u64),
    /// The body broke, or passed a limit or a budget that holds for every branch.
    Refused(StatusError),
    Disk(Arc<io::Error>),
}

impl Fault {
    pub(super) fn into_error(self) -> Error {
        match self {
            Self::Malformed(reason) => malformed(reason),
            Self::OverSizeLimit(limit) => Error::reject(RequestEntityTooLarge::new(limit)),
            other => other.into_stream_error().into(),
        }
    }

    pub(super) fn into_stream_error(self) -> BoxError {
        match self {
            Self::Malformed(reason) => malformed_content(reason).into(),
            Self::OverSizeLimit(limit) => {
                StatusError::new(StatusCode::PAYLOAD_TOO_LARGE, default::too_large(limit)).into()
            }
            Self::Refused(answer) => answer.into(),
            Self::Disk(error) => {
                io::Error::new(error.kind(), format!("an upload cannot be kept on disk: {error}")).into()
            }
        }
    }
}

impl From<multipart::Fault> for Fault {
    fn from(fault: multipart::Fault) -> Self {
        match fault {
            multipart::Fault::Malformed(reason) => Self::Malformed(reason),
            multipart::Fault::TooLarge(reason) => Self::Refused(too_large(reason)),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Disk(Arc::new(error))
    }
}
