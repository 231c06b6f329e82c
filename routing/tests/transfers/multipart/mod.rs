//! Multipart forms.

mod fields;
mod model;
mod stored;
mod streamed;
mod syntax;

use crate::common::{chunked, drain};
use crate::support::post_in_pieces;
use pathrail::prelude::*;
use pathrail::testkit::TestRequest;

const TYPE: &str = "multipart/form-data; boundary=b";

fn part(parameters: &str, content: &str) -> String {
    format!("--b\r\nContent-Disposition: form-data; {parameters}\r\n\r\n{content}\r\n")
}

fn field(name: &str, value: &str) -> String {
    part(&format!("name=\"{name}\""), value)
}

fn file(name: &str, file_name: &str, content: &str) -> String {
    part(&format!("name=\"{name}\"; filename=\"{file_name}\""), content)
}

fn form(parts: &[String]) -> String {
    parts.concat() + "--b--\r\n"
}

/// Text that is too large to be held in memory, and in which no two places look alike.
fn large() -> String {
    (0..200_000).map(|number| format!("{number}\r\n")).collect()
}

fn upload(body: impl Into<Body>) -> TestRequest {
    testkit::post("/").header("content-type", TYPE).body(body)
}

fn streaming(body: &str) -> TestRequest {
    upload(chunked(body, 50_000))
}

#[track_caller]
fn send(route: &Route, body: impl AsRef<[u8]>) -> (u16, String) {
    post_in_pieces(route, TYPE, body)
}

async fn text(body: Body) -> Result<String, Error> {
    Ok(String::from_utf8(drain(body).await?)?)
}

/// Answers with the name and the content of the file `doc`.
fn echo() -> Route {
    file_upload("doc").handle(async |info: FileInfo, body: Body| {
        Ok::<_, Error>(format!("{}={}", info.file_name(), text(body).await?))
    })
}
