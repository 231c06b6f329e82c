use pathrail::prelude::*;

pub fn even() -> Directive {
    path(int()).require(|n: i32| if n % 2 == 0 { Ok(()) } else { Err(pathrail::http::StatusCode::GONE) })
}

//~ error[E0277]: `StatusCode` cannot be the error of a directive
//~ note: use a `std::error::Error + Send + Sync`, a message, or a `StatusError` to choose the status
