use pathrail::prelude::*;

struct User;

async fn find(_: i32) -> Result<User, std::io::Error> {
    Ok(User)
}

pub fn route() -> Route {
    path(int()).handle(find)
}

//~ error[E0277]: `Result<User, std::io::Error>` is not a reply
//~ note: return text, bytes, a `StatusCode`, `Json(value)`, a tuple such as `(status, text)`
//~ note: for a type of your own, implement `Reply`
