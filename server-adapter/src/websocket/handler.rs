//! Calls a user's function with copies of the values in scope, and a socket.

use pathrail::__private::{Detach, Signature, Start, Supplies};
use pathrail::Error;
use pathrail::value::{Join, Values};

use super::conversation::Talk;
use super::socket::WebSocket;

/// Cannot be named outside this crate, so neither can the traits here be implemented there.
#[derive(Debug)]
pub struct Seal;

/// What a WebSocket's handler may return: `()`, or a `Result` of it. This trait is sealed.
///
/// An error converts into [`pathrail::Error`]. It is logged, and the peer gets the code 1011 and no details.
///
/// ```
/// use pathrail_hyper::websocket::*;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let (request, client) = test_client("/");
/// request.run(&handle_web_socket_messages(async |_: WebSocket| Err("the database is down")));
/// assert_eq!(client.closed().await.code(), 1011);
/// # }
/// ```
#[diagnostic::on_unimplemented(
    message = "a WebSocket's handler cannot return `{Self}`",
    note = "return `()`, or a `Result<(), E>` whose error converts into `pathrail::Error`"
)]
pub trait WebSocketOutcome {
    #[doc(hidden)]
    const SEAL: Seal;
    #[doc(hidden)]
    fn into_result(self) -> Result<(), Error>;
}

impl WebSocketOutcome for () {
    const SEAL: Seal = Seal;

    fn into_result(self) -> Result<(), Error> {
        Ok(())
    }
}

impl<E: Into<Error>> WebSocketOutcome for Result<(), E> {
    const SEAL: Seal = Seal;

    fn into_result(self) -> Result<(), Error> {
        self.map_err(Into::into)
    }
}

/// An async function that takes the values `V`, then a [`WebSocket`], and returns a [`WebSocketOutcome`].
///
/// It outlives the request, so it gets copies. Annotate each argument of a closure, which is cloned for each socket.
/// This trait is sealed, and the compiler infers `Marker`.
///
/// | Value | The handler may take it as |
/// |---|---|
/// | any owned `T` | `T`, `&T` |
/// | `Text` | `String`, `&str` |
/// | `state(T)` and any other `Borrowed<T>`, where `T` is `Clone` | `T`, `&T`; for an `Arc<U>`, also `&U` |
/// | a rest of the path; a template's captures | `UriPathBuf`; `Vec<String>` |
/// | an optional or repeated value | an `Option` or `Vec` of the owned form |
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::websocket::*;
/// use std::sync::Arc;
///
/// struct Shop {
///     name: String,
/// }
///
/// async fn welcome(shop: &Shop, till: i32, user: Option<String>, socket: WebSocket) -> Result<(), Closed> {
///     socket.send(format!("{user:?} at till {till} of {}", shop.name)).await
/// }
///
/// let shop = state(Arc::new(Shop { name: "Acme".into() }));
/// let route: Route = (shop & path(int()) & parameter("user").optional()).to(handle_web_socket_messages(welcome));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a WebSocket's handler",
    label = "this must be an async function of the extracted values and then a `WebSocket`"
)]
pub trait WebSocketHandler<V: Values, Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    const SEAL: Seal;
    #[doc(hidden)]
    fn talk<'r>(&self, values: V::At<'r>, socket: WebSocket) -> Talk;
}

impl<F: Send + Sync + 'static, V: Talked<F, Marker>, Marker> WebSocketHandler<V, Marker> for F {
    const SEAL: Seal = Seal;

    fn talk<'r>(&self, values: V::At<'r>, socket: WebSocket) -> Talk {
        V::talk(self, values, socket)
    }
}

/// Values for which `F` is a handler. They are `Self`, so that the compiler checks the call only once it knows them.
pub trait Talked<F, Args>: Values {
    fn talk<'r>(handler: &F, values: Self::At<'r>, socket: WebSocket) -> Talk;
}

impl<F, V, All, Owned, Args> Talked<F, Args> for V
where
    V: Join<(WebSocket,), Output = All>,
    All: Detach<Owned = Owned>,
    Owned: Supplies<Args>,
    F: Signature<Args> + Clone + Send + 'static,
    F: for<'call> Start<Owned::Lent<'call>, Output: WebSocketOutcome>,
    Args: 'static,
{
    fn talk<'r>(handler: &F, values: V::At<'r>, socket: WebSocket) -> Talk {
        let (handler, mut held) = (handler.clone(), Owned::hold(All::detach(V::join(values, (socket,)))));
        Box::pin(async move {
            let talking = match Owned::lend(&mut held) {
                Some(args) => handler.start(args),
                None => unreachable!("values are lent once"),
            };
            talking.await.into_result()
        })
    }
}
