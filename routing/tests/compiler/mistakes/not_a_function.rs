use pathrail::prelude::*;

pub fn route() -> Route {
    path("ping").handle("pong")
}

//~ error[E0277]: `&str` is not a handler
//~ note: for a fixed reply, use `complete`
