use pathrail::prelude::*;

pub fn route() -> Route {
    state(7_u32).to(authenticate_bearer("api", |_: &u32, token: Secret| token.verify("t")).complete("ok"))
}

//~ error[E0277]: wrong number of arguments: this function takes `(&u32, Secret<'_>)`, but the extracted values are `(SecretText,)`
//~ note: any other function gets only the values of its own directive; to lend it state, write `state(db).authenticate_bearer(..)`
