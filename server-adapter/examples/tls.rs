//! Serves HTTPS with rustls. A client that offers HTTP/2 gets it; any other gets HTTP/1.1.
//!
//! ```sh
//! openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem \
//!     -subj /CN=localhost -addext subjectAltName=DNS:localhost
//! cargo run -p pathrail-hyper --all-features --example tls -- cert.pem key.pem 127.0.0.1:8443
//! curl --cacert cert.pem https://localhost:8443/hello/you
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;

use pathrail::prelude::*;
use pathrail_hyper::{Server, TlsListener, shutdown_signal};
use tokio::net::TcpListener;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};

/// Greets whoever the path names.
pub fn route() -> Route {
    (path("hello" / segment()) & get()).handle(|name: &str| format!("hello {name}"))
}

/// The cryptography. *ring* is quick to build; in production prefer `aws_lc_rs::default_provider()`,
/// which has post-quantum key exchange.
#[allow(deprecated, reason = "rustls discourages ring for its lack of post-quantum algorithms")]
pub fn provider() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

/// Makes a TLS configuration from a certificate chain and its private key, both in PEM.
pub fn tls_config(chain: &[u8], key: &[u8]) -> Result<ServerConfig, Box<dyn Error>> {
    let chain = CertificateDer::pem_slice_iter(chain).collect::<Result<_, _>>();
    let chain = chain.map_err(|error| format!("cannot read the certificates: {error}"))?;
    let key = PrivateKeyDer::from_pem_slice(key);
    let key = key.map_err(|error| format!("cannot read the private key: {error}"))?;
    Ok(ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)?)
}

async fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [chain, key, address] = arguments.as_slice() else {
        return Err("usage: tls CERTIFICATES.pem KEY.pem ADDRESS".into());
    };
    let read = |path| std::fs::read(path).map_err(|error| format!("cannot read {path}: {error}"));
    let config = tls_config(&read(chain)?, &read(key)?)?;

    let tcp = TcpListener::bind(address).await?;
    println!("listening on https://{}", tcp.local_addr()?);
    let listener = TlsListener::new(tcp, config);
    Ok(Server::new(route()).serve_until(listener, shutdown_signal()).await?)
}

#[tokio::main]
async fn main() -> ExitCode {
    if let Err(error) = run().await {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
