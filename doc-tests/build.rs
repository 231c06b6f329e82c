//! Finds the pages, so that a new one is tested without being listed anywhere.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../docs");
    let mut pages = vec!["README.md".to_owned()];
    for entry in fs::read_dir("../docs")? {
        pages.push(format!("docs/{}", entry?.file_name().display()));
    }
    pages.retain(|page| page.ends_with(".md"));
    pages.sort();

    let mut source = format!("/// The pages whose blocks are tested.\npub const PAGES: &[&str] = &{pages:?};\n");
    for page in &pages {
        let module = page.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_").to_lowercase();
        let text = format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../", {page:?}))"#);
        source += &format!("#[cfg(doctest)]\n#[doc = {text}]\nmod {module} {{}}\n");
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets it")).join("pages.rs"), source)
}
