//! The notes, and the store that all requests share.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tokio::sync::RwLock;

#[derive(Clone, Serialize, JsonSchema)]
pub struct Note {
    pub id: u64,
    pub author: String,
    pub text: String,
}

/// What a client sends to make a note.
#[derive(Deserialize, JsonSchema)]
pub struct Draft {
    pub text: String,
}

#[derive(Default)]
pub struct Notes {
    last_id: AtomicU64,
    by_id: RwLock<BTreeMap<u64, Note>>,
}

impl Notes {
    pub async fn add(&self, author: String, draft: Draft) -> Note {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let note = Note { id, author, text: draft.text };
        self.by_id.write().await.insert(id, note.clone());
        note
    }

    pub async fn list(&self, author: Option<&str>) -> Vec<Note> {
        let notes = self.by_id.read().await;
        notes.values().filter(|note| author.is_none_or(|author| note.author == author)).cloned().collect()
    }

    pub async fn find(&self, id: u64) -> Option<Note> {
        self.by_id.read().await.get(&id).cloned()
    }

    pub async fn remove(&self, id: u64) {
        self.by_id.write().await.remove(&id);
    }
}
