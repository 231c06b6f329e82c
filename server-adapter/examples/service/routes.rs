//! The whole service: its modules, their shared state, and what every request gets.

use pathrail::http::Method;
use pathrail::openapi::{OpenApi, reference};
use pathrail::prelude::*;
use pathrail::reply::Problem;

use super::error::ApiError;
use super::store::Store;
use super::{notes, users};

pub fn app() -> Route {
    let store = Store::with_accounts([("ann", "demo"), ("bob", "demo")]);
    let api = (with_size_limit(16 * 1024) & state(store)).to(concat([notes::routes(), users::routes()]));

    // The document is made of the route as it is served, so it has the errors in their real format.
    let document = OpenApi::new("Notes", "1.0")
        .description("Anyone may read the notes. To write, sign in as `ann` or `bob`, with the password `demo`.")
        .build(&served(api.clone()))
        .expect("the routes describe themselves");
    served(api.or(path_prefix("docs").to(reference(&document))))
}

fn served(route: Route) -> Route {
    let pages = Cors::any_origin().allow_methods([Method::GET, Method::POST, Method::DELETE]);
    cors(pages.expose_headers(["location"])).to(route).reply_to::<ApiError>().format_errors(Problem::new).access_log()
}
