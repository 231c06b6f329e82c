use pathrail::prelude::*;

struct Session;

pub fn route() -> Route {
    extract(|_| Session).to(concat([get().handle(|_: Session| "read"), put().handle(|_: Session| "written")]))
}

//~ error[E0277]: `Session` must be `Clone`, because several branches share it
//~ note: derive `Clone`, wrap the value in an `Arc`, or extract it inside the branch that needs it
