//! Directives that authenticate.

use crate::context::{RequestContext, Secret, SecretText};
use crate::directives::fields::source::Fields;
use crate::directives::head::header::Named;
use crate::directives::values::pass;
use crate::dsl::{Check, Directive, pop};
use crate::parse::{cookies, credentials};
use crate::rejection::{AuthenticationFailed, Challenge, Credentials};
use crate::result::Error;
use crate::sharded::PerThread;
use crate::tree::Need;
use pathrail_matcher::value::{Join, Values};
use pathrail_matcher::{Encoded, Text};
use std::borrow::Cow;

/// Asks for HTTP Basic credentials, and extracts what `authenticator` makes of the user and the password.
///
/// The authenticator is a [`Check`] such as `|user: &str, password: Secret| -> Option<User>`, and may be
/// `async`. The rejection is [`AuthenticationFailed`]: missing if there are no credentials of this scheme,
/// and rejected if they are unreadable or refused. [`optional`](Directive::optional) and
/// [`with_default`](Directive::with_default) forgive only the first.
///
/// ```
/// use pathrail::prelude::*;
///
/// let user = authenticate_basic("shop", |user: &str, password: Secret| password.verify("pw").then(|| user.to_owned()));
/// let route = user.handle(|user: String| format!("hello {user}"));
///
/// assert_eq!(testkit::get("/").header("authorization", "Basic YW5uOnB3").run(&route).text(), "hello ann");
/// let challenge = r#"Basic realm="shop", charset="UTF-8""#;
/// assert_eq!(testkit::get("/").run(&route).header("www-authenticate"), Some(challenge));
/// ```
#[doc(alias = "authenticateBasic", alias = "authenticateBasicAsync")]
#[doc(alias = "authenticateBasicPF", alias = "authenticateBasicPFAsync")]
#[track_caller]
pub fn authenticate_basic<User: Values, Marker>(
    realm: impl Into<String>,
    authenticator: impl Check<(Text, SecretText), User, Marker>,
) -> Directive<User> {
    pass().authenticate_basic(realm, authenticator)
}

/// Asks for a bearer token, as in OAuth 2, and extracts what `authenticator` makes of it.
///
/// Without a `Bearer` header, the token is the query parameter `access_token`. It rejects as
/// [`authenticate_basic`] does.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = authenticate_bearer("api", |token: Secret| token.verify("t0k")).complete("welcome");
/// assert_eq!(testkit::get("/").header("authorization", "bearer t0k").run(&route).text(), "welcome");
/// assert_eq!(testkit::get("/?access_token=guess").run(&route).status(), 401);
/// ```
#[doc(alias = "authenticate_oauth2", alias = "authenticateOAuth2", alias = "authenticateOAuth2Async")]
#[doc(alias = "authenticateOAuth2PF", alias = "authenticateOAuth2PFAsync")]
#[track_caller]
pub fn authenticate_bearer<User: Values, Marker>(
    realm: impl Into<String>,
    authenticator: impl Check<(SecretText,), User, Marker>,
) -> Directive<User> {
    pass().authenticate_bearer(realm, authenticator)
}

/// Asks for credentials of the challenge's scheme, and extracts what `authenticator` makes of them.
///
/// The authenticator gets all that follows the scheme in the `Authorization` header. It rejects as
/// [`authenticate_basic`] does; for a challenge that differs by request, return an [`AuthenticationFailed`]
/// of your own as the error.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::rejection::Challenge;
///
/// let route = authenticate(Challenge::new("ApiKey", "api"), |key: Secret| key.verify("k3y")).complete("welcome");
/// assert_eq!(testkit::get("/").header("authorization", "ApiKey k3y").run(&route).text(), "welcome");
/// assert_eq!(testkit::get("/").run(&route).header("www-authenticate"), Some(r#"ApiKey realm="api""#));
/// ```
#[doc(alias = "authenticateOrRejectWithChallenge")]
#[track_caller]
pub fn authenticate<User: Values, Marker>(
    challenge: Challenge,
    authenticator: impl Check<(SecretText,), User, Marker>,
) -> Directive<User> {
    pass().authenticate(challenge, authenticator)
}

