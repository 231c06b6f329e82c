//! What a public service puts around its JSON API, beside tower-http's layers.

use http::Method;
use pathrail::prelude::*;
use pathrail::reply::Problem;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{DefaultPredicate, Predicate, SizeAbove};
use tower_http::cors::{AllowHeaders, CorsLayer};

use super::Shape;
use super::asking::Asking;
use super::duel::Duel;
use super::json::{api, axum_api, gets};

const ORIGIN: &str = "https://app.example";
const ALLOWED: &[(&str, &str)] = &[("access-control-allow-origin", ORIGIN)];

pub const SHAPES: &[Shape] = &[
    Shape::new("cors-encoding", "json-get under CORS and encoding, too small to compress", cors_and_encoding),
    Shape::new("preflight", "a CORS preflight", || {
        let asking = Asking::new(Method::OPTIONS, &["/N"]).header("access-control-request-method", "GET");
        Duel::new(from_origin(asking), our_cors().to(api()), axum_api().layer(peer_cors()))
    }),
    Shape::new("log-and-format", "json-get under access_log and format_errors, against no layer", || {
        Duel::new(gets(), api().format_errors(Problem::new).access_log(), axum_api())
    }),
];

fn from_origin(asking: Asking) -> Asking {
    asking.header("origin", ORIGIN).expecting_headers(ALLOWED)
}

fn our_cors() -> Directive {
    cors(Cors::origins([ORIGIN]))
}

fn peer_cors() -> CorsLayer {
    let origin = http::HeaderValue::from_static(ORIGIN);
    CorsLayer::new().allow_origin([origin]).allow_methods([Method::GET]).allow_headers(AllowHeaders::mirror_request())
}

/// The peer gets our least size, so that neither side compresses.
fn cors_and_encoding() -> Duel {
    let compression = CompressionLayer::new().compress_when(DefaultPredicate::new().and(SizeAbove::new(128)));
    Duel::new(
        from_origin(gets().header("accept-encoding", "gzip, deflate, br, zstd")),
        (our_cors() & encode_response()).to(api()),
        axum_api().layer((peer_cors(), compression)),
    )
}
