//! `shutdown_signal`.

use std::pin::pin;
use std::process::{Command, id};

use pathrail_hyper::shutdown_signal;
use tokio::time::timeout;

use crate::support::{SHORT, soon};

#[tokio::test]
async fn ctrl_c_and_sigterm_are_both_signals() {
    for name in ["INT", "TERM"] {
        let mut signal = pin!(shutdown_signal());
        assert!(timeout(SHORT, &mut signal).await.is_err());
        let kill = format!("kill -{name} {}", id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        soon(signal).await;
    }
}
