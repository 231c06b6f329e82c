//! Merges the endpoints that share a path and a method into one operation.

use super::inputs::{Inputs, Parameter, content};
use super::names::{Names, plain};
use super::paths::{Path, Use};
use super::schemas::{Schemas, Side, any_of, distinct};
use http::Method;
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, HashMap, HashSet};

/// The methods under which an endpoint that takes any is listed.
static USUAL: [Method; 5] = [Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE];

/// The other methods that OpenAPI has a place for.
const RARE: [Method; 3] = [Method::HEAD, Method::OPTIONS, Method::TRACE];

/// Writes operations, and gathers what they refer to.
pub(super) struct Operations<'types> {
    schemas: Schemas<'types>,
    security_schemes: Map<String, Value>,
    ids: Names,
}

impl<'types> Operations<'types> {
    pub(super) fn new(schemas: Schemas<'types>) -> Self {
        Self { schemas, security_schemes: Map::new(), ids: Names::default() }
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

    pub(super) fn add_components(self, document: &mut Value) {
        let schemas = self.schemas.into_components(document);
        for (name, members) in [("schemas", schemas), ("securitySchemes", self.security_schemes)] {
            if !members.is_empty() {
                document["components"][name] = members.into();
            }
        }
    }

    fn operation(&mut self, path: &Path<'_>, uses: &[&Use<'_>]) -> Value {
        let ways = || uses.iter().map(|one| &one.way);
        let inputs: Vec<Inputs> = ways().map(|way| Inputs::of(way, &mut self.schemas)).collect();
        let mut operation = json!({ "responses": self.responses(uses) });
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
            ("security", self.security(&inputs)),
            ("x-opaque", distinct(ways().flat_map(|way| &way.opaque).map(|opaque| opaque.to_string().into()))),
            ("x-hosts", distinct(inputs.iter().flat_map(|one| one.hosts.clone()))),
            ("x-schemes", distinct(inputs.iter().flat_map(|one| one.schemes.clone()))),
        ];
        for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
            operation[name] = list.into();
        }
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

    fn responses(&mut self, uses: &[&Use<'_>]) -> Value {
        let mut responses = json!({});
        for (is_ok, status, description) in [(true, "200", "OK"), (false, "default", "The endpoint's response")] {
            let offers: Vec<_> = uses.iter().map(|one| one.way.leaf.offer).filter(|one| one.is_ok == is_ok).collect();
            if !offers.is_empty() {
                responses[status]["description"] = description.into();
            }
            let contents = offers.iter().filter_map(|offer| offer.content);
            let contents =
                contents.map(|(media, type_name)| content(media, type_name, Side::Response, &mut self.schemas));
            if let Some(content) = media_types(contents) {
                responses[status]["content"] = content;
            }
        }
        responses
    }

    /// The sets of schemes of which a request needs one. An empty set lets it come without credentials.
    fn security(&mut self, inputs: &[Inputs]) -> Vec<Value> {
        let mut sets = Vec::new();
        for Inputs { authentication, .. } in inputs {
            let set = |with_optional: bool| {
                let schemes = authentication.iter().filter(|(_, required)| *required || with_optional);
                Value::Object(schemes.map(|(scheme, _)| (plain(scheme), json!([]))).collect())
            };
            sets.extend([set(true), set(false)]);
            let schemes =
                authentication.iter().map(|(name, _)| (plain(name), json!({ "type": "http", "scheme": name })));
            self.security_schemes.extend(schemes);
        }
        if inputs.iter().all(|one| one.authentication.is_empty()) { Vec::new() } else { distinct(sets) }
    }
}

/// The parameters that any endpoint reads. One is required if each endpoint requires it.
fn parameters(inputs: &[Inputs]) -> Vec<Value> {
    let (mut groups, mut positions) = (Vec::<Vec<(usize, &Parameter)>>::new(), HashMap::new());
    for (endpoint, Inputs { parameters, .. }) in inputs.iter().enumerate() {
        for one in parameters {
            let name = if one.place == "header" { one.name.to_ascii_lowercase() } else { one.name.clone() };
            let position = *positions.entry((one.place, name)).or_insert(groups.len());
            groups.resize_with(groups.len().max(position + 1), Vec::new);
            groups[position].push((endpoint, one));
        }
    }
    let parameter = |group: Vec<(usize, &Parameter)>| {
        let requiring: HashSet<usize> = group.iter().filter(|(_, one)| one.required).map(|&(at, _)| at).collect();
        let (first, schema) = (group[0].1, any_of(group.iter().map(|(_, one)| one.schema.clone())));
        json!({ "name": first.name, "in": first.place, "required": requiring.len() == inputs.len(), "schema": schema })
    };
    groups.into_iter().map(parameter).collect()
}

/// A content map, unless it would be empty.
fn media_types(contents: impl Iterator<Item = (String, Value)>) -> Option<Value> {
    let mut by_type = BTreeMap::<String, Vec<Value>>::new();
    contents.for_each(|(media_type, schema)| by_type.entry(media_type).or_default().push(schema));
    let content: Map<_, _> = by_type.into_iter().map(|(name, all)| (name, json!({ "schema": any_of(all) }))).collect();
    (!content.is_empty()).then(|| content.into())
}
