//! Compiles each file in `mistakes/`, and compares the output with the `//~` lines at the file's end.
//!
//! The first of those is the very first line that the compiler prints. The others follow it, in order,
//! within the same error. What is left out, such as lists of implementations, varies with the features.
//!
//! This calls `rustc` on the library that cargo has just built, so no dependency is built a second time.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// Type-checks `source` against `library`, and gives what the compiler printed if it failed.
fn errors(source: &Path, library: &Path) -> Option<String> {
    let mut dependency = OsString::from("pathrail=");
    dependency.push(library);
    let output = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "--color=never", "--cap-lints=allow"])
        .args(["--diagnostic-width=400", "--out-dir", SCRATCH])
        .args([Path::new("-L"), library.parent().unwrap(), Path::new("--extern"), Path::new(&dependency)])
        .arg(source.file_name().unwrap())
        .current_dir(source.parent().unwrap())
        .output()
        .expect("rustc should be on the path");
    (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

/// The newest build of the library that this compiler can use. It lies beside the test's executable.
fn library() -> PathBuf {
    let is_ours = |file: &PathBuf| {
        let name = file.file_name().unwrap().to_string_lossy();
        name.starts_with("libpathrail-") && name.ends_with(".rlib")
    };
    let mut builds: Vec<_> = files_in(env::current_exe().unwrap().parent().unwrap()).filter(is_ours).collect();
    builds.sort_by_key(|file| file.metadata().unwrap().modified().unwrap());

    let correct = Path::new(SCRATCH).join("correct.rs");
    fs::write(&correct, "pub fn route() -> pathrail::Route { pathrail::handle(|| \"ok\") }").unwrap();
    builds.into_iter().rfind(|build| errors(&correct, build).is_none()).expect("a correct route should compile")
}

/// Drops the module paths, which the compiler prints for a name that two of the crates in use have.
fn without_paths(text: &str) -> String {
    let mut pieces: Vec<_> = text.split("::").collect();
    let last = pieces.pop();
    let pieces = pieces.into_iter().map(|piece| piece.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_'));
    pieces.chain(last).collect()
}

fn leads_with(output: &str, pinned: &[&str]) -> bool {
    let mut lines = output.lines();
    let Some((first, others)) = pinned.split_first() else { return false };
    lines.next() == Some(first) && {
        let mut rest = lines.take_while(|line| !line.starts_with("error"));
        others.iter().all(|wanted| rest.any(|line| line.contains(wanted)))
    }
}

#[test]
fn each_mistake_leads_with_its_pinned_message() {
    let library = library();
    let mistakes: Vec<_> = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compiler/mistakes")).collect();
    assert!(!mistakes.is_empty());

    let mut report = String::new();
    for mistake in mistakes {
        let source = without_paths(&fs::read_to_string(&mistake).unwrap());
        let pinned: Vec<_> = source.lines().filter_map(|line| line.strip_prefix("//~ ")).collect();
        let output = without_paths(errors(&mistake, &library).as_deref().unwrap_or("no error"));
        if !leads_with(&output, &pinned) {
            report +=
                &format!("{}\nshould lead with:\n{}\nbut gave:\n{output}\n", mistake.display(), pinned.join("\n"));
        }
    }
    assert!(report.is_empty(), "{report}");
}
