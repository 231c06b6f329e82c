//! How these directives and replies show in OpenAPI and in explanations.

use futures_util::stream;
use pathrail::inspect::OpenApi;
use pathrail::prelude::*;
use serde_json::{Value, json};

fn operation(route: Route) -> Value {
    OpenApi::new("test", "1").document(&(path("a") & post()).to::<()>(route))["paths"]["/a"]["post"].take()
}

#[test]
fn streams_have_their_media_types_and_schemas() {
    let number = json!({ "type": "integer", "format": "int32" });
    let array = json!({ "type": "array", "items": number });
    let text = json!({ "type": "string" });
    let taking = |support| as_source_of::<i32>(support).complete("ok");
    let cases = [
        (
            Some(EntityStreamingSupport::json()),
            handle(|| JsonArray::new(stream::iter([1]))),
            "application/json",
            &array,
        ),
        (
            Some(EntityStreamingSupport::json_lines()),
            handle(|| JsonLines::new(stream::iter([1]))),
            "application/x-ndjson",
            &number,
        ),
        (Some(EntityStreamingSupport::csv()), handle(|| Csv::new(stream::iter([1]))), "text/csv", &text),
        (None, handle(|| EventStream::new(stream::empty())), "text/event-stream", &text),
    ];
    for (support, replying, media_type, schema) in cases {
        let content = json!({ media_type: { "schema": schema } });
        assert_eq!(operation(replying)["responses"]["200"]["content"], content);
        if let Some(support) = support {
            assert_eq!(operation(taking(support))["requestBody"]["content"], content);
        }
    }
}

#[test]
fn a_cached_route_stays_visible() {
    let cached = cache(&route_cache(), |_| Some(()));
    assert_eq!(format!("{cached:?}"), r#"Directive["cache"]"#);
    assert_eq!(operation(cached.complete("ok")), operation(complete("ok")));
}

#[cfg(feature = "multipart")]
#[test]
fn files_and_fields_are_one_multipart_form() {
    let form = form_field("title") & file_upload("doc") & store_uploaded_files("pics", |_| "pic".into());
    let file = json!({ "type": "string", "format": "binary" });
    let properties = json!({ "title": { "type": "string" }, "doc": file, "pics": { "type": "array", "items": file } });
    let schema = json!({ "type": "object", "properties": properties, "required": ["doc", "title"] });
    let content = json!({ "multipart/form-data": { "schema": schema } });
    assert_eq!(operation(form.complete("ok"))["requestBody"]["content"], content);
}
