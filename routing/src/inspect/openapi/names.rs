//! Names that are valid and unique where OpenAPI wants them so.

use std::collections::{HashMap, HashSet};

/// `name`, with `_` for all but ASCII letters, digits and `-`.
pub(super) fn plain(name: &str) -> String {
    let plain: String = name.chars().map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect();
    if plain.is_empty() { "_".to_owned() } else { plain }
}

/// The names given out so far.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Names {
    /// `wanted`, with a number after it if it is taken.
    pub(super) fn unique(&mut self, wanted: &str) -> String {
        let (count, mut name) = (self.counts.entry(wanted.to_owned()).or_insert(1), wanted.to_owned());
        while !self.taken.insert(name.clone()) {
            *count += 1;
            name = format!("{wanted}_{count}");
        }
        name
    }
}
