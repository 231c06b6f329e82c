//! No page and no block escapes the doctests.

use std::fs;
use std::path::{Path, PathBuf};

use pathrail_doc_tests::PAGES;

fn in_repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)
}

fn read(page: &str) -> String {
    fs::read_to_string(in_repository(page)).unwrap()
}

/// The Markdown files in `folder`, at any depth.
fn pages_in(folder: &str) -> Vec<String> {
    let names = fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let paths = names.map(|name| format!("{folder}/{}", name.display()));
    let files = paths.flat_map(|path| if in_repository(&path).is_dir() { pages_in(&path) } else { vec![path] });
    files.filter(|file| file.ends_with(".md")).collect()
}

#[test]
fn every_page_is_compiled() {
    let mut pages = [vec!["README.md".to_owned()], pages_in("docs")].concat();
    pages.sort();
    assert_eq!(pages, PAGES);
}

#[test]
fn every_page_is_in_the_readmes_table() {
    let readme = read("README.md");
    for page in pages_in("docs") {
        let link = format!("]({page})");
        assert!(readme.lines().any(|line| line.starts_with('|') && line.contains(&link)), "{page} is missing");
    }
}

#[test]
fn every_block_is_compiled_or_in_another_language() {
    let known = ["", "rust", "rust,no_run", "console", "json", "scala", "sh", "text", "toml"];
    for page in PAGES {
        for tag in read(page).lines().filter_map(|line| line.trim().strip_prefix("```")) {
            assert!(known.contains(&tag), "{page} has a block tagged {tag:?}; the known tags are {known:?}");
        }
    }
}

/// The anchor that a heading gets.
fn anchor(heading: &str) -> String {
    let kept = heading.trim_start_matches('#').trim().chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.map(|letter| if letter == ' ' { '-' } else { letter.to_ascii_lowercase() }).collect()
}

#[test]
fn every_link_leads_to_a_file_and_its_heading() {
    for page in PAGES {
        let text = read(page);
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.starts_with("http")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { in_repository(page) } else { in_repository(page).with_file_name(file) };
            assert!(file.exists(), "{page} links to {target}");
            let has_heading = || {
                fs::read_to_string(&file).unwrap().lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(heading.is_empty() || has_heading(), "{page} links to {target}");
        }
    }
}
