use pathrail::prelude::*;
use pathrail::testkit::TestRequest;

pub const FORM: &str = "application/x-www-form-urlencoded";

/// The status and the text of the response, as in `200 hello`.
pub fn answer(request: TestRequest, route: &Route) -> String {
    let checked = request.run(route);
    format!("{} {}", checked.status().as_u16(), checked.text())
}

/// Checks that each input's [`answer`] is the expected text, or starts with it if that ends in `…`.
#[track_caller]
pub fn check(route: &Route, request: impl Fn(&str) -> TestRequest, cases: &[(&str, &str)]) {
    for &(input, expected) in cases {
        let answer = answer(request(input), route);
        let agrees = expected.strip_suffix('…').map_or(answer == expected, |start| answer.starts_with(start));
        assert!(agrees, "{input:?} gave {answer:?}, not {expected:?}");
    }
}

pub fn with_query(query: &str) -> TestRequest {
    testkit::get(format!("/?{query}"))
}

pub fn with_form(body: &str) -> TestRequest {
    testkit::post("/").header("content-type", FORM).body(body.to_owned())
}

/// Makes requests with one field of that name for each line of the input.
pub fn with_header(name: &'static str) -> impl Fn(&str) -> TestRequest {
    move |lines| lines.lines().fold(testkit::get("/"), |request, line| request.header(name, line))
}

pub fn echo(text: &str) -> String {
    format!("<{text}>")
}
