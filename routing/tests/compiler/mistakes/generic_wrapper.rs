use pathrail::prelude::*;
use pathrail::value::Values;

pub fn limited<O: Values>(route: Route<O>) -> Route<O> {
    with_size_limit(10).to(route)
}

//~ error[E0277]: cannot join the values `O` and `()`
//~ `O: Join<(), Output = O>` for one that extracts nothing
