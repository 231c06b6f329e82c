use pathrail::prelude::*;

pub fn route() -> Route {
    path(int()).handle(|n: i32| n + 1)
}

//~ error[E0277]: this handler returns `i32`, which is not a reply
//~ note: return text, bytes, a `StatusCode`, `Json(value)`, a tuple such as `(status, text)`
//~ note: for a type of your own, implement `Reply`
