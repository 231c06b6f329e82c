use pathrail::prelude::*;

struct Db;

impl Db {
    async fn name(&self, id: i32) -> String {
        id.to_string()
    }
}

pub fn route() -> Route {
    let db = Db;
    path(int()).handle(async move |id: i32| db.name(id).await)
}

//~ error[E0277]: the trait bound `Db: Clone` is not satisfied in `{async closure@capture_not_clone.rs:13:24: 13:44}`
//~ help: consider annotating `Db` with `#[derive(Clone)]`
