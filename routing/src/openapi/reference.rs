//! A page on which people read a document and try its operations.

use crate::directives::{concat, get, path, path_end, path_single_slash, redirect_to_trailing_slash_if_missing};
use crate::dsl::Route;
use bytes::Bytes;
use http::StatusCode;
use http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use serde_json::Value;
use std::io::{Cursor, Read};
use std::sync::LazyLock;

const PAGE: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API reference</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="swagger-ui.css">
<div id="reference"></div>
<script src="swagger-ui-bundle.js"></script>
<script src="start.js"></script>
</html>
"#;

const START: &str = r##"const ui = SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  validatorUrl: null,
  onComplete: () => { document.title = ui.specSelectors.info().get("title"); },
});
"##;

/// The page loads nothing from elsewhere. It may send requests to any of the document's servers.
const POLICY: &str = "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; connect-src *";

static SCRIPT: LazyLock<Bytes> = LazyLock::new(|| unpack("/dist/swagger-ui-bundle.js"));
static STYLE: LazyLock<Bytes> = LazyLock::new(|| unpack("/dist/swagger-ui.css"));

/// Serves Swagger UI for `document`, and the document itself as `openapi.json`. Put it behind a `path_prefix`.
///
/// The page's script and style are in the program, and are unpacked when they are first asked for. The
/// route is [undocumented](Route::undocumented).
///
/// ```
/// use pathrail::openapi::{OpenApi, reference};
/// use pathrail::prelude::*;
///
/// let api: Route = (path("ping") & get()).complete("pong");
/// let document = OpenApi::new("Ping", "1.0").build(&api)?;
/// let route = api.or(path_prefix("docs").to(reference(&document)));
///
/// assert_eq!(testkit::get("/docs").run(&route).header("location"), Some("/docs/"));
/// assert_eq!(testkit::get("/docs/openapi.json").run(&route).json::<serde_json::Value>(), document);
/// # Ok::<(), pathrail::openapi::Incomplete>(())
/// ```
#[doc(alias = "swagger")]
#[track_caller]
pub fn reference(document: &Value) -> Route {
    let headers = |content_type, caching| {
        [
            (CONTENT_TYPE, content_type),
            (CONTENT_SECURITY_POLICY, POLICY),
            (X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (CACHE_CONTROL, caching),
        ]
    };
    // Swagger UI's own files are large, and change only with this crate.
    let [script, style] = ["text/javascript; charset=utf-8", "text/css; charset=utf-8"]
        .map(|kind| headers(kind, "private, max-age=3600"));
    let page = (headers("text/html; charset=utf-8", "no-cache"), PAGE);
    let json = (headers("application/json", "no-cache"), Bytes::from(document.to_string()));
    concat([
        (path_single_slash() & get()).complete(page.clone()),
        // The page's links are relative, so its address must end with a slash.
        (path_end() & get() & redirect_to_trailing_slash_if_missing(StatusCode::FOUND)).complete(page),
        (path("openapi.json") & get()).complete(json),
        (path("start.js") & get()).complete((script.clone(), START)),
        (path("swagger-ui-bundle.js") & get()).handle(move || (script.clone(), SCRIPT.clone())),
        (path("swagger-ui.css") & get()).handle(move || (style.clone(), STYLE.clone())),
    ])
    .undocumented()
}

/// The file of Swagger UI's release whose name has this ending.
fn unpack(ending: &str) -> Bytes {
    let read = || -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = zip::ZipArchive::new(Cursor::new(utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED))?;
        for position in 0..archive.len() {
            let (mut file, mut content) = (archive.by_index(position)?, Vec::new());
            if file.name_raw().ends_with(ending.as_bytes()) {
                file.read_to_end(&mut content)?;
                return Ok(content);
            }
        }
        Err(zip::result::ZipError::FileNotFound)
    };
    read().expect("the embedded release of Swagger UI has this file").into()
}
