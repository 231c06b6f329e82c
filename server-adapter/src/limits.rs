//! The limits that a server enforces, and their defaults.

use std::time::Duration;

/// How far behind its least rate a client may fall, where there is no timeout to say so.
const DEFAULT_GRACE: Duration = Duration::from_secs(30);

/// What is asked of a client in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pace {
    pub timeout: Option<Duration>,
    /// Bytes a second. At 0, any progress will do.
    pub rate: u64,
}

impl Pace {
    /// The most that a client may lag.
    pub fn limit(self) -> Option<Duration> {
        self.timeout.or((self.rate > 0).then_some(DEFAULT_GRACE))
    }
}

/// The methods of `Server` that set these also document them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub head_timeout: Option<Duration>,
    pub idle_timeout: Option<Duration>,
    pub upload: Pace,
    pub download: Pace,
    pub ping_interval: Option<Duration>,
    pub shutdown_timeout: Option<Duration>,
    pub max_connections: usize,
    pub max_connections_per_client: Option<usize>,
    pub max_target_length: usize,
    pub max_head_size: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            head_timeout: Some(Duration::from_secs(10)),
            idle_timeout: Some(Duration::from_secs(60)),
            upload: Pace { timeout: Some(Duration::from_secs(20)), rate: 0 },
            download: Pace { timeout: Some(Duration::from_secs(30)), rate: 0 },
            ping_interval: Some(Duration::from_secs(30)),
            shutdown_timeout: Some(Duration::from_secs(25)),
            max_connections: 10_000,
            max_connections_per_client: None,
            max_target_length: 8 * 1024,
            max_head_size: 128 * 1024,
        }
    }
}
