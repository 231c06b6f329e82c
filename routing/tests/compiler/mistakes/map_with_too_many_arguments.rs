use pathrail::prelude::*;

pub fn sum() -> Directive<(i32,)> {
    path(int()).map(|a: i32, b: i32| a + b)
}

//~ error[E0593]: closure is expected to take 1 argument, but it takes 2 arguments
