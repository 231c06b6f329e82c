//! Merges the endpoints that share a path and a method into one operation.

use super::OpenApi;
use super::answers::Answers;
use super::gaps::Gap;
use super::inputs::Inputs;
use super::names::Names;
use super::notes::annotate;
use super::parameters::parameters;
use super::paths::{Path, Use};
use super::responses::{content, media_types, responses};
use super::schemas::{Schemas, Side, any_of, distinct};
use super::security::security;
use crate::message::Possible;
use http::Method;
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

/// The methods under which an endpoint that takes any is listed.
static USUAL: [Method; 5] = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];

/// The other methods that OpenAPI has a place for.
const RARE: [Method; 3] = [Method::HEAD, Method::OPTIONS, Method::TRACE];

/// Writes operations, and gathers what they refer to.
pub(super) struct Operations<'api> {
    api: &'api OpenApi,
    lists_errors: bool,
    schemas: Schemas,
    gaps: Vec<String>,
    security_schemes: Map<String, Value>,
    ids: Names,
}

impl<'api> Operations<'api> {
    pub(super) fn new(api: &'api OpenApi, schemas: Schemas, lists_errors: bool) -> Self {
        Self { api, lists_errors, schemas, gaps: Vec::new(), security_schemes: Map::new(), ids: Names::default() }
    }

    pub(super) fn path_item(&mut self, path: &Path<'_>) -> (String, Value) {
        let mut by_method = BTreeMap::<&str, (&Method, Vec<&Use<'_>>)>::new();
        for one in &path.uses {
            for method in one.way.method.as_ref().map_or(&USUAL[..], std::slice::from_ref) {
                by_method.entry(method.as_str()).or_insert((method, Vec::new())).1.push(one);
            }
        }
        let mut item = json!({});
        for (name, (method, uses)) in by_method {
            let operation = self.operation(path, &uses);
            match USUAL.contains(method) || RARE.contains(method) {
                true => item[name.to_ascii_lowercase()] = operation,
                false => item["x-additional-operations"][name] = operation,
            }
        }
        (path.text.clone(), item)
    }

    /// Adds the components, and gives the gaps.
    pub(super) fn finish(self, document: &mut Value) -> Vec<String> {
        let schemas = self.schemas.into_components(document);
        for (name, members) in [("schemas", schemas), ("securitySchemes", self.security_schemes)] {
            if !members.is_empty() {
                document["components"][name] = members.into();
            }
        }
        self.gaps
    }

    fn operation(&mut self, path: &Path<'_>, uses: &[&Use<'_>]) -> Value {
        let ways = || uses.iter().map(|one| &one.way);
        let (inputs, answers): (Vec<_>, Vec<_>) = uses.iter().map(|one| self.describe(one)).unzip();
        let mut operation = json!({ "responses": responses(&answers.concat(), &mut self.schemas) });
        self.schemas.take_missing();
        if let Some(name) = ways().find_map(|way| way.name) {
            operation["operationId"] = self.ids.unique(name).into();
        }
        if let Some(summary) = ways().find_map(|way| way.summary) {
            operation["summary"] = summary.into();
        }
        if let Some(content) = media_types(inputs.iter().flat_map(|one| one.bodies.clone())) {
            let required = inputs.iter().all(|one| one.requires_body);
            operation["requestBody"] = json!({ "content": content, "required": required });
        }
        if ways().all(|way| way.method.is_none()) {
            operation["x-any-method"] = true.into();
        }
        let lists = [
            ("parameters", [self.path_parameters(path, uses), parameters(&inputs)].concat()),
            ("security", security(&inputs, &mut self.security_schemes)),
            ("x-opaque", distinct(ways().flat_map(|way| &way.opaque).map(|opaque| opaque.to_string().into()))),
            ("x-hosts", distinct(inputs.iter().flat_map(|one| one.hosts.clone()))),
            ("x-schemes", distinct(inputs.iter().flat_map(|one| one.schemes.clone()))),
        ];
        for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            operation[name] = list.into();
        }
        annotate(&mut operation, &Vec::from_iter(ways()));
        operation
    }

    fn path_parameters(&mut self, path: &Path<'_>, uses: &[&Use<'_>]) -> Vec<Value> {
        let parameter = |(position, name): (usize, &String)| {
            let captures = || uses.iter().map(|one| one.captures[position]);
            let schema = any_of(captures().map(|capture| self.schemas.capture(capture)));
            let mut parameter = json!({ "name": name, "in": "path", "required": true, "schema": schema });
            if captures().any(|capture| !capture.form.stays_in_segment()) {
                parameter["x-multi-segment"] = true.into();
            }
            parameter
        };
        path.parameters.iter().enumerate().map(parameter).collect()
    }

    /// What `way` reads, and how it may be answered.
    fn describe(&mut self, Use { way, captures }: &Use<'_>) -> (Inputs, Vec<Possible>) {
        let inputs = Inputs::of(way, &self.api.keys, &mut self.schemas);
        let mut answers = Answers::stated(way);
        if self.lists_errors {
            answers.derive(&self.api.errors, inputs.requires_query(), !captures.is_empty());
        }
        for (media_type, ty) in answers.all.iter().filter_map(|one| one.content) {
            content(media_type, ty, Side::Response, &mut self.schemas);
        }
        let gaps = self.schemas.take_missing().into_iter().map(Gap::Schema).chain(answers.gaps);
        for gap in gaps.map(|gap| gap.at(way)) {
            if !self.gaps.contains(&gap) {
                self.gaps.push(gap);
            }
        }
        (inputs, answers.all)
    }
}
