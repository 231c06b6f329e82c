use pathrail::prelude::*;
use pathrail::rejection::UnacceptedResponseContentType;

#[test]
fn the_language_is_the_best_liked_offer() {
    let route = select_preferred_language(["en", "en-US", "de", "pt-BR"]).handle(|language: String| language);
    let cases = [
        ("", "en"),
        ("fr", "en"),
        ("de, en", "en"),
        ("DE, en;q=0.9", "de"),
        ("en-us, en;q=0.8", "en-US"),
        ("de-CH", "de"),
        ("pt", "pt-BR"),
        ("p, d", "en"),
        ("*, en;q=0", "de"),
        ("en-GB;q=0, *;q=0.5", "en"),
        ("é;;q=, ,de;Q=0.001", "de"),
    ];
    for (accepted, language) in cases {
        let checked = testkit::get("/").header("accept-language", accepted).run(&route);
        assert_eq!((checked.text(), checked.header("vary")), (language, Some("accept-language")), "{accepted}");
    }
}

#[test]
fn the_media_type_is_the_best_liked_offer_or_a_406() {
    let route = select_preferred_media_type(["application/json", "text/html"]).handle(|chosen: String| chosen);
    assert_eq!(testkit::get("/").run(&route).text(), "application/json");
    let cases = [
        ("", "application/json"),
        ("*/*", "application/json"),
        ("Text/*", "text/html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("text/html;q=0.1, application/json;charset=utf-8", "application/json"),
        ("*/*, application/json; q=0", "text/html"),
        ("image/gif, *; q=.2, */*; q=.2", "application/json"),
        (r#"text/html;a="b,application/json""#, "text/html"),
    ];
    for (accepted, chosen) in cases {
        let checked = testkit::get("/").header("accept", accepted).run(&route);
        assert_eq!((checked.text(), checked.header("vary")), (chosen, Some("accept")), "{accepted}");
    }
    let two_fields = testkit::get("/").header("accept", "image/png").header("accept", "text/html");
    assert_eq!(two_fields.run(&route).text(), "text/html");

    let refused = testkit::get("/").header("accept", "image/*, text/html;q=0").run(&route);
    let offers = ["application/json", "text/html"].map(|offer| UnacceptedResponseContentType::new(offer).into());
    assert_eq!(refused.rejections(), offers);
}

fn chosen(offers: &[&str], accepted: &str) -> Option<String> {
    let route = select_preferred_media_type(offers.iter().copied()).handle(|chosen: String| chosen);
    let checked = testkit::get("/").header("accept", accepted).run(&route);
    checked.handled().then(|| checked.text().to_owned())
}

#[test]
fn the_most_specific_range_gives_the_weight_with_parameters_too() {
    let accepted = "text/*;q=0.3, text/plain;q=0.7, text/plain;format=flowed, text/plain;format=fixed;q=0.4, */*;q=0.5";
    let ranked =
        ["text/plain;format=flowed", "text/plain", "image/jpeg", "text/plain;format=fixed", "text/html;level=3"];
    for (position, better) in ranked.iter().enumerate() {
        for worse in &ranked[position + 1..] {
            assert_eq!(chosen(&[worse, better], accepted).as_deref(), Some(*better), "beside {worse}");
        }
    }
}

#[test]
fn a_range_with_parameters_is_for_the_offers_that_have_them() {
    let versions = ["a/b;v=1", "a/b; v=\"2\"; charset=utf-8"];
    let plain = ["text/html", "application/json"];
    let cases = [
        (versions, "a/b;V=2", Some(1)),
        (versions, r#"a/b;q=0.5;v="\2""#, Some(1)),
        (versions, "a/b;v=2;charset=UTF-8", Some(1)),
        (versions, "a/b;v=2;charset=latin1", None),
        (versions, "a/b;v=3", None),
        (versions, "a/b, a/b;v=1;q=0", Some(1)),
        (plain, "text/html;level=1;q=0, */*", Some(0)),
        (plain, "text/html;level=1, application/json;q=0.1", Some(1)),
        (plain, "text/html;level=1, text/html;q=0", None),
        (plain, "application/json;charset=utf-8, */*;q=0.1", Some(1)),
        (plain, "application/json;q=0.0001", Some(1)),
        (plain, "application/json;q=NaN", Some(1)),
    ];
    for (offers, accepted, expected) in cases {
        assert_eq!(chosen(&offers, accepted).as_deref(), expected.map(|at: usize| offers[at]), "{accepted}");
    }
}

#[test]
fn the_closest_language_wins_and_a_refused_one_comes_last() {
    let route = select_preferred_language(["en", "en-US", "zh", "zh-Hant"]).handle(|language: String| language);
    let cases = [
        ("en-US", "en-US"),
        ("zh-Hant-TW", "zh-Hant"),
        ("en-GB, zh", "zh"),
        ("en-GB, zh;q=0.9", "en"),
        ("en;q=0", "zh"),
        ("en;q=0, en-US", "en-US"),
        ("en-GB;q=0.1, zh;q=0.2, *;q=0.5", "en"),
        ("*;q=0", "en"),
    ];
    for (accepted, language) in cases {
        assert_eq!(testkit::get("/").header("accept-language", accepted).run(&route).text(), language, "{accepted}");
    }
}

#[test]
fn vary_names_each_header_once() {
    let language = || select_preferred_language(["en"]);
    let route = (language() & select_preferred_media_type(["a/b"]) & language()).complete("");
    assert_eq!(Vec::from_iter(testkit::get("/").run(&route).headers().get_all("vary")), ["accept-language, accept"]);
}
