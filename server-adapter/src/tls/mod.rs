//! The TLS session and the client's certificate, as directives.
//!
//! A [`TlsListener`](crate::TlsListener) supplies the session. Clients show a certificate only if its configuration
//! has a client verifier, such as rustls's `WebPkiClientVerifier`, and that verifier alone decides which are valid.
//!
//! ```
//! use pathrail::prelude::*;
//! use pathrail_hyper::tls::*;
//!
//! let route = concat([
//!     (path("invoices") & require_client_certificate_identity(r"billing-\d+\.internal")).complete("all paid"),
//!     (path("me") & extract_client_certificate()).handle(|client: &ClientCertificate| client.subject().to_owned()),
//! ]);
//! assert_eq!(testkit::get("/invoices").run(&route).status(), 403);
//! ```

mod certificate;
mod directives;
mod session;

pub use certificate::ClientCertificate;
pub use directives::{extract_client_certificate, extract_ssl_session, require_client_certificate_identity};
pub(crate) use session::SessionSlot;
pub use session::TlsSession;
