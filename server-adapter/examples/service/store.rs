//! The accounts and the notes, which all requests share.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tokio::sync::RwLock;

use super::error::ApiError;

const LONGEST: usize = 280;

#[derive(Clone, Serialize, JsonSchema)]
pub struct Note {
    pub id: u64,
    author: String,
    text: String,
}

/// What a client sends to make a note.
#[derive(Deserialize, JsonSchema)]
pub struct Draft {
    #[schemars(length(min = 1, max = LONGEST), example = &"Buy milk")]
    text: String,
}

#[derive(Default)]
pub struct Store {
    /// A real service would keep hashes.
    passwords: BTreeMap<&'static str, &'static str>,
    last_id: AtomicU64,
    notes: RwLock<BTreeMap<u64, Note>>,
}

impl Store {
    pub fn with_accounts(passwords: impl Into<BTreeMap<&'static str, &'static str>>) -> Self {
        Self { passwords: passwords.into(), ..Self::default() }
    }

    pub fn password(&self, name: &str) -> Option<&str> {
        self.passwords.get(name).copied()
    }

    pub async fn add(&self, author: String, Draft { text }: Draft) -> Result<Note, ApiError> {
        if !(1..=LONGEST).contains(&text.chars().count()) {
            return Err(ApiError::BadLength(LONGEST));
        }
        let note = Note { id: self.last_id.fetch_add(1, Ordering::Relaxed) + 1, author, text };
        self.notes.write().await.insert(note.id, note.clone());
        Ok(note)
    }

    pub async fn list(&self, author: Option<&str>) -> Vec<Note> {
        let notes = self.notes.read().await;
        notes.values().filter(|note| author.is_none_or(|author| note.author == author)).cloned().collect()
    }

    pub async fn find(&self, id: u64) -> Option<Note> {
        self.notes.read().await.get(&id).cloned()
    }

    pub async fn remove(&self, id: u64, user: &str) -> Result<Note, ApiError> {
        let mut notes = self.notes.write().await;
        match notes.get(&id) {
            Some(note) if note.author != user => Err(ApiError::NotTheAuthor(note.author.clone())),
            _ => notes.remove(&id).ok_or(ApiError::NoSuchNote(id)),
        }
    }
}
