//! The JSON service on actix-web, with one worker.

use std::future::{Ready, ready};
use std::io;
use std::net::TcpListener;

use actix_web::dev::Payload;
use actix_web::http::header::{AUTHORIZATION, HeaderValue};
use actix_web::web::{self, Data, Json, Path, Query};
use actix_web::{App, Error, FromRequest, HttpRequest, HttpServer, error, rt};

use crate::json_service::{Item, Page, STORE, Store, User, resources};

impl FromRequest for User {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let user = Self::of(request.headers().get(AUTHORIZATION).map(HeaderValue::as_bytes));
        ready(user.ok_or_else(|| error::ErrorUnauthorized("a token is needed")))
    }
}

async fn list(store: Data<Store>, _: User, page: Query<Page>) -> Json<Item> {
    Json(store.list(&page))
}

async fn find(store: Data<Store>, id: Path<i64>, _: User) -> Json<Item> {
    Json(store.find(*id))
}

async fn replace(_: Data<Store>, id: Path<i64>, _: User, Json(new): Json<Item>) -> Json<Item> {
    Json(Item { id: *id, ..new })
}

pub fn serve(listener: TcpListener) -> io::Result<()> {
    // actix-web tries routes in order. With a scope for each resource, it tries one regular expression and not 40.
    let resource = |name: String| {
        (web::scope(&format!("/{name}")).service(web::resource("").get(list)))
            .service(web::resource("/{id}").get(find).put(replace))
    };
    let app = move || {
        let api = resources().map(resource).fold(web::scope("/api/v1"), |api, resource| api.service(resource));
        App::new().app_data(Data::new(STORE)).service(api)
    };
    let serving = async move || HttpServer::new(app).workers(1).tcp_nodelay(true).listen(listener)?.run().await;
    // It brings a runtime of its own, which cannot start inside another.
    let thread = std::thread::spawn(move || rt::System::new().block_on(serving()));
    thread.join().map_err(|_| io::Error::other("it panicked"))?
}
