//! Signing in, and the routes under `/users`.

use pathrail::openapi::Json;
use pathrail::prelude::*;
use pathrail::value::Borrowed;
use schemars::JsonSchema;
use serde::Serialize;

use super::store::Store;

pub struct User {
    pub name: String,
}

/// Extracts the user who has signed in. It borrows the store from the `state` around it.
pub fn signed_in() -> Directive<(User,)> {
    Directive::outer_state::<Store>().authenticate_basic("notes", |store: &Store, name: String, password: Secret| {
        password.verify(store.password(&name)?).then_some(User { name })
    })
}

pub fn routes() -> Route<(Borrowed<Store>,)> {
    concat([
        // Without `commit`, a stranger's request would go on to the next branch, which would look for the user "me".
        ((path(["users", "me"]) & get()).commit() & signed_in())
            .handle(async |store: &Store, user: User| profile(store, user.name).await)
            .named("show_me")
            .summary("Shows the user who has signed in"),
        (path("users" / segment().named("name")) & get()).handle(profile).named("show_user").summary("Shows a user"),
    ])
    .tag("users")
}

#[derive(Serialize, JsonSchema)]
struct Profile {
    name: String,
    /// How many notes the user has.
    notes: usize,
}

async fn profile(store: &Store, name: String) -> Option<Json<Profile>> {
    store.password(&name)?;
    Some(Json(Profile { notes: store.list(Some(&name)).await.len(), name }))
}
