use crate::support::{answer, check, echo, with_header};
use pathrail::prelude::*;

#[test]
fn each_pair_is_parsed_on_its_own() {
    let cases = [
        ("stats=1,2; junk; sid=abc", "200 <abc>"),
        ("a=1\nb=2; sid=abc\nsid=later", "200 <abc>"),
        ("a=\"open;;=; sid = abc ;", "200 <abc>"),
        ("a={\"k\": \"é\"};sid=\"abc\"", "200 <abc>"),
        ("sid=a=b%20c+d", "200 <a=b%20c+d>"),
        ("sid=\"", "200 <\">"),
        ("sid=", "200 <>"),
        ("SID=1; xsid=2; sid; a=sid=3", "400 The cookie 'sid' is missing."),
        ("", "400 The cookie 'sid' is missing."),
    ];
    check(&cookie("sid").handle(echo), with_header("cookie"), &cases);
}

#[test]
fn bytes_that_are_not_text_spoil_only_their_own_cookie() {
    let request = || testkit::get("/").header("cookie", b"old=\xe9; sid=abc");
    assert_eq!(answer(request(), &cookie("sid").handle(echo)), "200 <abc>");
    assert_eq!(answer(request(), &cookie("old").handle(echo)), "400 The header 'Cookie' is malformed: it is not UTF-8");
}

#[cfg(feature = "cookie")]
mod setting {
    use pathrail::cookie::{Cookie, SameSite};
    use pathrail::prelude::*;

    #[test]
    fn each_cookie_gets_a_header_of_its_own() {
        let set = set_cookie(Cookie::build(("sid", "a%20b")).same_site(SameSite::Lax).secure(true));
        let checked = testkit::get("/").run(&(set & delete_cookie(Cookie::build("old").path("/app"))).complete("ok"));
        let expected = [
            "sid=a%20b; SameSite=Lax; Secure",
            "old=deleted; Path=/app; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT",
        ];
        assert_eq!(checked.headers().get_all("set-cookie").iter().collect::<Vec<_>>(), expected);
        assert!(!format!("{:?}", checked.headers()).contains("a%20b"));
    }

    #[test]
    fn a_value_comes_back_as_it_was_set() {
        let cases = [
            ("Zoë", "Zoë"),
            ("日本 🍪", "日本 🍪"),
            ("a b,c=%41\\", "a b,c=%41\\"),
            ("", ""),
            ("\"", "\""),
            (" padded ", "\" padded \""),
            ("\"quoted\"", "\"\"quoted\"\""),
        ];
        for (value, sent) in cases {
            let set = testkit::get("/").run(&set_cookie(("name", value)).complete("ok"));
            let pair = set.header("set-cookie").unwrap();
            assert_eq!(pair, format!("name={sent}"));
            let read = testkit::get("/").header("cookie", pair).run(&cookie("name").handle(|value: String| value));
            assert_eq!(read.text(), value);
        }
    }

    #[test]
    fn a_cookie_in_a_reply_is_written_and_checked_in_the_same_way() {
        let route = parameter("v").handle(|value: String| {
            (StatusCode::CREATED, Cookie::new("outer", value), (Cookie::build(("inner", "1")), "ok"))
        });
        let set = testkit::get("/?v=+a").run(&route);
        assert_eq!((set.status().as_u16(), set.text()), (201, "ok"));
        assert_eq!(Vec::from_iter(set.headers().get_all("set-cookie")), ["inner=1", "outer=\" a\""]);
        let forged = testkit::get("/?v=a;Domain=example").run(&route);
        assert_eq!((forged.status().as_u16(), forged.header("set-cookie")), (500, None));
    }

    #[test]
    fn text_from_a_request_cannot_add_attributes_or_headers() {
        let route = (parameter("name") & parameter("value") & parameter("path")).handle(
            |name: &str, value: &str, path: &str| -> Route {
                set_cookie(Cookie::build((name, value)).path(path)).complete("ok")
            },
        );
        let run = |query| testkit::get(format!("/?{query}&name=n&value=v&path=/")).run(&route);
        assert_eq!(run("").header("set-cookie"), Some("n=v; Path=/"));
        assert_eq!(run("path=/a;+Secure").header("set-cookie"), Some("n=v; Path=/a"));
        for query in ["value=a;+Domain=other.test", "value=a%0D%0Ax:+y", "name=a=b", "name="] {
            let checked = run(query);
            assert_eq!(checked.header("set-cookie"), None, "{query}");
            assert!(checked.failure().is_some_and(|failure| failure.to_string().contains("cannot be set")), "{query}");
        }
    }
}
