//! Turns templates into OpenAPI's paths, which have neither alternatives nor optional parts.

use super::names::{Names, plain};
use crate::inspect::endpoint::Opaque;
use crate::inspect::list::{Way, spelt_out};
use pathrail_matcher::__private::{Element, Form, Part, Shape, encode_segment};
use std::collections::HashMap;

/// Past this many paths for one template, a choice becomes a parameter.
const MAX_SPELLINGS: usize = 256;

/// Stands for a parameter in a spelling. Literal text never has it, because braces are escaped.
const HOLE: &str = "{}";

/// One path of the document, and all that is served there.
pub(super) struct Path<'t> {
    pub(super) text: String,
    pub(super) parameters: Vec<String>,
    pub(super) uses: Vec<Use<'t>>,
}

/// An endpoint at a path, with what it captures for each of the path's parameters.
pub(super) struct Use<'t> {
    pub(super) way: Way<'t>,
    pub(super) captures: Vec<&'t Element>,
}

#[derive(Clone, Default)]
struct Spelling<'t> {
    text: String,
    captures: Vec<&'t Element>,
    is_over: bool,
    is_abridged: bool,
}

/// The paths of `ways`. Those that differ only in the names of captures are one, with the first names.
pub(super) fn group<'t>(ways: &[Way<'t>]) -> Vec<Path<'t>> {
    let (mut paths, mut positions) = (Vec::new(), HashMap::new());
    for way in ways {
        for Spelling { text, captures, is_abridged, .. } in spell(vec![Spelling::default()], &way.parts) {
            let text = if text.starts_with('/') { text } else { format!("/{text}") };
            let position = *positions.entry(text).or_insert_with_key(|text| {
                paths.push(Path::new(text, &captures));
                paths.len() - 1
            });
            let mut way = way.clone();
            if is_abridged {
                way.mark(Opaque::Alternatives);
            }
            paths[position].uses.push(Use { way, captures });
        }
    }
    paths
}

impl Path<'_> {
    fn new(spelling: &str, captures: &[&Element]) -> Self {
        let mut names = Names::default();
        let parameters: Vec<String> = captures.iter().map(|capture| names.unique(&plain(capture.label()))).collect();
        let holes = parameters.iter().map(|name| format!("{{{name}}}")).chain([String::new()]);
        let text = spelling.split(HOLE).zip(holes).map(|(literal, hole)| format!("{literal}{hole}")).collect();
        Self { text, parameters, uses: Vec::new() }
    }
}

fn spell<'t>(mut spellings: Vec<Spelling<'t>>, parts: &[&'t Part]) -> Vec<Spelling<'t>> {
    for part in parts {
        match part {
            Part::Literal { text, .. } => append(&mut spellings, &encode_segment(text).to_string()),
            Part::Slash => append(&mut spellings, "/"),
            Part::End => spellings.iter_mut().for_each(|spelling| spelling.is_over = true),
            Part::Boundary | Part::Count(_) => {}
            Part::Element(element) if matches!(element.form, Form::Not(_)) => {}
            Part::Element(element) => {
                let shapes = spelt_out(element);
                match shapes.and_then(|shapes| branch(&spellings, element, shapes)) {
                    Some(branches) => spellings = branches,
                    None => capture(&mut spellings, element, shapes.is_some()),
                }
            }
        }
    }
    spellings
}

/// Each of `spellings` continued in each way that `element` can match, unless those are too many.
fn branch<'t>(spellings: &[Spelling<'t>], element: &Element, shapes: &'t [Shape]) -> Option<Vec<Spelling<'t>>> {
    let mut all = if matches!(element.form, Form::Optional(_)) { spellings.to_vec() } else { Vec::new() };
    for shape in shapes {
        all.extend(spell(spellings.to_vec(), &shape.parts.iter().collect::<Vec<_>>()));
        if all.len() > MAX_SPELLINGS {
            return None;
        }
    }
    Some(all)
}

fn capture<'t>(spellings: &mut Vec<Spelling<'t>>, element: &'t Element, is_abridged: bool) {
    for spelling in spellings.iter_mut().filter(|spelling| !spelling.is_over) {
        spelling.text.push_str(HOLE);
        spelling.captures.push(element);
        spelling.is_abridged |= is_abridged;
    }
    if let Form::Suffixed(suffix) = &element.form {
        append(spellings, &encode_segment(suffix).to_string());
    }
}

/// Adds `text`, and drops the spellings in which it would come after the end of the path.
fn append(spellings: &mut Vec<Spelling<'_>>, text: &str) {
    spellings.retain(|spelling| !spelling.is_over);
    spellings.iter_mut().for_each(|spelling| spelling.text.push_str(text));
}
