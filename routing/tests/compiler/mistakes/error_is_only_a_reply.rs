use pathrail::prelude::*;

pub struct ApiError;

impl Reply for ApiError {
    fn into_response(self) -> Response {
        StatusCode::FORBIDDEN.into_response()
    }
}

pub fn route() -> Route {
    get().handle(|| Err::<String, _>(ApiError))
}

//~ error[E0277]: `Result<String, ApiError>` is not a reply
//~ note: to send an error of your own as its `Reply`, implement `std::error::Error` too, and add `.reply_to::<YourError>()` to the route
