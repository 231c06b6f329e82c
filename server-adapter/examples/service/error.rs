//! What can go wrong, and how a client is told.

use pathrail::prelude::*;
use pathrail::reply::Responses;

#[derive(Debug, thiserror::Error)]
pub enum ApiError {
    #[error("Only {0} may delete this note.")]
    NotTheAuthor(String),
    #[error("There is no note {0}.")]
    NoSuchNote(u64),
    #[error("A note has 1 to {0} characters.")]
    BadLength(usize),
}

impl Reply for ApiError {
    fn into_response(self) -> Response {
        let status = match self {
            Self::NotTheAuthor(_) => StatusCode::FORBIDDEN,
            Self::NoSuchNote(_) => StatusCode::NOT_FOUND,
            Self::BadLength(_) => StatusCode::UNPROCESSABLE_ENTITY,
        };
        StatusError::new(status, self.to_string()).into_response()
    }

    fn possible_responses() -> Responses {
        let statuses = [StatusCode::FORBIDDEN, StatusCode::NOT_FOUND, StatusCode::UNPROCESSABLE_ENTITY];
        Responses::of::<StatusError>().with_statuses(statuses)
    }
}
