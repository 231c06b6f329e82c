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
