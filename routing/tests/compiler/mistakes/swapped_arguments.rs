use pathrail::prelude::*;

async fn show(post: i32, user: &str) -> String {
    format!("post {post} of {user}")
}

pub fn route() -> Route {
    path(segment() / int()).handle(show)
}

//~ error[E0277]: an argument of type `i32` cannot receive the extracted value `Text`
//~ an argument of this function has the wrong type
//~ note: arguments follow the order of extraction, outer directives first
//~ note: take `Text` as `&str`, `String` or `Cow<str>`, `Borrowed<T>` as `&T`, and any other value `T` as `T` or `&T`
