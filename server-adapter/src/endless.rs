//! The responses that would never end by themselves, and are asked to at shutdown.

use std::sync::{Mutex, PoisonError};

use pathrail::__private::StopSignal;
use pathrail::Response;

/// The signals of the responses that may still be open. After the shutdown has begun there is no list.
pub(crate) struct Endless(Mutex<Option<Vec<StopSignal>>>);

impl Endless {
    pub fn new() -> Self {
        Self(Mutex::new(Some(Vec::new())))
    }

    /// Takes note of a streamed response, if it is an endless one.
    pub fn watch(&self, response: &Response) {
        let Some(signal) = response.extensions().get::<StopSignal>() else { return };
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(signals) = &mut *open else {
            drop(open);
            return signal.raise();
        };
        if signals.len() == signals.capacity() {
            signals.retain(|signal| !signal.is_abandoned());
            // The next sweep is then at least as many responses away as it will have to look at.
            signals.reserve(signals.len());
        }
        signals.push(signal.clone());
    }

    pub fn end_all(&self) {
        let signals = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        signals.iter().flatten().for_each(StopSignal::raise);
    }
}
