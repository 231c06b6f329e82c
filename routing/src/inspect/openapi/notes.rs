//! Adds to an operation what the user has said about it.

use super::schemas::distinct;
use crate::inspect::list::Way;
use crate::tree::{Action, Note};
use serde_json::Value;

/// The notes of an endpoint, outermost first.
pub(super) fn notes<'t>(way: &Way<'t>) -> impl Iterator<Item = &'t Note> {
    way.steps.iter().filter_map(|&(op, _)| if let Action::Note(note) = &op.action { Some(&**note) } else { None })
}

/// Of two notes for one place, the inner one wins, and then that of the earlier endpoint.
pub(super) fn annotate(operation: &mut Value, ways: &[&Way<'_>]) {
    let tag = |note: &Note| if let Note::Tag(tag) = note { Some(Value::from(&**tag)) } else { None };
    let tags = distinct(ways.iter().flat_map(|way| notes(way)).filter_map(tag));
    if !tags.is_empty() {
        operation["tags"] = tags.into();
    }
    if ways.iter().all(|way| notes(way).any(|note| matches!(note, Note::Deprecated))) {
        operation["deprecated"] = true.into();
    }
    for note in ways.iter().rev().flat_map(|way| notes(way)) {
        match note {
            Note::Description(description) => operation["description"] = description.clone().into(),
            Note::Parameter { name, description } => {
                let all = operation.get_mut("parameters").and_then(Value::as_array_mut).into_iter().flatten();
                all.filter(|one| is_called(one, name)).for_each(|one| one["description"] = description.clone().into());
            }
            Note::Example { status, value } => {
                let holder = status.map_or("/requestBody".to_owned(), |status| format!("/responses/{status}"));
                let content = operation.pointer_mut(&format!("{holder}/content")).and_then(Value::as_object_mut);
                for (media_type, one) in content.into_iter().flatten() {
                    if value.is_string() || !media_type.starts_with("text/") {
                        one["example"] = value.clone();
                    }
                }
            }
            _ => {}
        }
    }
}

fn is_called(parameter: &Value, name: &str) -> bool {
    let own = parameter["name"].as_str().unwrap_or_default();
    own == name || (parameter["in"] == "header" && own.eq_ignore_ascii_case(name))
}
