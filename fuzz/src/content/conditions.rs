//! Lists of tags, and dates, through `conditional`.

use pathrail::prelude::*;
use std::sync::LazyLock;
use std::time::{Duration, UNIX_EPOCH};

/// Splits at every comma, and joins again what leaves a quote open.
fn members(field: &str) -> Vec<String> {
    let mut members: Vec<String> = Vec::new();
    for piece in field.split(',') {
        match members.last_mut() {
            Some(open) if open.matches('"').count() % 2 == 1 => *open += &format!(",{piece}"),
            _ => members.push(piece.to_owned()),
        }
    }
    members.iter().map(|member| member.trim_ascii().to_owned()).collect()
}

pub(super) fn check(input: &[u8]) {
    static ROUTE: LazyLock<Route> = LazyLock::new(|| {
        conditional(EntityTag::strong("a,b"), UNIX_EPOCH + Duration::from_secs(784_111_777)).complete("")
    });
    let status = |name| super::send(name, input, &ROUTE).map(|answer| answer.status().as_u16());
    let Some(matched) = status("if-match") else { return };
    let members = members(&String::from_utf8_lossy(input));
    let has = |wanted: &[&str]| members.iter().any(|member| wanted.contains(&member.as_str()));
    assert_eq!(matched, if has(&["*", "\"a,b\""]) { 200 } else { 412 }, "{members:?}");
    assert_eq!(status("if-none-match"), Some(if has(&["*", "\"a,b\"", "W/\"a,b\""]) { 304 } else { 200 }));
    // A date is on one side or the other, and anything else is ignored.
    let dated = (status("if-modified-since"), status("if-unmodified-since"));
    assert!(matches!(dated, (Some(200), Some(200 | 412)) | (Some(304), Some(200))), "{dated:?}");
}
