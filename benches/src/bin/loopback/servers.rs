//! The servers, each of which runs in a child process.

use std::convert::Infallible;
use std::io::{self, Read};
use std::net::Ipv4Addr;

use axum::serve::ListenerExt;
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderValue, Request, Response};
use http_body_util::Full;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use pathrail_benches::cli::Result;
use pathrail_benches::request::{REPLY, axum_routes, pathrail_routes};
use pathrail_benches::table::Table;
use tokio::net::TcpListener;

use crate::json_service;

/// The servers that can take part. pathrail is the last.
pub fn names(has_table: bool) -> Vec<&'static str> {
    let actix = (cfg!(feature = "actix") && !has_table).then_some("actix-web");
    ["hyper", "axum"].into_iter().chain(actix).chain(["pathrail"]).collect()
}

/// Prints the server's address, and serves until standard input closes.
pub fn run(name: &str, table: Option<&Table>) -> Result<()> {
    std::thread::spawn(|| {
        io::stdin().read_exact(&mut [0]).ok();
        std::process::exit(0)
    });
    let serving = async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        println!("{}", listener.local_addr()?);
        match (name, table) {
            ("hyper", None) => on_hyper(listener, json_service::by_hand).await,
            ("hyper", Some(_)) => on_hyper(listener, async |_| typed(REPLY.into(), "text/plain; charset=utf-8")).await,
            ("axum", _) => {
                let router = table.map_or_else(json_service::axum, axum_routes::router);
                axum::serve(listener.tap_io(|stream| drop(stream.set_nodelay(true))), router).await
            }
            #[cfg(feature = "actix")]
            ("actix-web", None) => crate::actix::serve(listener.into_std()?),
            ("pathrail", _) => {
                let route = table.map_or_else(|| Ok(json_service::pathrail()), pathrail_routes::from_templates);
                pathrail_hyper::serve(listener, route.map_err(io::Error::other)?).await
            }
            _ => Err(io::Error::other("there is no such server")),
        }
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.and_then(|runtime| runtime.block_on(serving)).map_err(|error| format!("{name}: {error}"))
}

#[inline]
pub fn typed(body: Bytes, media_type: &'static str) -> Response<Full<Bytes>> {
    let mut response = Response::new(Full::new(body));
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(media_type));
    response
}

async fn on_hyper<Answer>(
    listener: TcpListener,
    answer: impl Fn(Request<Incoming>) -> Answer + Copy + Send + 'static,
) -> io::Result<()>
where
    Answer: Future<Output = Response<Full<Bytes>>> + Send + 'static,
{
    let service = service_fn(move |request| async move { Ok::<_, Infallible>(answer(request).await) });
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        tokio::spawn(http1::Builder::new().pipeline_flush(true).serve_connection(TokioIo::new(stream), service));
    }
}
