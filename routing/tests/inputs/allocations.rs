use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

#[test]
fn clean_input_is_read_without_allocating() {
    let inputs = host("app.example")
        & scheme("http")
        & check_same_origin(["https://app.example"])
        & authenticate_bearer("api", |token: Secret| token.verify("t0k"))
        & authorize(true)
        & parameter_equals("x", " ")
        & parameter("q")
        & parameter_as::<u32>("page")
        & header("x-absent").optional()
        & cookie("sid")
        & extract_host();
    let service =
        RouteService::new(inputs.handle(|q: &str, page: u32, absent: Option<&str>, sid: &str, host: &str| {
            assert_eq!((q, page, absent, sid, host), ("fox", 2, None, "abc", "app.example"));
        }));
    let request = Request::get("/?x=%20&q=fox&page=2")
        .header("host", "app.example:8080")
        .header("cookie", "a=1; sid=\"abc\"")
        .header("origin", "https://app.example")
        .header("authorization", "bearer t0k");
    let request = request.body(Body::empty()).unwrap();
    let counted = allocation_counter::measure(|| {
        let polled = pin!(service.respond(request, Connection::new())).poll(&mut Context::from_waker(Waker::noop()));
        assert!(matches!(polled, Poll::Ready(response) if response.status() == 200));
    });
    assert_eq!(counted.count_total, 0);
}
