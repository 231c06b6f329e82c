//! The limits that a server enforces, and their defaults.

use std::time::Duration;

/// Each field has a method of the same name on `Server`, which documents it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub head_timeout: Option<Duration>,
    pub idle_timeout: Option<Duration>,
    pub body_timeout: Option<Duration>,
    pub write_timeout: Option<Duration>,
    pub shutdown_timeout: Option<Duration>,
    pub max_connections: usize,
    pub max_target_length: usize,
    pub max_head_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            head_timeout: Some(Duration::from_secs(10)),
            idle_timeout: Some(Duration::from_secs(60)),
            body_timeout: Some(Duration::from_secs(20)),
            write_timeout: Some(Duration::from_secs(30)),
            shutdown_timeout: Some(Duration::from_secs(25)),
            max_connections: 10_000,
            max_target_length: 8 * 1024,
            max_head_size: 128 * 1024,
        }
    }
}
