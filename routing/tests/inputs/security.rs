use crate::support::{answer, check, echo, with_header, with_query};
use pathrail::prelude::*;
use pathrail::rejection::{AuthenticationFailed, AuthorizationFailed, Challenge, Credentials};
use std::io;

const MISSING: &str = "401 This resource needs credentials…";
const REJECTED: &str = "401 The request's credentials were not accepted.";

fn user() -> Directive<(String,)> {
    authenticate_basic("shop", |user: &str, password: Secret| password.verify("pw").then(|| user.to_owned()))
}

#[test]
fn basic_credentials_are_read_as_clients_send_them() {
    let any = authenticate_basic("r", |user: &str, password: Secret| Some(format!("{user}|{}", password.expose())));
    let cases = [
        ("Basic YW5uOnB3", "200 ann|pw"),
        (" bASIC \t YW5uOnB3 ", "200 ann|pw"),
        ("Basic YW5uOnA6dw==", "200 ann|p:w"),
        ("Basic YW5uOnA6dw", "200 ann|p:w"),
        ("Basic OnDDpA==", "200 |pä"),
        ("Basic OnDk", "200 |pä"),
        ("Basic OnCb", "200 |p\u{9b}"),
        ("Basic a2V5Og==", "200 key|"),
        ("Basic a2V5", REJECTED),
        ("Basic YQ06Yg==", REJECTED),
        ("Basic YTpiCg==", REJECTED),
        ("Basic YQA6Yg==", REJECTED),
        ("Bearer abc\nBasic YW5uOnB3", "200 ann|pw"),
        ("Basic !!!", REJECTED),
        ("Basic", REJECTED),
        ("BasicYW5uOnB3", MISSING),
        ("Bearer abc", MISSING),
        ("", MISSING),
    ];
    check(&any.handle(|text: String| text), with_header("authorization"), &cases);
}

#[test]
fn optional_authentication_forgives_only_missing_credentials() {
    let route = user().with_default("guest".to_owned()).handle(|user: String| user);
    let cases =
        [("", "200 guest"), ("Basic YW5uOnB3", "200 ann"), ("Basic YW5uOm5vcGU=", REJECTED), ("Basic !", REJECTED)];
    check(&route, with_header("authorization"), &cases);
}

#[test]
fn a_bearer_token_comes_from_the_header_or_else_the_query() {
    let route = authenticate_bearer("api", |token: Secret| Some(echo(token.expose()))).handle(|text: String| text);
    let cases = [("bearer   a.b+c==", "200 <a.b+c==>"), ("Bearer ", REJECTED), ("Basic YW5uOnB3", MISSING)];
    check(&route, with_header("authorization"), &cases);
    let cases = [("access_token=a%2Bb", "200 <a+b>"), ("access_token=", MISSING), ("access_token=%", "400 …")];
    check(&route, with_query, &cases);
    assert_eq!(
        answer(with_query("access_token=query").header("authorization", "Bearer header"), &route),
        "200 <header>"
    );
}

