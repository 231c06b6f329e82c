//! The routes under `/notes`, and their handlers.

// These two take the place of the prelude's, and tell OpenAPI their types' schemas.
use pathrail::openapi::{Json, json};
use pathrail::prelude::*;
use pathrail::reply::{Created, NoContent};
use pathrail::value::Borrowed;

use super::error::ApiError;
use super::store::{Draft, Note, Store};
use super::users::{User, signed_in};

/// The type says that a `state` around these routes must lend them the store.
pub fn routes() -> Route<(Borrowed<Store>,)> {
    concat([
        path("notes").to(concat([
            (get() & parameter("author").optional())
                .handle(list)
                .named("list_notes")
                .summary("Lists the notes")
                .parameter_description("author", "Keeps only this user's notes."),
            (post() & signed_in() & json()).handle(create).named("create_note").summary("Adds a note"),
        ])),
        path("notes" / number().named("id")).to(concat([
            get().handle(show).named("show_note").summary("Shows a note"),
            (delete() & signed_in()).handle(remove).named("delete_note").summary("Deletes a note of yours"),
        ])),
    ])
    .tag("notes")
}

async fn list(store: &Store, author: Option<&str>) -> Json<Vec<Note>> {
    Json(store.list(author).await)
}

async fn create(store: &Store, user: User, draft: Draft) -> Result<Created<Json<Note>>, ApiError> {
    let note = store.add(user.name, draft).await?;
    Ok(Created::at(format!("/notes/{}", note.id), Json(note)))
}

async fn show(store: &Store, id: u64) -> Option<Json<Note>> {
    store.find(id).await.map(Json)
}

async fn remove(store: &Store, id: u64, user: User) -> Result<NoContent, ApiError> {
    store.remove(id, &user.name).await?;
    Ok(NoContent)
}
