use pathrail::prelude::*;

pub fn route() -> Route {
    path("users" / int()).handle(|id: i32, name: &str| format!("{id} {name}"))
}

//~ error[E0277]: wrong number of arguments: this function takes `(i32, &str)`, but the extracted values are `(i32,)`
//~ this needs one argument for each value
//~ note: the values of outer directives come first
