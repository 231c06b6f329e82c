//! Compares a response with an OpenAPI document.

use super::Checked;
use crate::message::media_type::MediaType;
use http::Method;
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

impl Checked {
    /// Asserts that the OpenAPI `document` allows this response: its status, headers, media type and JSON.
    ///
    /// # Panics
    /// If it does not, or if it has no operation for the request.
    ///
    /// # Examples
    /// ```
    /// use pathrail::openapi::{Json, OpenApi};
    /// use pathrail::prelude::*;
    ///
    /// let route = (path("half") & get() & parameter_as("of")).handle(|n: u8| Json(n / 2));
    /// let document = OpenApi::new("Halves", "1.0").build(&route)?;
    ///
    /// assert_eq!(testkit::get("/half?of=8").run(&route).assert_documented(&document).text(), "4");
    /// assert_eq!(testkit::get("/half?of=x").run(&route).assert_documented(&document).status(), 400);
    /// # Ok::<(), pathrail::openapi::Incomplete>(())
    /// ```
    #[track_caller]
    pub fn assert_documented(&self, document: &Value) -> &Self {
        if let Err(difference) = self.compare(document) {
            let (method, path) = &self.asked;
            panic!("the {} for {method} {path} disagrees with the document: {difference}", self.status().as_u16());
        }
        self
    }

    fn compare(&self, document: &Value) -> Result<(), String> {
        let (method, path) = &self.asked;
        let as_get = || operation(document, &Method::GET, path).filter(|_| method == Method::HEAD);
        let responses =
            &operation(document, method, path).or_else(as_get).ok_or("it has no such operation")?["responses"];
        let code = self.status().as_u16();
        let response = [code.to_string(), format!("{}XX", code / 100), "default".to_owned()]
            .iter()
            .find_map(|key| responses.get(key))
            .ok_or_else(|| format!("it lists only the statuses {}", keys(responses)))?;
        let mut headers = members(&response["headers"]);
        if let Some((name, _)) =
            headers.find(|(name, one)| one["required"] == true && !self.headers().contains_key(*name))
        {
            return Err(format!("the header {name} is missing"));
        }
        if method == Method::HEAD { Ok(()) } else { self.compare_body(&response["content"], document) }
    }

    fn compare_body(&self, content: &Value, document: &Value) -> Result<(), String> {
        let Some(sent) = self.header("content-type") else {
            let is_allowed = content.get("*/*").is_some() || (content.is_null() && self.bytes().is_empty());
            return is_allowed.then_some(()).ok_or_else(|| "it has no content type".to_owned());
        };
        let own = MediaType::parse(sent).ok_or_else(|| format!("{sent:?} is no media type"))?;
        let listed = members(content).filter_map(|(name, one)| Some((MediaType::parse(name)?, one)));
        let (_, described) = listed
            .filter(|(listed, _)| listed.covers(own))
            .max_by_key(|(listed, _)| listed.specificity())
            .ok_or_else(|| format!("it is {sent}, but the media types are {}", keys(content)))?;
        let texts: Vec<&[u8]> = match sent.split(';').next().unwrap_or_default().trim() {
            "application/x-ndjson" => {
                self.bytes().split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).collect()
            }
            essence if essence.ends_with("json") => vec![self.bytes()],
            _ => return Ok(()),
        };
        described.get("schema").map_or(Ok(()), |schema| validate(&texts, schema, document))
    }
}

fn validate(texts: &[&[u8]], schema: &Value, document: &Value) -> Result<(), String> {
    const NAME: &str = "urn:pathrail:response";
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.set_default_draft(boon::Draft::V2020_12);
    // A reference must not make a test read a file.
    compiler.use_loader(Box::new(boon::SchemeUrlLoader::new()));
    let root = json!({ "allOf": [schema], "components": document["components"] });
    let invalid = |error| format!("its schema is not valid: {error:#}");
    compiler.add_resource(NAME, root).map_err(invalid)?;
    let index = compiler.compile(NAME, &mut schemas).map_err(invalid)?;
    texts.iter().try_for_each(|text| {
        let value: Value = serde_json::from_slice(text).map_err(|error| format!("the body is not JSON: {error}"))?;
        schemas.validate(&value, index).map_err(|error| format!("{error:#}"))
    })
}

/// The operation that a client would take `path` for: of those that fit, the one with the most literal text.
fn operation<'d>(document: &'d Value, method: &Method, path: &str) -> Option<&'d Value> {
    let candidate = |(template, item): (&String, &'d Value)| {
        let name = method.as_str();
        let operation = item.get(name.to_ascii_lowercase()).or_else(|| item["x-additional-operations"].get(name))?;
        let mut parameters = operation["parameters"].as_array().into_iter().flatten();
        let spans = parameters.any(|one| one["x-multi-segment"] == true);
        let mut literals: Vec<String> = template.split(['{', '}']).step_by(2).map(decoded).collect();
        let length: usize = literals.iter().map(String::len).sum();
        let is_prefix = operation.get("x-opaque").is_some();
        let is_whole = fits(&literals, &decoded(path), spans);
        literals.push(String::new());
        (is_whole || (is_prefix && fits(&literals, &decoded(path), true))).then_some(((is_whole, length), operation))
    };
    members(&document["paths"]).filter_map(candidate).max_by_key(|&(rank, _)| rank).map(|(_, operation)| operation)
}

/// `path` with its escapes decoded, but for those of slashes.
fn decoded(path: &str) -> String {
    let segments = path.split('/').map(|segment| percent_decode_str(segment).decode_utf8_lossy().replace('/', "%2F"));
    Vec::from_iter(segments).join("/")
}

/// Whether `path` is `literals` with a parameter between each two. One that `spans` may hold slashes.
fn fits(literals: &[String], path: &str, spans: bool) -> bool {
    let Some((rest, others)) =
        literals.split_first().and_then(|(first, others)| Some((path.strip_prefix(first)?, others)))
    else {
        return false;
    };
    if others.is_empty() {
        return rest.is_empty();
    }
    let longest = rest.find('/').filter(|_| !spans).unwrap_or(rest.len());
    (0..=longest).filter_map(|length| rest.get(length..)).any(|rest| fits(others, rest, spans))
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn keys(object: &Value) -> String {
    format!("{:?}", Vec::from_iter(members(object).map(|(key, _)| key)))
}
