//! A server to test, and clients that can misbehave.

mod app;
mod faulty;
mod http1;
mod http2;
mod memory;

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use http::HeaderMap;
use pathrail_hyper::{Listener, Server};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

pub use self::app::{app, gated_app};
pub use self::faulty::{Warnings, be_busy, scripted};
pub use self::http1::Http1;
pub use self::http2::Http2;
pub use self::memory::InMemory;

/// A timeout for tests to run into.
pub const SHORT: Duration = Duration::from_millis(200);

/// More than the kernel buffers for a loopback connection.
pub const HUGE: usize = 32 * 1024 * 1024;

/// Fails the test if `work` hangs. Every default timeout that could end it instead is longer.
pub async fn soon<T>(work: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(9), work).await.expect("the server should not hang")
}

pub async fn pause(milliseconds: u64) {
    tokio::time::sleep(Duration::from_millis(milliseconds)).await;
}

pub async fn loopback() -> (TcpListener, SocketAddr) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    (listener, address)
}

/// A running server.
pub struct Running {
    pub address: SocketAddr,
    stop: Option<oneshot::Sender<()>>,
    pub task: JoinHandle<io::Result<()>>,
}

impl Running {
    /// Serves [`app`] with the default settings.
    pub async fn app() -> Self {
        Self::start(Server::new(app())).await
    }

    pub async fn start(server: Server) -> Self {
        Self::start_on(server, |tcp| tcp).await
    }

    pub async fn start_on<L: Listener + 'static>(server: Server, wrap: impl FnOnce(TcpListener) -> L) -> Self {
        let (listener, address) = loopback().await;
        let (stop, stopped) = oneshot::channel();
        let task = tokio::spawn(server.serve_until(wrap(listener), stopped));
        Self { address, stop: Some(stop), task }
    }

    pub async fn http1(&self) -> Http1 {
        Http1::connect(self.address).await
    }

    pub async fn http2(&self) -> Http2 {
        Http2::over(TcpStream::connect(self.address).await.unwrap()).await
    }

    /// Sends a request without a body over each protocol.
    pub async fn on_both(&self, method: &str, target: &str) -> [Reply; 2] {
        let mut http1 = self.http1().await;
        let first = http1.request(method, target).await;
        // Stray bytes after the first reply would spoil the second.
        assert_eq!(http1.request(method, target).await.status, first.status);
        [first, self.http2().await.request(method, target).await]
    }

    pub fn signal_shutdown(&mut self) {
        self.stop.take().unwrap().send(()).unwrap();
    }

    pub async fn finished(self) -> io::Result<()> {
        soon(self.task).await.unwrap()
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    pub fn summary(&self) -> (u16, &str) {
        (self.status, &self.body)
    }

    /// Asserts the status, and that the body contains `words`.
    #[track_caller]
    pub fn assert_says(&self, status: u16, words: &str) {
        assert!(self.status == status && self.body.contains(words), "wanted {status} {words:?}: {self:?}");
    }
}
