//! The connection under a WebSocket, and how a request leads to one.

use std::sync::{Arc, Mutex, PoisonError};
use std::task::Context;
use std::time::Duration;

use bytes::BytesMut;
use http::Extensions;
use hyper::upgrade::{OnUpgrade, Upgraded};
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite, DuplexStream};
use tungstenite::protocol::Role;

use crate::connection::Socket;
use crate::limits::Limits;

/// An upgraded connection. The defaults are for one that is not this crate's server's.
pub(super) trait Channel: AsyncRead + AsyncWrite + Unpin + Send {
    /// Whether the server is shutting down. The task is woken when it begins to.
    fn is_draining(&self, _: &Context<'_>) -> bool {
        false
    }

    fn write_timeout(&self) -> Option<Duration> {
        Limits::default().download.timeout
    }

    /// The role in which to read. Frames are written without a mask, as only a client expects them.
    fn role(&self) -> Role {
        Role::Server
    }
}

impl Channel for Socket {
    fn is_draining(&self, cx: &Context<'_>) -> bool {
        Socket::is_draining(self, cx)
    }

    fn write_timeout(&self) -> Option<Duration> {
        self.limits().download.timeout
    }
}

impl Channel for TokioIo<Upgraded> {}

impl Channel for DuplexStream {
    fn role(&self) -> Role {
        Role::Client
    }
}

/// A connection that will be free once the handshake has been answered.
#[derive(Clone)]
pub(super) enum Opening {
    Hyper(OnUpgrade),
    InMemory(Arc<Mutex<Option<DuplexStream>>>),
}

impl Opening {
    pub fn in_memory(stream: DuplexStream) -> Self {
        Self::InMemory(Arc::new(Mutex::new(Some(stream))))
    }

    pub fn of(request: &Extensions) -> Option<Self> {
        request.get().cloned().map(Self::Hyper).or_else(|| request.get().cloned())
    }

    /// The connection, and the input that came behind the handshake. There is none if no 101 was sent.
    pub async fn open(self) -> Option<(Box<dyn Channel>, BytesMut)> {
        Some(match self {
            Self::Hyper(upgrade) => match upgrade.await.ok()?.downcast::<TokioIo<Socket>>() {
                Ok(parts) => (Box::new(parts.io.into_inner()), parts.read_buf[..].into()),
                Err(foreign) => (Box::new(TokioIo::new(foreign)), BytesMut::new()),
            },
            Self::InMemory(stream) => {
                (Box::new(stream.lock().unwrap_or_else(PoisonError::into_inner).take()?), BytesMut::new())
            }
        })
    }
}
