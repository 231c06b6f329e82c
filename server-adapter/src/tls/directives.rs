//! The directives on a request's TLS session.

use std::any::type_name;

use pathrail::__private::{Requirement, test};
use pathrail::rejection::{MissingAttribute, TlsClientIdentity, TlsClientUnverified, UnsupportedScheme};
use pathrail::value::Borrowed;
use pathrail::{Directive, Error, RequestContext};
use regex_automata::meta::Regex;

use super::certificate::ClientCertificate;
use super::session::TlsSession;

const FORBIDS: Requirement = Requirement::Statuses(&[403]);

/// Extracts the [`TlsSession`], which a function takes as `&TlsSession`.
///
/// It rejects a request in the clear with [`UnsupportedScheme`]. If the TLS is not that of a
/// [`TlsListener`](crate::TlsListener) and nobody has supplied a session, it rejects with [`MissingAttribute`].
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::tls::*;
///
/// let route = extract_ssl_session().handle(|session: &TlsSession| format!("{:?}", session.cipher_suite()));
/// assert_eq!(testkit::get("/").run(&route).text(), "This resource is served only over: https.");
/// ```
#[doc(alias = "extractSslSession")]
#[track_caller]
pub fn extract_ssl_session() -> Directive<(Borrowed<TlsSession>,)> {
    test("extract_ssl_session", Requirement::Scheme("https"), |cx| match cx.extensions().get::<TlsSession>() {
        Some(session) => Ok((session,)),
        None if cx.connection().scheme() == "https" => {
            Err(Error::reject(MissingAttribute::new(type_name::<TlsSession>())))
        }
        None => Err(Error::reject(UnsupportedScheme::new("https"))),
    })
}

/// Extracts the client's verified certificate, which a function takes as `&ClientCertificate`.
///
/// Without one it rejects with [`TlsClientUnverified`], a 403, which [`optional`](Directive::optional) forgives.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::tls::*;
///
/// let name = |client: Option<&ClientCertificate>| client.map_or("a guest", ClientCertificate::subject).to_owned();
/// assert_eq!(testkit::get("/").run(&extract_client_certificate().optional().handle(name)).text(), "a guest");
/// ```
#[doc(alias = "extractClientCertificate")]
#[track_caller]
pub fn extract_client_certificate() -> Directive<(Borrowed<ClientCertificate>,)> {
    test("extract_client_certificate", FORBIDS, |cx| Ok((certificate(cx)?,)))
}

/// Passes if the regular expression `pattern` matches the whole of one of the certificate's
/// [identities](ClientCertificate::identities).
///
/// The syntax is that of the `regex` crate: escape the dots of a name, and start with `(?i)` to ignore case. It rejects
/// with [`TlsClientUnverified`] or [`TlsClientIdentity`], both a 403. [`ClientCertificate`] has an example.
///
/// # Panics
/// If `pattern` is malformed.
#[doc(alias = "requireClientCertificateIdentity")]
#[track_caller]
pub fn require_client_certificate_identity(pattern: impl AsRef<str>) -> Directive {
    let pattern = pattern.as_ref();
    // Alone first, so that a stray parenthesis cannot undo the anchors.
    compile(pattern);
    let whole = compile(&format!(r"\A(?:{pattern})\z"));
    test("require_client_certificate_identity", FORBIDS, move |cx| {
        let is_named = certificate(cx)?.identities().iter().any(|identity| whole.is_match(identity));
        if is_named { Ok(()) } else { Err(Error::reject(TlsClientIdentity::new())) }
    })
}

#[track_caller]
fn compile(pattern: &str) -> Regex {
    match Regex::new(pattern) {
        Ok(regex) => regex,
        Err(error) => {
            let cause = error.syntax_error().map_or_else(|| error.to_string(), ToString::to_string);
            panic!("{pattern:?} is not a regular expression: {cause}")
        }
    }
}

fn certificate(cx: RequestContext<'_>) -> Result<&ClientCertificate, Error> {
    let shown = cx.extensions().get().and_then(TlsSession::client_certificate);
    shown.ok_or_else(|| Error::reject(TlsClientUnverified::new()))
}
