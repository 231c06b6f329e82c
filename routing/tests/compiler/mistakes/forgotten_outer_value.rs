use pathrail::prelude::*;

pub fn route() -> Route {
    path_prefix(segment()).to(concat([path(int()).handle(|team: i32| team.to_string())]))
}

//~ error[E0277]: wrong number of arguments: this function takes `(i32,)`, but the extracted values are `(Text, i32)`
//~ this needs one argument for each value
//~ note: the values of outer directives come first
