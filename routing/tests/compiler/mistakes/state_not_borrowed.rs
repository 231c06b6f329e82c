use pathrail::prelude::*;

pub struct Db;

fn users() -> Route<(Db,)> {
    path("users").handle(|_: &Db| "all")
}

pub fn route() -> Route {
    state(Db).to(users())
}

//~ error[E0271]: type mismatch resolving `<() as Join<(Borrowed<Db>,)>>::Output == (Db,)`
//~ expected `(Db,)`, found `(Borrowed<Db>,)`
