//! A password or a token from a request.

use super::value::Marker;
use pathrail_matcher::__private::{Reader, Seal, Stack};
use pathrail_matcher::Encoded;
use pathrail_matcher::value::{Arg, Kind, SharedKind, Text};
use std::fmt;
use subtle::ConstantTimeEq;

/// A password or a token that a client sent. It has no `==` and no `Display`, and `Debug` hides it.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract_credentials().handle(|_: &str, token: Secret| format!("{token:?} {}", token.verify("t0k")));
/// assert_eq!(testkit::get("/").header("authorization", "Bearer t0k").run(&route).text(), "Secret(..) true");
/// ```
#[doc(alias = "Credentials", alias = "Provided")]
#[derive(Clone, Copy)]
pub struct Secret<'r>(&'r str);

impl<'r> Secret<'r> {
    /// Wraps text, to test an authenticator or to compare a key that came in a header or a cookie.
    pub const fn new(text: &'r str) -> Self {
        Self(text)
    }

    /// Whether it equals `expected`. The time taken depends only on the length of what the client sent.
    #[must_use]
    pub fn verify(self, expected: impl AsRef<[u8]>) -> bool {
        let (sent, expected) = (self.0.as_bytes(), expected.as_ref());
        let same_length = sent.len().ct_eq(&expected.len());
        // Slices of different lengths would be told apart at once, which gives the length away.
        let other = if same_length.into() { expected } else { sent };
        (sent.ct_eq(other) & same_length).into()
    }

    /// The text itself, for a password hasher or a token decoder.
    pub const fn expose(self) -> &'r str {
        self.0
    }
}

impl fmt::Debug for Secret<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}

/// The kind of an extracted [`Secret`], which a function takes as `Secret<'_>`. See [`value`](crate::value).
#[derive(Debug)]
pub struct SecretText {
    _marker: &'static mut dyn Marker,
}

impl Kind for SecretText {
    type At<'r> = Secret<'r>;
    pathrail_matcher::__marker_kind!();

    fn store<'r>(secret: Self::At<'r>, stack: &mut Stack<'r>) {
        Text::store(Encoded::plain(secret.0), stack);
    }

    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        Text::load(reader).map(|text| Secret(text.raw()))
    }
}

impl SharedKind for SecretText {
    fn is_copied() -> bool {
        true
    }

    fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
        Text::share(reader)
    }
}

#[diagnostic::do_not_recommend]
impl Arg<SecretText> for Secret<'_> {
    const SEAL: Seal = Seal;
    type Held<'r> = Secret<'r>;
    type Lent<'call> = Secret<'call>;

    fn hold<'r>(secret: <SecretText as Kind>::At<'r>) -> Self::Held<'r> {
        secret
    }

    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        Some(*held)
    }
}