/// Extracts the scheme of the first `Authorization` header, in lower case, and all that follows it.
///
/// It checks nothing, and rejects with [`MissingHeader`](crate::rejection::MissingHeader) or
/// [`MalformedHeader`](crate::rejection::MalformedHeader).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract_credentials().handle(|scheme: String, _: Secret| scheme);
/// assert_eq!(testkit::get("/").header("authorization", "Bearer t0k").run(&route).text(), "bearer");
/// ```
#[doc(alias = "extractCredentials")]
#[track_caller]
pub fn extract_credentials() -> Directive<(Text, SecretText)> {
    let header = Named::new("Authorization");
    Directive::from_test("extract_credentials", move |cx| {
        let first = credentials::all(cx.headers()).find(|(scheme, _)| !scheme.is_empty());
        let (scheme, rest) = first.ok_or_else(|| header.missing())?;
        Ok((cx.keep_text(credentials::normal_scheme(header.as_text(scheme)?)), Secret::new(header.as_text(rest)?)))
    })
    .answering(&[400])
}

/// The authenticators as methods, whose function takes this directive's values and then the credentials.
///
/// That lets it borrow shared state; see [`outer_state`](Directive::outer_state).
impl<V: Values> Directive<V> {
    /// Like the function [`authenticate_basic`], but the authenticator takes this directive's values first.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let member = path(segment()).authenticate_basic("club", |club: &str, user: &str, _: Secret| club == user);
    /// assert_eq!(testkit::get("/ann").header("authorization", "Basic YW5uOnB3").run(&member.complete("in")).text(), "in");
    /// ```
    #[track_caller]
    pub fn authenticate_basic<User: Values, Marker>(
        self,
        realm: impl Into<String>,
        authenticator: impl Check<<V as Join<(Text, SecretText)>>::Output, User, Marker>,
    ) -> Directive<User>
    where
        V: Join<(Text, SecretText)>,
    {
        let challenge = Challenge::new("Basic", realm).with_parameter("charset", "UTF-8");
        self.authenticating::<(Text, SecretText), _, _>(
            "authenticate_basic",
            challenge,
            None,
            authenticator,
            |cx, challenge| {
                let decoded = credentials::decode_basic(sent(cx, challenge)?.expose());
                let decoded = decoded.map(|decoded| cx.exchange.keep(decoded));
                let parts =
                    decoded.and_then(|decoded| Some(decoded.split_at(decoded.bytes().position(|byte| byte == b':')?)));
                let (user, rest) = parts.ok_or_else(|| failed(Credentials::Rejected, challenge))?;
                Ok((Encoded::plain(user), Secret::new(&rest[1..])))
            },
        )
    }

    /// Like the function [`authenticate_bearer`], but the authenticator takes this directive's values first.
    ///
    /// See [`outer_state`](Directive::outer_state) for an example.
    #[track_caller]
    pub fn authenticate_bearer<User: Values, Marker>(
        self,
        realm: impl Into<String>,
        authenticator: impl Check<<V as Join<(SecretText,)>>::Output, User, Marker>,
    ) -> Directive<User>
    where
        V: Join<(SecretText,)>,
    {
        let challenge = Challenge::new("Bearer", realm);
        self.authenticating::<(SecretText,), _, _>(
            "authenticate_bearer",
            challenge,
            None,
            authenticator,
            |cx, challenge| {
                let field = credentials::find(cx.headers(), "Bearer");
                if field.is_none()
                    && let Some(token) = Fields::of_query(cx).filled(&Cow::Borrowed("access_token"))?
                {
                    return Ok((Secret::new(token),));
                }
                Ok((secret(field, challenge)?,))
            },
        )
    }

    /// Like the function [`authenticate`], but the authenticator takes this directive's values first.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use pathrail::rejection::Challenge;
    ///
    /// let keyed = state("k3y").authenticate(Challenge::new("Key", "api"), |key: &&str, sent: Secret| sent.verify(key));
    /// assert_eq!(testkit::get("/").header("authorization", "Key k3y").run(&keyed.complete("in")).text(), "in");
    /// ```
    #[track_caller]
    pub fn authenticate<User: Values, Marker>(
        self,
        challenge: Challenge,
        authenticator: impl Check<<V as Join<(SecretText,)>>::Output, User, Marker>,
    ) -> Directive<User>
    where
        V: Join<(SecretText,)>,
    {
        self.authenticating::<(SecretText,), _, _>("authenticate", challenge, None, authenticator, |cx, challenge| {
            Ok((sent(cx, challenge)?,))
        })
    }

