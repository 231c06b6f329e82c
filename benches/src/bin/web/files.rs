//! Files from the page cache.

use std::fs::File;

use pathrail::prelude::*;
use pathrail_benches::cli::Result;
use pathrail_benches::scratch::Scratch;
use tower_http::services::ServeDir;

use crate::encoding::rows;
use crate::memory::{SIZE, Transfer};
use crate::{Case, Exchange};

pub fn cases(scratch: &Scratch) -> Result<Vec<Case>> {
    let case = |(name, length): (&'static str, usize)| {
        let content = rows(length);
        scratch.write(&format!("assets/{name}.json"), &content)?;
        // With its default of 64 KiB, it is slower for the large file.
        let folder = ServeDir::new(scratch.path()).with_buf_chunk_size(length.clamp(64 << 10, 256 << 10));
        Ok(Case {
            name,
            pathrail: route(scratch),
            axum: axum::Router::new().nest_service("/static", folder),
            exchange: download(&format!("assets/{name}.json"), length as u64, content),
        })
    };
    [("file-4kb", 4_000), ("file-10mb", 10_000_000)].into_iter().map(case).collect()
}

/// The download of a sparse file.
pub fn huge(scratch: &Scratch) -> Result<Transfer> {
    let created = File::create(scratch.path().join("huge.json")).and_then(|file| file.set_len(SIZE));
    created.map_err(|error| format!("cannot create the file: {error}"))?;
    Ok(Transfer { route: route(scratch), exchange: download("huge.json", SIZE, String::new()) })
}

fn route(scratch: &Scratch) -> Route {
    path_prefix("static").to(get_from_directory(scratch.path()))
}

fn download(name: &str, length: u64, content: String) -> Exchange {
    let request = format!("GET /static/{name} HTTP/1.1\r\nhost: bench\r\n\r\n");
    Box::new(move |client, checks| {
        let answer = client.ask(request.as_bytes(), checks)?;
        answer.require(answer.length == length, "the file's length")?;
        let is_described = || {
            answer.header("content-type") == Some("application/json")
                && ["etag", "last-modified", "accept-ranges"].iter().all(|name| answer.header(name).is_some())
        };
        answer.require(!checks || (answer.body == content.as_bytes() && is_described()), "the file and its headers")
    })
}
