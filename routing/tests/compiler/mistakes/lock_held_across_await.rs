use pathrail::prelude::*;

static HITS: std::sync::Mutex<i32> = std::sync::Mutex::new(0);

pub fn route() -> Route {
    path(int()).handle(async |n: i32| {
        let hits = HITS.lock().unwrap();
        std::future::ready(()).await;
        (*hits + n).to_string()
    })
}

//~ error: future cannot be sent between threads safely
//~ MutexGuard<'_, i32>` which is not `Send`
//~ await occurs here
