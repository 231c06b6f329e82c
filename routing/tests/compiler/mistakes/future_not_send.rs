use pathrail::prelude::*;

async fn count(name: &str) -> String {
    let shared = std::rc::Rc::new(name.len());
    std::future::ready(()).await;
    shared.to_string()
}

pub fn route() -> Route {
    path(segment()).handle(count)
}

//~ error: future cannot be sent between threads safely
//~ future returned by `count` is not `Send`
//~ has type `Rc<usize>` which is not `Send`
//~ await occurs here
