//! `small.tsv` as warp filters. warp's routes are types, so they are written out, and the check
//! holds them to the table.

use pathrail_benches::cli::Result;
use pathrail_benches::race::Workload;
use pathrail_benches::request::{self, Asked, witness};
use pathrail_benches::table::{Table, decode};
use warp::{Filter, path};

/// The filter for the row on a line. warp does not decode captures, so the handler does.
macro_rules! row {
    ($line:literal, $method:ident, $path:expr $(, $capture:ident)*) => {
        $path.and(warp::$method()).then(async |$($capture: String),*| {
            witness($line, (&[$(&*$capture),*] as &[&str]).iter().map(|raw| decode(raw)))
        })
    };
}

/// Shared prefixes are matched once, and nothing is boxed.
pub fn small() -> Result<Box<dyn Workload>> {
    let auth = row!(4, post, path!("login")).or(row!(5, post, path!("logout")));
    let users = row!(6, get, path::end())
        .or(row!(7, post, path::end()))
        .or(row!(8, get, path!("me")))
        .or(row!(9, get, path!(String), user))
        .or(row!(10, patch, path!(String), user))
        .or(row!(11, delete, path!(String), user))
        .or(row!(12, get, path!(String / "orders"), user));
    let products = row!(13, get, path::end())
        .or(row!(14, get, path!("search")))
        .or(row!(15, get, path!(String), slug))
        .or(row!(16, get, path!(String / "reviews" / String), slug, review));
    let orders = row!(17, post, path::end()).or(row!(18, get, path!(String), order)).or(row!(
        19,
        put,
        path!(String / "items" / String),
        order,
        item
    ));
    let api = (path("auth").and(auth))
        .or(path("users").and(users))
        .or(path("products").and(products))
        .or(path("orders").and(orders));
    let routes = row!(1, get, path::end())
        .or(row!(2, get, path!("health")))
        .or(row!(3, get, path!("metrics")))
        .or(path!("api" / "v1" / ..).and(api))
        .or(row!(20, get, path!("assets" / String), file));
    request::checked(warp::service(routes), Asked::Hits(&Table::small()))
}
