use crate::support::ok;
use pathrail::http::{Method, StatusCode};
use pathrail::inspect::OpenApi;
use pathrail::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Clone, Deserialize, Serialize, JsonSchema)]
#[schemars(rename = "A tag/é")]
struct Tag {
    text: String,
}

#[derive(Clone, Deserialize, Serialize, JsonSchema)]
struct Profile {
    nickname: Option<String>,
}

#[derive(Clone, Deserialize, Serialize, JsonSchema)]
struct User {
    profile: Profile,
    tags: Vec<Tag>,
    friends: Vec<User>,
}

#[derive(Deserialize)]
struct Unknown;

/// The document of `route`. With `PATHRAIL_OPENAPI_DIR` set, it is also saved there, for an outside validator.
#[track_caller]
fn document(api: OpenApi, route: &Route) -> Value {
    let document = api.document(route);
    if let Some(folder) = std::env::var_os("PATHRAIL_OPENAPI_DIR") {
        let file = std::path::Path::new(&folder).join(format!("{}.json", std::panic::Location::caller().line()));
        std::fs::write(file, document.to_string()).unwrap();
    }
    document
}

fn api() -> OpenApi {
    OpenApi::new("Test", "1")
}

fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<_> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys
}

#[test]
fn an_operation_has_typed_parameters_and_security() {
    let token = authenticate_bearer("api", |token: Secret| token.verify("t"));
    let inputs = parameter_as::<bool>("full").optional() & repeated_parameter_as::<i64>("n") & cookie("sid");
    let route = ok(path("users" / number::<u8>().named("id")) & get() & inputs & token).named("user").summary("A user");
    let document = document(api(), &route);
    let list = json!({ "type": "array", "items": { "type": "integer", "format": "int64" } });
    let expected = json!({
        "operationId": "user",
        "summary": "A user",
        "parameters": [
            { "name": "id", "in": "path", "required": true, "schema": { "type": "integer", "minimum": 0, "maximum": 255 } },
            { "name": "full", "in": "query", "required": false, "schema": { "type": "boolean" } },
            { "name": "n", "in": "query", "required": false, "schema": list },
            { "name": "sid", "in": "cookie", "required": true, "schema": { "type": "string" } },
        ],
        "security": [{ "bearer": [] }],
        "responses": { "200": { "description": "OK", "content": { "text/plain": { "schema": { "type": "string" } } } } },
    });
    assert_eq!(document["paths"], json!({ "/users/{id}": { "get": expected } }));
    assert_eq!(
        document["components"],
        json!({ "securitySchemes": { "bearer": { "type": "http", "scheme": "bearer" } } })
    );
}

#[test]
fn json_bodies_refer_to_schemas_for_their_own_side() {
    let route = path("users").to(concat([
        (post() & json::<User>()).handle(|user: User| (StatusCode::CREATED, Json(user))),
        get().handle(async || Some(Json(Vec::<User>::new()))),
        ok(put() & json::<Unknown>().optional()),
    ]));
    let document = document(api().schema::<User>(), &route);
    let (item, schemas) = (&document["paths"]["/users"], &document["components"]["schemas"]);
    let schema = |holder: &Value| holder["content"]["application/json"]["schema"].clone();
    let reference = |name: &str| json!({ "$ref": format!("#/components/schemas/{name}") });

    assert_eq!(keys(schemas), ["A_tag__", "Profile", "ProfileResponse", "User", "UserResponse"]);
    assert_eq!(schema(&item["post"]["requestBody"]), reference("User"));
    assert_eq!(schema(&item["post"]["responses"]["default"]), reference("UserResponse"));
    assert_eq!(
        schema(&item["get"]["responses"]["200"]),
        json!({ "type": "array", "items": reference("UserResponse") })
    );
    assert_eq!(schemas["UserResponse"]["properties"]["tags"]["items"], reference("A_tag__"));
    assert_eq!(schemas["UserResponse"]["properties"]["profile"], reference("ProfileResponse"));
    assert_eq!(schema(&item["put"]["requestBody"]), json!({ "x-rust-type": "Unknown" }));
    assert_eq!([&item["post"]["requestBody"]["required"], &item["put"]["requestBody"]["required"]], [true, false]);
}

