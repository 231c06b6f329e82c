//! Writes an operation's parameters.

use super::inputs::{Inputs, Parameter};
use super::schemas::any_of;
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};

/// The parameters that any endpoint reads. One is required if each endpoint requires it.
pub(super) fn parameters(inputs: &[Inputs]) -> Vec<Value> {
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
        let (first, required) = (group[0].1, requiring.len() == inputs.len());
        let mut parameter = json!({ "name": first.name, "in": first.place, "required": required });
        parameter["schema"] = any_of(group.iter().map(|(_, one)| lift(one.schema.clone(), &mut parameter)));
        parameter
    };
    groups.into_iter().map(parameter).collect()
}

/// Moves to `parameter` what clients look for there, and gives the rest of `schema`.
fn lift(mut schema: Value, parameter: &mut Value) -> Value {
    let Some(keywords) = schema.as_object_mut() else { return schema };
    for keyword in ["description", "deprecated"] {
        keywords.remove(keyword).into_iter().for_each(|value| parameter[keyword] = value);
    }
    match keywords.remove("x-comma-separated") {
        Some(items) => {
            parameter["explode"] = false.into();
            json!({ "type": "array", "items": items })
        }
        None => schema,
    }
}

/// `schema` without `null`, which text cannot spell: an `Option` is a field that is left out.
pub(super) fn without_null(mut schema: Value) -> Value {
    let Some(keywords) = schema.as_object_mut() else { return schema };
    keywords.retain(|keyword, value| keyword != "default" || !value.is_null());
    for (keyword, null) in [("type", json!("null")), ("enum", Value::Null), ("anyOf", json!({ "type": "null" }))] {
        let Some(Value::Array(choices)) = keywords.get_mut(keyword) else { continue };
        choices.retain(|choice| *choice != null);
        match (keyword, &choices.clone()[..]) {
            ("type", [only]) => keywords[keyword] = only.clone(),
            ("anyOf", [Value::Object(only)]) => {
                keywords.remove(keyword);
                keywords.extend(only.clone());
            }
            _ => {}
        }
    }
    schema
}
