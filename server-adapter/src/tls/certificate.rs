//! A client's certificate, and the names in it.

use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;

use tokio_rustls::rustls::pki_types::CertificateDer;
use x509_parser::prelude::{FromDer, GeneralName, ParsedExtension, X509Certificate};

/// The certificate that a client has shown, and that the listener's verifier has accepted. It is cheap to clone.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::tls::*;
///
/// let made = rcgen::generate_simple_self_signed(["billing.internal".into(), "10.0.0.7".into()]).unwrap();
/// let certificate = ClientCertificate::new(made.cert.der().clone());
/// assert_eq!(certificate.identities(), ["billing.internal", "10.0.0.7"]);
///
/// let route = require_client_certificate_identity(r"billing\.internal").complete("welcome");
/// let session = TlsSession::new().with_client_certificate(certificate);
/// assert_eq!(testkit::get("/").attribute(session).run(&route).text(), "welcome");
/// ```
#[doc(alias = "X509Certificate")]
#[derive(Clone)]
pub struct ClientCertificate(Arc<Parsed>);

struct Parsed {
    der: CertificateDer<'static>,
    intermediates: Vec<CertificateDer<'static>>,
    subject: String,
    identities: Vec<String>,
}

impl ClientCertificate {
    /// Reads a certificate, for a test. Nothing is verified, and what cannot be read has no names.
    pub fn new(der: CertificateDer<'static>) -> Self {
        Self::with_intermediates(der, Vec::new())
    }

    pub(super) fn with_intermediates(
        der: CertificateDer<'static>,
        intermediates: Vec<CertificateDer<'static>>,
    ) -> Self {
        let names = X509Certificate::from_der(&der).map(|(_, read)| (read.subject().to_string(), identities(&read)));
        let (subject, identities) = names.unwrap_or_default();
        Self(Arc::new(Parsed { der, intermediates, subject, identities }))
    }

    /// The certificate itself, for whatever else is to be read from it.
    pub fn der(&self) -> &CertificateDer<'static> {
        &self.0.der
    }

    /// The other certificates that the client sent. The verifier need not have used or checked them all.
    pub fn intermediates(&self) -> &[CertificateDer<'static>] {
        &self.0.intermediates
    }

    /// The subject, such as `O=Acme, CN=ann`. It is for people to read: a value may itself hold a comma.
    pub fn subject(&self) -> &str {
        &self.0.subject
    }

    /// The DNS names and IP addresses among the alternative names, or the subject's common name if there are none.
    ///
    /// Names are spelt as in the certificate, and an IPv6 address is in its shortest form.
    pub fn identities(&self) -> &[String] {
        &self.0.identities
    }
}

fn identities(certificate: &X509Certificate<'_>) -> Vec<String> {
    // Alternative names that cannot be read still rule the common name out.
    let alternatives = match certificate.get_extension_unique(&x509_parser::oid_registry::OID_X509_EXT_SUBJECT_ALT_NAME)
    {
        Ok(None) => &[][..],
        Ok(Some(extension)) => match extension.parsed_extension() {
            ParsedExtension::SubjectAlternativeName(names) => &names.general_names,
            _ => return Vec::new(),
        },
        Err(_) => return Vec::new(),
    };
    let hosts = alternatives.iter().filter_map(|name| match *name {
        GeneralName::DNSName(name) => Some(Some(name.to_owned())),
        GeneralName::IPAddress(bytes) => Some(address(bytes).map(|address| address.to_string())),
        GeneralName::Invalid(..) => Some(None),
        _ => None,
    });
    let hosts: Vec<Option<String>> = hosts.collect();
    if hosts.is_empty() {
        certificate.subject().iter_common_name().filter_map(|name| name.as_str().ok()).map(String::from).collect()
    } else {
        hosts.into_iter().flatten().collect()
    }
}

fn address(bytes: &[u8]) -> Option<IpAddr> {
    <[u8; 4]>::try_from(bytes).map(IpAddr::from).or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()
}

impl fmt::Debug for ClientCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientCertificate")
            .field("subject", &self.subject())
            .field("identities", &self.identities())
            .finish_non_exhaustive()
    }
}
