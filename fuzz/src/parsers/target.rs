//! Target normalisation: malformed escapes and dot segments.

use super::has_whole_escapes;
use crate::model::tokens::decode;
use pathrail::http::{Request, Uri};
use pathrail::prelude::*;
use pathrail::testkit::TestRequest;
use std::sync::LazyLock;

/// The path that routes must see, or `None` if the request must be refused.
fn model(path: &str) -> Option<String> {
    if !has_whole_escapes(path) {
        return None;
    }
    let Some(relative) = path.strip_prefix('/') else { return Some(path.into()) };
    let mut kept: Vec<&str> = Vec::new();
    let mut segments = relative.split('/').peekable();
    while let Some(segment) = segments.next() {
        match &*decode(segment) {
            "." => {}
            ".." => _ = kept.pop_if(|last| !last.is_empty()),
            _ => {
                kept.push(segment);
                continue;
            }
        }
        if segments.peek().is_none() {
            kept.push("");
        }
    }
    Some(format!("/{}", kept.join("/")))
}

pub(super) fn check(input: &[u8]) {
    static ECHO: LazyLock<Route> = LazyLock::new(|| {
        let seen = extract(|cx| format!("{:?}", (cx.uri().authority(), cx.uri().path(), cx.uri().query())));
        seen.handle(|seen: String| seen)
    });
    let Ok(uri) = Uri::try_from(input) else { return };
    let answer = TestRequest::from(Request::get(&uri).body(Body::empty()).unwrap()).run(&ECHO);
    match model(uri.path()) {
        Some(path) => assert_eq!(answer.text(), format!("{:?}", (uri.authority(), path, uri.query())), "{uri}"),
        None => assert!(answer.status() == 400 && answer.text().contains("malformed escape"), "{uri}: {answer:?}"),
    }
}
