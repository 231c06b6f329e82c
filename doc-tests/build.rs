//! Finds the pages, so that a new one is tested without being listed anywhere, and those of each release.

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// The released commits, whose manuals must go on working.
const RELEASES: [&str; 1] = ["5b0708c945516266415663f57ff56c915b884df5"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../docs");
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    let out = Path::new(&out);

    let mut pages = vec!["README.md".to_owned()];
    for entry in fs::read_dir("../docs")? {
        pages.push(format!("docs/{}", entry?.file_name().display()));
    }
    pages.retain(|page| page.ends_with(".md"));
    pages.sort();

    let mut source = format!("/// The pages whose blocks are tested.\npub const PAGES: &[&str] = &{pages:?};\n");
    for page in &pages {
        source += &module(page, &env::current_dir()?.join("..").join(page));
    }
    for commit in RELEASES {
        let Some(files) = git(&["ls-tree", "-r", "--name-only", commit, "README.md", "docs"]) else {
            println!("cargo::warning=the manual of release {commit} is not tested, since git does not have it");
            continue;
        };
        for page in files.lines().filter(|file| file.ends_with(".md")) {
            let name = format!("release_{}_{}", &commit[..7], page.replace('/', "_"));
            let text = git(&["show", &format!("{commit}:{page}")]).ok_or(io::ErrorKind::NotFound)?;
            fs::write(out.join(&name), text)?;
            source += &module(&name, &out.join(&name));
        }
    }
    fs::write(out.join("pages.rs"), source)
}

/// A module that has `file` as its documentation.
fn module(name: &str, file: &Path) -> String {
    let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_").to_lowercase();
    format!("#[cfg(doctest)]\n#[doc = include_str!({file:?})]\nmod {name} {{}}\n")
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").current_dir("..").args(arguments).output().ok()?;
    String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
}
