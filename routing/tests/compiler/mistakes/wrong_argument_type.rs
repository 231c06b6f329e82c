use pathrail::prelude::*;

pub fn route() -> Route {
    path("users" / int()).handle(|id: &str| format!("user {id}"))
}

//~ error[E0277]: an argument of type `&str` cannot receive the extracted value `i32`
//~ an argument of this function has the wrong type
//~ note: arguments follow the order of extraction, outer directives first
//~ note: take `Text` as `&str`, `String` or `Cow<str>`, `Borrowed<T>` as `&T`, and any other value `T` as `T` or `&T`
