use pathrail::prelude::*;

pub fn route() -> Route {
    path("hello" / segment()).handle(|name| format!("hello {name}"))
}

//~ error[E0283]: type annotations needed
//~ impl Arg<Text> for &str
//~ help: consider giving this closure parameter an explicit type
