//! The complete document: statuses, errors, notes, and what it reports as missing.

use crate::support::ok;
use pathrail::openapi::{Json, OpenApi, json};
use pathrail::prelude::*;
use pathrail::rejection::Challenge;
use pathrail::reply::{Accepted, Created, NoContent, Responses, WithStatus};
use pathrail::value::CommaSeparated;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Clone, Deserialize, Serialize, JsonSchema)]
struct Item {
    name: String,
}

fn item() -> Item {
    Item { name: "pen".to_owned() }
}

fn api() -> OpenApi {
    OpenApi::new("Test", "1")
}

#[track_caller]
fn operation(route: Route) -> Value {
    api().build(&(path("a") & post()).to::<()>(route)).unwrap()["paths"]["/a"]["post"].take()
}

fn keys(object: &Value) -> String {
    Vec::from_iter(object.as_object().unwrap().keys().map(String::as_str)).join(" ")
}

#[test]
fn each_reply_is_listed_under_the_status_that_it_sends() {
    let cases: [(Route, _); 8] = [
        (handle(|| Created::at("/a/1", Json(item()))), "201"),
        (handle(|| Accepted(())), "202"),
        (handle(|| NoContent), "204"),
        (handle(|| WithStatus::<203, _>("text")), "203"),
        (handle(|| ([("x-a", "b")], NoContent)), "204"),
        (complete((StatusCode::GONE, "gone")), "410"),
        (redirect("/b", StatusCode::SEE_OTHER), "303"),
        (handle(|| StatusCode::RESET_CONTENT).responds(Responses::empty(StatusCode::RESET_CONTENT)), "205"),
    ];
    for (route, status) in cases {
        assert_eq!(testkit::post("/").run(&route).status().as_str(), status);
        assert_eq!(keys(&operation(route)["responses"]), format!("{status} 5XX"));
    }
    let created = &operation(handle(|| Created::at("/a/1", Json(item()))))["responses"]["201"];
    assert_eq!(created["headers"]["Location"]["required"], true);
    assert_eq!(created["content"]["application/json"]["schema"]["$ref"], "#/components/schemas/Item");
}

#[test]
fn errors_follow_from_the_directives() {
    let token = || authenticate_bearer("api", |token: Secret| token.verify("t"));
    let own = || guard(|_| Ok(()));
    let cases = [
        (ok(json::<Item>()), "200 400 408 413 415 5XX"),
        (ok(parameter("q")), "200 400 404 5XX"),
        (ok(parameter("q").optional()), "200 400 5XX"),
        (ok(token() & (authorize(true) | authorize(false))), "200 401 403 5XX"),
        (ok(validate(true, "no")), "200 400 5XX"),
        (handle(|| Some("found")), "200 404 5XX"),
        (handle(|| Ok::<_, StatusError>("fine")), "200 5XX default"),
        (ok(check_same_origin(["https://a.example"])), "200 400 403 5XX"),
        (ok(extract_credentials()), "200 400 5XX"),
        (ok(with_span(|_| tracing::Span::none())), "200 5XX"),
        (ok(authenticate_bearer("api", |_: Secret| Ok::<_, StatusError>(true))), "200 401 5XX default"),
        (ok(own()), "200 5XX default"),
        (ok((own() & own()).map(|| 1).responds(Responses::refusal(StatusCode::GONE))), "200 410 5XX"),
        (ok(token().responds(Responses::refusal(StatusCode::GONE)) | token()), "200 401 410 5XX"),
        (ok(own().responds(Responses::refusal(StatusCode::TOO_MANY_REQUESTS))), "200 429 5XX"),
    ];
    for (route, statuses) in cases {
        assert_eq!(keys(&operation(route)["responses"]), statuses);
    }
    assert_eq!(operation(ok(token()))["responses"]["401"]["headers"]["WWW-Authenticate"]["required"], true);
}

#[test]
fn errors_have_the_format_that_is_sent() {
    const PROBLEM: &str = "application/problem+json";
    let inner = || ok(header("x-key"));
    let problems = || handle_rejections(RejectionHandler::problem_json());
    let html = || RejectionHandler::standard_with(|_| Html("<p>No."));
    let formatted = |route: Route| route.format_errors(|_| Json(item()));
    let cases: [(Route, _, _); 9] = [
        (inner(), "text/plain", "text/plain"),
        (problems().to(inner()), PROBLEM, "text/plain"),
        (problems().to(seal(inner())), "text/plain", "text/plain"),
        (ok(header("x-key") & problems()), "text/plain", "text/plain"),
        (problems().to(seal_with(html(), ExceptionHandler::new(), inner())), "text/html", "text/plain"),
        (formatted(inner()), "application/json", "application/json"),
        (problems().to(formatted(inner())), PROBLEM, "application/json"),
        (formatted(seal(inner())), "application/json", "application/json"),
        (formatted(problems().to(inner())), PROBLEM, "application/json"),
    ];
    for (row, (route, rejected, late)) in cases.into_iter().enumerate() {
        assert!(testkit::post("/").run(&route).header("content-type").unwrap().starts_with(rejected), "row {row}");
        let responses = &operation(route)["responses"];
        assert_eq!(
            [keys(&responses["400"]["content"]), keys(&responses["5XX"]["content"])],
            [rejected, late],
            "row {row}"
        );
    }
}

