use pathrail::prelude::*;

pub fn route() -> Route {
    path(int()).handle(async |_: i32| Err::<String, _>(pathrail::http::StatusCode::GONE))
}

//~ error[E0277]: `Result<String, StatusCode>` is not a reply
//~ to choose the status, use `StatusError`
