//! Gives the schemas that a document needs their names.

use super::names::{Names, plain};
use super::schemas::Side;
use serde_json::{Map, Value};
use std::collections::{HashMap, HashSet};

/// The definitions that `document` or `extras` refer to, under their final names. It points all references there.
///
/// An extra is a reference to the requests' side, and is dropped if the responses have that schema.
pub(super) fn components(
    document: &mut Value,
    mut sides: [Map<String, Value>; 2],
    extras: &[Value],
) -> Map<String, Value> {
    let mut needed = HashSet::new();
    reach(document, &sides, &mut needed);
    for extra in extras {
        if extra["$ref"].as_str().and_then(Side::of).is_some_and(|(_, name)| !needed.contains(&(Side::Response, name)))
        {
            reach(extra, &sides, &mut needed);
        }
    }
    for side in [Side::Request, Side::Response] {
        sides[side as usize].retain(|name, _| needed.contains(&(side, name.clone())));
    }
    let [requests, mut responses] = sides;
    let alike = alike(&requests, &responses);
    responses.retain(|name, _| !alike.contains(name));

    let (mut names, mut finals) = (Names::default(), HashMap::new());
    let wanted = |name: &String| if requests.contains_key(name) { format!("{name}Response") } else { name.clone() };
    finals.extend(requests.keys().map(|name| ((Side::Request, name.clone()), names.unique(&plain(name)))));
    finals.extend(responses.keys().map(|name| ((Side::Response, name.clone()), names.unique(&plain(&wanted(name))))));

    let point = |side, name: String| {
        let side = if alike.contains(&name) { Side::Request } else { side };
        finals.get(&(side, name)).map(|name| format!("#/components/schemas/{name}"))
    };
    repoint(document, &point);
    let all = [(Side::Request, requests), (Side::Response, responses)].into_iter();
    all.flat_map(|(side, schemas)| schemas.into_iter().map(move |(name, schema)| ((side, name), schema)))
        .map(|(key, mut schema)| {
            repoint(&mut schema, &point);
            (finals[&key].clone(), schema)
        })
        .collect()
}

/// Adds all that `value` refers to, directly or not.
fn reach(value: &Value, sides: &[Map<String, Value>; 2], needed: &mut HashSet<(Side, String)>) {
    if let Some((side, name)) = value["$ref"].as_str().and_then(Side::of)
        && let Some(target) = sides[side as usize].get(&name)
        && needed.insert((side, name))
    {
        reach(target, sides, needed);
    }
    let members = value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(Map::values));
    members.for_each(|member| reach(member, sides, needed));
}

/// The names whose schemas are the same on both sides, and refer only to such schemas.
fn alike(requests: &Map<String, Value>, responses: &Map<String, Value>) -> HashSet<String> {
    let mut alike: HashSet<String> = responses.keys().filter(|name| requests.contains_key(*name)).cloned().collect();
    loop {
        let agrees = |name: &&String| {
            let mut both = [requests[*name].clone(), responses[*name].clone()];
            both.iter_mut().for_each(|schema| repoint(schema, &|_, name| alike.contains(&name).then_some(name)));
            both[0] == both[1]
        };
        let fewer: HashSet<String> = alike.iter().filter(agrees).cloned().collect();
        if fewer.len() == alike.len() {
            return alike;
        }
        alike = fewer;
    }
}

/// Replaces each reference into a side's folder by what `point` gives for it.
fn repoint(value: &mut Value, point: &impl Fn(Side, String) -> Option<String>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| repoint(item, point)),
        Value::Object(fields) => {
            if let Some(Value::String(reference)) = fields.get_mut("$ref")
                && let Some(target) = Side::of(reference).and_then(|(side, name)| point(side, name))
            {
                *reference = target;
            }
            fields.values_mut().for_each(|field| repoint(field, point));
        }
        _ => {}
    }
}