#[test]
fn what_is_missing_is_named_with_its_line() {
    let (unknown, line) = ((path("a") & get()).handle(|| pathrail::Json(vec![item()])), line!());
    let route: Route = concat([unknown.clone(), (path("b") & get()).handle(|| (StatusCode::CREATED, "made"))]);
    let incomplete = api().build(&route).unwrap_err();
    let report = incomplete.to_string();
    assert!(report.contains(&format!("GET /a: `Item` has no schema\n  --> {}:{line}:", file!())), "{report}");
    assert!(report.contains("GET /b: the type of its reply fixes no status"), "{report}");
    assert_eq!(keys(&incomplete.into_document()["paths"]), "/a /b");

    assert!(api().build(&unknown.schema::<Item>()).is_ok());
    assert_eq!(api().build(&route.undocumented()).unwrap()["paths"], json!({}));
}

#[test]
fn a_type_is_not_taken_for_another_of_its_name() {
    let api = {
        #[derive(JsonSchema)]
        struct Twin;
        api().schema::<Twin>()
    };
    let route: Route = {
        #[derive(Serialize)]
        struct Twin;
        get().handle(|| pathrail::Json(Twin))
    };
    let incomplete = api.build(&route).unwrap_err();
    assert!(incomplete.to_string().contains("`Twin` has no schema"));
    assert_eq!(keys(&incomplete.into_document()["components"]["schemas"]), "Twin");
}

#[test]
fn a_container_is_not_taken_for_another_of_its_name() {
    #[derive(Serialize)]
    struct Vec<T> {
        only: T,
    }
    let route: Route = get().handle(|| pathrail::Json(Vec { only: 1 }));
    assert!(api().build(&route).unwrap_err().to_string().contains("`Vec<i32>` has no schema"));
}

#[test]
fn notes_apply_to_a_subtree_and_the_inner_one_wins() {
    let old = (post() & json()).handle(|_: i32, item: Item| Json(item)).description("Inner").deprecated().tag("old");
    let old = old.request_example(item()).response_example(StatusCode::OK, item());
    let route: Route = path(int().named("id")).to(concat([old, get().complete("ok")]));
    let route = route.tag("items").description("Outer").parameter_description("id", "The number");
    let document = api().description("All").server("/v1").tag("items", "Things").build(&route).unwrap();
    let (get, post) = (&document["paths"]["/{id}"]["get"], &document["paths"]["/{id}"]["post"]);

    assert_eq!(json!([get["tags"], get["description"], get["deprecated"]]), json!([["items"], "Outer", null]));
    assert_eq!(
        json!([post["tags"], post["description"], post["deprecated"]]),
        json!([["items", "old"], "Inner", true])
    );
    assert_eq!(get["parameters"][0]["description"], "The number");
    for holder in [&post["requestBody"], &post["responses"]["200"]] {
        assert_eq!(holder["content"]["application/json"]["example"], json!({ "name": "pen" }));
    }
    assert_eq!(document["tags"], json!([{ "name": "items", "description": "Things" }]));
    assert_eq!(json!([document["servers"], document["info"]["description"]]), json!([[{ "url": "/v1" }], "All"]));
}

#[test]
fn credentials_are_schemes_and_never_parameters() {
    let token = authenticate(Challenge::new("Token", "api"), |token: Secret| token.verify("t"));
    let route =
        concat([ok(get() & token), ok(put() & header("authorization") & header("accept")), ok(post() & cookie("sid"))]);
    let document = api().api_key("sid").build(&route).unwrap();
    let expected = [
        ("get", "token", "header", "Authorization"),
        ("put", "authorization", "header", "authorization"),
        ("post", "sid_cookie", "cookie", "sid"),
    ];
    for (method, scheme, place, name) in expected {
        let (operation, defined) =
            (&document["paths"]["/"][method], &document["components"]["securitySchemes"][scheme]);
        assert_eq!(json!([operation["security"], operation["parameters"]]), json!([[{ scheme: [] }], null]));
        assert_eq!([&defined["type"], &defined["in"], &defined["name"]], ["apiKey", place, name]);
    }
}

#[test]
fn an_unsigned_number_is_taken_up_to_its_listed_maximum() {
    #[derive(Deserialize, JsonSchema)]
    #[expect(dead_code)]
    struct Page {
        limit: Option<u32>,
    }
    let route = ok(post() & parameter_as::<u64>("n") & json::<Page>());
    let document = api().build(&route).unwrap();
    let n = &document["paths"]["/"]["post"]["parameters"][0]["schema"]["maximum"];
    let limit = &document["components"]["schemas"]["Page"]["properties"]["limit"]["maximum"];
    let [n, limit] = [n, limit].map(|maximum| u128::from(maximum.as_u64().unwrap()));
    for (n, limit, status) in [(n, limit, 200), (n + 1, limit, 400), (n, limit + 1, 400)] {
        assert_eq!(testkit::post(format!("/?n={n}")).json(json!({ "limit": limit })).run(&route).status(), status);
    }
}

