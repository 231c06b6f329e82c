//! A table as an axum router, set up for speed.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::Router;
use axum::extract::RawPathParams;
use axum::routing::{MethodFilter, MethodRouter};
use http::{Method, StatusCode};

use super::witness;
use crate::table::{Row, Table};

/// Handlers read their captures through `RawPathParams`, which decodes them and is cheaper than
/// `Path`; those without captures extract nothing. `with_state` turns the handlers into services
/// once, which axum would otherwise do for each request.
///
/// # Panics
///
/// If axum refuses a route.
pub fn router(table: &Table) -> Router {
    let mut paths: BTreeMap<String, Vec<&Row>> = BTreeMap::new();
    for row in table.rows() {
        paths.entry(row.template_with('{', '}')).or_default().push(row);
    }
    // Without this, axum refuses a literal segment that starts with `:` or `*`.
    let mut router = Router::new().without_v07_checks();
    for (path, rows) in paths {
        router = router.route(&path, methods(&rows));
    }
    router.with_state(())
}

fn methods(rows: &[&Row]) -> MethodRouter {
    let mut methods = MethodRouter::new();
    let mut extensions = Vec::new();
    for row in rows {
        let line = row.line;
        match MethodFilter::try_from(row.method.clone()) {
            Ok(filter) if row.captures().next().is_none() => {
                methods = methods.on(filter, move || async move { witness(line, [""; 0]) });
            }
            Ok(filter) => {
                let handler = move |params: RawPathParams| async move { reply(line, &params) };
                methods = methods.on(filter, handler);
            }
            Err(_) => extensions.push((row.method.clone(), line)),
        }
    }
    if extensions.is_empty() {
        return methods;
    }
    // axum has no filter for an extension method, so the path's fallback picks among them.
    let extensions: Arc<[(Method, usize)]> = extensions.into();
    methods.fallback(move |method: Method, params: RawPathParams| async move {
        let found = extensions.iter().find(|(known, _)| *known == method);
        (found.map(|&(_, line)| reply(line, &params))).ok_or(StatusCode::METHOD_NOT_ALLOWED)
    })
}

fn reply(line: usize, params: &RawPathParams) -> &'static str {
    witness(line, params.iter().map(|(_, value)| value))
}