#[test]
fn each_scheme_sends_its_challenge() {
    let bearer = authenticate_bearer("a \"b\"\r\n", |_: Secret| None::<String>);
    let custom = authenticate(Challenge::new("Key", "k"), |key: Secret| key.verify("a b").then(|| "robot".to_owned()));
    let route = (user() | bearer | custom).handle(|user: String| user);
    let checked = testkit::get("/").run(&route);
    let expected = [r#"Basic realm="shop", charset="UTF-8""#, r#"Bearer realm="a \"b\"""#, r#"Key realm="k""#];
    assert_eq!(checked.headers().get_all("www-authenticate").iter().collect::<Vec<_>>(), expected);
    check(&route, with_header("authorization"), &[("key a b", "200 robot"), ("Basic YW5uOnB3", "200 ann")]);
}

#[tokio::test]
async fn an_authenticator_may_wait_fail_or_choose_its_challenge() {
    let route = authenticate_bearer("api", async |token: Secret<'_>| -> Result<Option<usize>, pathrail::Error> {
        tokio::task::yield_now().await;
        let expired = Challenge::new("Bearer", "api").with_parameter("error", "invalid_token");
        match token.expose() {
            "down" => Err(io::Error::other("the database is down"))?,
            "old" => Err(Rejection::from(AuthenticationFailed::new(Credentials::Rejected, expired)))?,
            text => Ok(token.verify("good").then_some(text.len())),
        }
    })
    .handle(|length: usize| length.to_string());
    let run = async |token| with_query(&format!("access_token={token}")).run_async(&route).await;
    assert_eq!(run("good").await.text(), "4");
    assert_eq!(run("bad").await.status(), 401);
    assert_eq!(run("down").await.status(), 500);
    assert_eq!(run("old").await.header("www-authenticate"), Some(r#"Bearer realm="api", error="invalid_token""#));
}

#[test]
fn credentials_can_be_extracted_unchecked() {
    let route = extract_credentials()
        .optional()
        .handle(|sent: Option<(&str, Secret)>| format!("{:?}", sent.map(|(scheme, rest)| (scheme, rest.expose()))));
    let cases = [
        ("BEARER  t", r#"200 Some(("bearer", "t"))"#),
        ("Digest a=1, b=2", r#"200 Some(("digest", "a=1, b=2"))"#),
        ("", "200 None"),
    ];
    check(&route, with_header("authorization"), &cases);
}

#[test]
fn a_secret_equals_only_the_same_text() {
    let texts = ["", "a", "ab", "aB", "abab", "ab\0"];
    for (sent, expected) in texts.into_iter().flat_map(|sent| texts.map(|expected| (sent, expected))) {
        assert_eq!(Secret::new(sent).verify(expected), sent == expected, "{sent:?} {expected:?}");
    }
}

#[test]
fn debug_output_shows_no_secret() {
    let route = (extract_request_context() & extract_credentials())
        .handle(|cx: RequestContext, _: &str, secret: Secret| format!("{cx:?} {secret:#?}"));
    let answer = answer(with_query("access_token=hunter2").header("authorization", "Bearer hunter2"), &route);
    assert!(answer.starts_with("200") && !answer.contains("hunter2"), "{answer}");
}

#[test]
fn authorization_takes_a_value_or_any_function() {
    let status = |directive: Directive| testkit::get("/").run(&directive.complete("ok")).status();
    assert_eq!(status(authorize(true)), 200);
    assert_eq!(status(authorize(async |cx: RequestContext<'_>| cx.method() == "GET")), 200);
    assert_eq!(status(authorize(async |_: RequestContext<'_>| false)), 403);
    assert_eq!(status(authorize(|_: RequestContext| Err::<bool, _>(io::Error::other("down")))), 403);
    assert_eq!(status(authorize(|_: RequestContext| Err::<bool, _>(pathrail::Error::not_found()))), 404);
    assert_eq!(
        testkit::get("/").run(&authorize(false).complete("ok")).rejections(),
        [AuthorizationFailed::new().into()]
    );
}

#[test]
fn authorizing_a_user_keeps_the_user_and_lets_siblings_try() {
    let admin = user().authorize(async |user: String| user == "ann").handle(|user: String| format!("admin {user}"));
    check(&admin, with_header("authorization"), &[("Basic OnB3", "403 …"), ("", MISSING)]);
    let route = admin.or(user().complete("member"));
    check(&route, with_header("authorization"), &[("Basic YW5uOnB3", "200 admin ann"), ("Basic OnB3", "200 member")]);
}

#[test]
fn only_a_wrong_bearer_token_is_called_invalid() {
    let route = authenticate_bearer("api", |_: Secret| false).complete("in");
    let challenge = |request: testkit::TestRequest| request.run(&route).header("www-authenticate").unwrap().to_owned();
    assert_eq!(challenge(testkit::get("/")), r#"Bearer realm="api""#);
    assert_eq!(challenge(testkit::get("/?access_token=x")), r#"Bearer realm="api", error="invalid_token""#);
}

fn session() -> Directive<(String,)> {
    state("s3ss")
        .authenticate_cookie("sid", async |known: &&str, sent: Secret<'_>| sent.verify(known).then(|| "ann".to_owned()))
}

#[test]
fn a_session_cookie_is_a_credential() {
    let cases = [
        ("a=1; sid=s3ss", "200 <ann>"),
        ("sid=\"s3ss\"", "200 <ann>"),
        ("sid=old", REJECTED),
        ("sid=", REJECTED),
        ("SID=s3ss", MISSING),
        ("", MISSING),
    ];
    check(&session().handle(echo), with_header("cookie"), &cases);
    let guest = session().with_default("guest".to_owned()).handle(echo);
    check(&guest, with_header("cookie"), &[("", "200 <guest>"), ("sid=old", REJECTED)]);
}

#[test]
fn a_password_or_a_cookie_is_asked_for_with_both_challenges() {
    let route = (user() | session()).handle(echo);
    assert_eq!(answer(testkit::get("/").header("cookie", "sid=s3ss"), &route), "200 <ann>");
    assert_eq!(answer(testkit::get("/").header("authorization", "Basic YW5uOng="), &route), REJECTED);
    let refused = testkit::get("/").run(&route);
    let challenges = Vec::from_iter(refused.headers().get_all("www-authenticate"));
    assert_eq!(challenges, [r#"Basic realm="shop", charset="UTF-8""#, r#"Cookie realm="sid""#]);
}
