//! The routes, their handlers, and a directive and a rejection of our own.

use pathrail::inspect::OpenApi;
use pathrail::prelude::*;

use super::notes::{Draft, Note, Notes};

pub fn app() -> Route {
    let routes = (with_size_limit(16 * 1024) & state(Notes::default())).to(concat([
        path("notes").to(concat([
            (get() & parameter("author").optional()).handle(list).named("list_notes"),
            (post() & user() & json()).handle(create).named("create_note"),
        ])),
        path("notes" / number().named("id")).to(concat([
            get().handle(async |notes: &Notes, id: u64| notes.find(id).await.map(Json)).named("show_note"),
            (delete() & user()).handle(remove).named("delete_note"),
        ])),
    ]));
    let document = OpenApi::new("Notes", "1.0").schema::<Note>().schema::<Draft>().document(&routes);
    let routes = routes.or((path("openapi.json") & get()).complete(Json(document)));
    seal_with(RejectionHandler::problem_json(), ExceptionHandler::problem_json(), routes)
}

async fn list(notes: &Notes, author: Option<&str>) -> Json<Vec<Note>> {
    Json(notes.list(author).await)
}

async fn create(notes: &Notes, user: User, draft: Draft) -> impl Reply {
    let note = notes.add(user.name, draft).await;
    (StatusCode::CREATED, [("location", format!("/notes/{}", note.id))], Json(note))
}

async fn remove(notes: &Notes, id: u64, user: User) -> Result<StatusCode, Error> {
    let note = notes.find(id).await.ok_or(Error::not_found())?;
    if note.author != user.name {
        return Err(Error::reject(NotTheAuthor { author: note.author }));
    }
    notes.remove(id).await;
    Ok(StatusCode::NO_CONTENT)
}

struct User {
    name: String,
}

/// Extracts the user who has signed in. A real service would look up a password hash here.
fn user() -> Directive<(User,)> {
    authenticate_basic("notes", |name: String, password: Secret| {
        (password.verify("demo") && ["ann", "bob"].contains(&name.as_str())).then_some(User { name })
    })
}

#[derive(Debug, PartialEq)]
struct NotTheAuthor {
    author: String,
}

impl Reject for NotTheAuthor {
    fn default_answer(&self) -> Option<StatusError> {
        Some(StatusError::new(StatusCode::FORBIDDEN, format!("Only {} may delete this note.", self.author)))
    }
}