#[test]
fn a_list_of_numbers_is_joined_by_commas() {
    let list = &operation(ok(parameter_as::<CommaSeparated<bool>>("flags")))["parameters"][0];
    assert_eq!(
        json!([list["explode"], list["schema"]]),
        json!([false, { "type": "array", "items": { "type": "boolean" } }])
    );
}

#[test]
#[cfg(feature = "form")]
fn the_fields_of_a_query_are_parameters_and_leave_no_component() {
    #[derive(Deserialize, JsonSchema)]
    enum Order {
        Newest,
    }
    #[derive(Deserialize, JsonSchema)]
    #[expect(dead_code)]
    struct Query {
        /// Whose they are.
        author: Option<String>,
        order: Option<Order>,
        tags: Option<CommaSeparated<String>>,
    }
    let document = api().build(&ok(get() & pathrail::openapi::parameters::<Query>())).unwrap();
    let parameters = &document["paths"]["/"]["get"]["parameters"];
    let author = json!({ "name": "author", "in": "query", "required": false, "description": "Whose they are.", "schema": { "type": "string" } });
    assert_eq!(parameters[0], author);
    assert_eq!(parameters[1]["schema"], json!({ "$ref": "#/components/schemas/Order" }));
    assert_eq!(json!([parameters[2]["explode"], parameters[2]["schema"]["type"]]), json!([false, "array"]));
    assert_eq!(keys(&document["components"]["schemas"]), "Order");
}

#[test]
#[cfg(feature = "openapi-check")]
fn the_test_kit_finds_each_kind_of_disagreement() {
    let at = |route: Route<(Text,)>| -> Route { (path("é" / segment()) & get()).to(route) };
    let promised = concat([ok(path(lit("é") / "all") & get()), at(complete(Created::at("/a", Json(item()))))]);
    let document = api().build(&promised).unwrap();
    for target in ["/%C3%A9/all", "/%c3%a9/a%2Fb"] {
        testkit::get(target).run(&promised).assert_documented(&document);
    }
    let cases = [
        ("/%C3%A9/a/b", at(not_found()), "no such operation"),
        ("/%C3%A9/a", at(complete(NoContent)), "lists only the statuses"),
        ("/%C3%A9/a", at(complete((StatusCode::CREATED, Json(item())))), "Location is missing"),
        ("/%C3%A9/a", at(complete(Created::at("/a", "text"))), "it is text/plain"),
        ("/%C3%A9/a", at(complete(Created::at("/a", ()))), "no content type"),
        ("/%C3%A9/a", at(complete(Created::at("/a", Json(json!({ "name": 7 }))))), "/name"),
    ];
    for (target, route, words) in cases {
        let check = std::panic::AssertUnwindSafe(|| {
            testkit::get(target).run(&route).assert_documented(&document);
        });
        let message = std::panic::catch_unwind(check).unwrap_err().downcast::<String>().unwrap();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
#[cfg(feature = "openapi-ui")]
fn the_reference_page_needs_only_its_own_files() {
    let route: Route = path_prefix("docs").to(pathrail::openapi::reference(&json!({})));
    pathrail::inspect::lint(&route).assert_clean();
    let page = testkit::get("/docs/").run(&route);
    let links: Vec<&str> =
        page.text().split('"').filter(|text| text.ends_with(".js") || text.ends_with(".css")).collect();
    assert_eq!(links.len(), 3);
    for link in links {
        let file = testkit::get(format!("/docs/{link}")).run(&route);
        assert!(file.status() == 200 && file.text().to_lowercase().contains("swagger"), "{link}");
    }
    assert_eq!(api().build(&route).unwrap()["paths"], json!({}));
}

#[test]
fn a_session_cookie_is_a_security_scheme() {
    let session = pass().authenticate_cookie("sid", |sent: Secret| sent.verify("s3ss"));
    let route: Route = (path("me") & get() & session).complete("ann");
    let document = OpenApi::new("test", "1").build(&route).unwrap();
    let operation = &document["paths"]["/me"]["get"];
    assert_eq!(operation["security"], json!([{ "sid_cookie": [] }]));
    assert_eq!(Vec::from_iter(operation["responses"].as_object().unwrap().keys()), ["200", "401", "5XX"]);
    let scheme = json!({ "type": "apiKey", "in": "cookie", "name": "sid" });
    assert_eq!(document["components"]["securitySchemes"]["sid_cookie"], scheme);
}

#[cfg(feature = "files")]
#[test]
fn a_file_that_a_handler_picks_is_declared_like_a_fixed_one() {
    let responses = |file: Route| {
        let route: Route = (path("logo") & get()).to(file);
        OpenApi::new("test", "1").build(&route).unwrap()["paths"]["/logo"]["get"]["responses"].take()
    };
    let picked = responses(handle(|| -> Route { get_from_file("logo.png") }).responds(Responses::file("image/png")));
    assert!(picked["206"]["content"]["image/png"].is_object());
    assert_eq!(picked, responses(get_from_file("logo.png")));
}
