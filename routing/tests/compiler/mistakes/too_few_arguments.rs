use pathrail::prelude::*;

pub fn route() -> Route {
    path(segment() / int()).handle(|user: &str| user.to_owned())
}

//~ error[E0277]: wrong number of arguments: this function takes `(&str,)`, but the extracted values are `(Text, i32)`
//~ this needs one argument for each value
//~ note: the values of outer directives come first
