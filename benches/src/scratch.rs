//! A temporary directory outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::cli::Result;

/// A new directory, removed with all that it holds when this is dropped.
#[derive(Debug)]
pub struct Scratch(TempDir);

impl Scratch {
    /// Creates a directory with `purpose` in its name.
    pub fn new(purpose: &str) -> Result<Self> {
        (TempDir::with_prefix(format!("pathrail-{purpose}-")).map(Self))
            .map_err(|error| format!("cannot create a temporary directory: {error}"))
    }

    /// Where the directory is.
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file, creating its folders, and gives its full path.
    pub fn write(&self, name: &str, content: &str) -> Result<PathBuf> {
        let file = self.path().join(name);
        (file.parent().map_or(Ok(()), fs::create_dir_all))
            .and_then(|()| fs::write(&file, content))
            .map_err(|error| format!("cannot write {}: {error}", file.display()))?;
        Ok(file)
    }
}