#[test]
#[cfg(feature = "form")]
fn a_record_gives_its_fields() {
    let route = concat([ok(get() & parameters::<Tag>() & parameters::<Unknown>()), ok(post() & form_fields::<Tag>())]);
    let item = &document(api().schema::<Tag>(), &route)["paths"]["/"];
    let expected = json!([
        { "name": "text", "in": "query", "required": true, "schema": { "type": "string" } },
        { "name": "fields", "in": "query", "required": false, "schema": { "type": "object" } },
    ]);
    assert_eq!(item["get"]["parameters"], expected);
    let form = &item["post"]["requestBody"]["content"]["application/x-www-form-urlencoded"]["schema"];
    assert_eq!((keys(&form["properties"]), &form["required"]), (vec!["text"], &json!(["text"])));
}

#[test]
fn paths_are_spelt_out_and_names_are_unique() {
    let route = concat([
        ok(path((lit("a") | "b {c}") + ("-" + int()).optional()) & get()),
        ok(path("n" / int() / int() / segment().named("x:y.z") / segment_with_suffix(".json")) & get()),
        ok(path_prefix("shop") & path_end_or_single_slash() & get()),
        ok(path("dead") & path("end") & get()),
    ]);
    let document = document(api(), &route.named("same"));
    let paths = &document["paths"];
    let expected = [
        "/a",
        "/a-{int}",
        "/b%20%7Bc%7D",
        "/b%20%7Bc%7D-{int}",
        "/n/{int}/{int_2}/{x_y_z}/{segment}.json",
        "/shop",
        "/shop/",
    ];
    assert_eq!(keys(paths), expected);
    let ids: std::collections::HashSet<_> = expected.iter().map(|path| &paths[path]["get"]["operationId"]).collect();
    assert_eq!(ids.len(), expected.len());
}

#[test]
fn endpoints_with_one_path_and_method_merge() {
    let user = || authenticate_basic("api", |_: &str, password: Secret| password.verify("p"));
    let route = concat([
        ok(path("u" / uuid().named("id")) & get() & header("X-Key") & parameter("a") & user()),
        ok(path("u" / segment().named("name")) & get() & header("x-key")),
        ok(path("u" / segment().named("other")) & put()),
    ]);
    let paths = &document(api(), &route)["paths"];
    assert_eq!((keys(paths), keys(&paths["/u/{id}"])), (vec!["/u/{id}"], vec!["get", "put"]));
    let get = &paths["/u/{id}"]["get"];
    let parameters = get["parameters"].as_array().unwrap().iter();
    let required: Vec<_> = parameters.map(|one| (one["name"].as_str().unwrap(), one["required"] == true)).collect();
    assert_eq!(required, [("id", true), ("X-Key", true), ("a", false)]);
    assert_eq!(
        get["parameters"][0]["schema"]["anyOf"],
        json!([{ "type": "string", "format": "uuid" }, { "type": "string" }])
    );
    assert_eq!(get["security"], json!([{ "basic": [] }, {}]));
}

#[test]
fn what_openapi_cannot_say_goes_into_extensions() {
    let digit = || (1..10).fold(lit("0"), |all, digit| all | digit.to_string());
    let route = concat([
        ok(path("cache") & (method(Method::from_bytes(b"PURGE").unwrap()) | method(Method::CONNECT))),
        ok(path("files" / remaining()) & get() & host("files.example")),
        ok(path("many" / digit() + digit() + digit()) & get()),
        path_prefix("built").handle(|| ok(path("a"))),
    ]);
    let paths = &document(api(), &route)["paths"];
    assert_eq!(keys(&paths["/cache"]["x-additional-operations"]), ["CONNECT", "PURGE"]);
    assert_eq!(paths["/files/{rest}"]["get"]["parameters"][0]["x-multi-segment"], true);
    assert_eq!(paths["/files/{rest}"]["get"]["x-hosts"], json!(["files.example"]));
    assert_eq!(paths["/many/42{segment}"]["get"]["x-opaque"], json!(["too many alternatives"]));
    assert_eq!(keys(&paths["/built"]), ["delete", "get", "patch", "post", "put"]);
    assert_eq!(paths["/built"]["get"]["x-opaque"], json!(["a route is built for each request"]));
    assert_eq!(paths["/built"]["get"]["x-any-method"], true);
}

#[test]
fn the_test_kit_sends_and_reads_json() {
    let route = json::<Tag>().handle(|tag: Tag| Json(vec![tag]));
    assert_eq!(testkit::post("/").json(json!({ "text": "a" })).run(&route).json::<Vec<Tag>>()[0].text, "a");
    assert_eq!(testkit::post("/").header("content-type", "text/csv").json(1).run(&route).status(), 415);
}
