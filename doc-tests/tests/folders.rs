//! What `docs/architecture.md` says of the folders: no crate has a cycle among them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The code under `path`, without its comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// For each top-level module of a crate, the others that it names.
fn uses(folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join("src");
    let mut modules = BTreeMap::new();
    for path in fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()) {
        let (name, code) = (path.file_stem().unwrap().to_str().unwrap(), code(&path));
        let named = code
            .split("crate::")
            .skip(1)
            .filter_map(|rest| rest.split(|c: char| !c.is_alphabetic() && c != '_').next());
        modules.insert(name.to_owned(), named.filter(|other| *other != name).map(str::to_owned).collect());
    }
    modules
}

#[test]
fn no_crate_has_a_cycle_of_folders() {
    for folder in ["matcher", "routing", "server-adapter"] {
        let mut left = uses(folder);
        assert!(left.values().any(|used| !used.is_empty()), "{folder}: nothing was found");
        while let Some((free, _)) = left.iter().find(|(_, used)| !used.iter().any(|one| left.contains_key(one))) {
            left.remove(&free.clone());
        }
        assert!(left.is_empty(), "{folder} has a cycle among {left:#?}");
    }
}