    /// Like [`authenticate_bearer`](Self::authenticate_bearer), for a session's token in the cookie `name`.
    ///
    /// Without the cookie, or if it is refused, the answer is a 401 with the challenge `Cookie realm="name"`.
    /// Browsers send cookies with requests from other sites too, unless `SameSite` forbids it.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let sessions = state(vec![("s3ss", 7)]);
    /// let user = sessions.authenticate_cookie("sid", |all: &[(&str, i32)], sent: Secret| {
    ///     all.iter().find(|(token, _)| sent.verify(token)).map(|(_, user)| *user)
    /// });
    /// let route = user.handle(|user: i32| format!("hello {user}"));
    /// assert_eq!(testkit::get("/").header("cookie", "sid=s3ss").run(&route).text(), "hello 7");
    /// assert_eq!(testkit::get("/").run(&route).status(), 401);
    /// ```
    #[doc(alias = "session")]
    #[track_caller]
    pub fn authenticate_cookie<User: Values, Marker>(
        self,
        name: impl Into<Cow<'static, str>>,
        authenticator: impl Check<<V as Join<(SecretText,)>>::Output, User, Marker>,
    ) -> Directive<User>
    where
        V: Join<(SecretText,)>,
    {
        let name = name.into();
        let (challenge, cookie) = (Challenge::new("Cookie", &*name), Some(name.clone()));
        self.authenticating::<(SecretText,), _, _>(
            "authenticate_cookie",
            challenge,
            cookie,
            authenticator,
            move |cx, challenge| Ok((secret(cookies::find(cx.headers(), &name), challenge)?,)),
        )
    }

    #[track_caller]
    fn authenticating<Sent: Values, User: Values, Marker>(
        self,
        directive: &'static str,
        challenge: Challenge,
        cookie: Option<Cow<'static, str>>,
        authenticator: impl Check<<V as Join<Sent>>::Output, User, Marker>,
        read: impl for<'r> Fn(RequestContext<'r>, &Asked) -> Result<Sent::At<'r>, Error> + Send + Sync + 'static,
    ) -> Directive<User>
    where
        V: Join<Sent>,
    {
        let need = Need::Authentication {
            scheme: challenge.scheme().to_owned().into(),
            realm: challenge.realm().to_owned().into(),
            cookie,
            error: authenticator.error_type(),
        };
        let (asked, challenge) = (Asked::new(challenge.clone()), Asked::new(challenge));
        let refuse = move |error: Option<Error>| error.unwrap_or_else(|| failed(Credentials::Rejected, &challenge));
        let check = Directive::<User>::checking::<V::Output, _, _>(
            directive,
            move |cx, stack| Ok(V::join(pop::<V>(stack)?, read(cx, &asked)?)),
            authenticator,
            refuse,
        );
        self.then(check.needing(need))
    }
}

/// A challenge, with a copy for each thread that refuses with it.
struct Asked {
    original: Challenge,
    copies: PerThread<Challenge>,
}

impl Asked {
    fn new(original: Challenge) -> Self {
        Self { original, copies: PerThread::new() }
    }
}

fn sent<'r>(cx: RequestContext<'r>, challenge: &Asked) -> Result<Secret<'r>, Error> {
    secret(credentials::find(cx.headers(), challenge.original.scheme()), challenge)
}

#[inline]
fn secret<'r>(field: Option<&'r [u8]>, challenge: &Asked) -> Result<Secret<'r>, Error> {
    match field.map(str::from_utf8) {
        None => Err(failed(Credentials::Missing, challenge)),
        Some(Ok("") | Err(_)) => Err(failed(Credentials::Rejected, challenge)),
        Some(Ok(text)) => Ok(Secret::new(text)),
    }
}

fn failed(cause: Credentials, challenge: &Asked) -> Error {
    let local = challenge.copies.get_or_init(|| challenge.original.apart());
    Error::reject(AuthenticationFailed::new(cause, local.clone()))
}
