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

/// How many allocations it takes to answer a request with a plain query and a small form.
fn allocations(route: Route) -> u64 {
    let service = RouteService::new(route);
    let once = || {
        let request = Request::post("/?page=2&all=yes&size=&utm=x").header("content-type", crate::support::FORM);
        let request = request.body(Body::from("page=2&all=yes&size=")).unwrap();
        allocation_counter::measure(|| {
            let polled =
                pin!(service.respond(request, Connection::new())).poll(&mut Context::from_waker(Waker::noop()));
            assert!(matches!(polled, Poll::Ready(response) if response.status() == 200));
        })
    };
    // The first request makes the boxes that the thread then reuses.
    once();
    once().count_total
}

#[test]
fn a_field_of_a_small_form_allocates_no_more_than_its_bytes() {
    let field = form_field_as::<u32>("page").handle(|page: u32| assert_eq!(page, 2));
    assert!(allocations(field) <= allocations(body_bytes().ignore_values().handle(|| ())));
}

#[cfg(feature = "form")]
#[test]
fn reading_a_struct_of_plain_values_allocates_nothing() {
    #[derive(serde::Deserialize)]
    struct Page {
        page: u32,
        all: bool,
        size: Option<u8>,
    }
    let check = |page: Page| assert_eq!((page.page, page.all, page.size), (2, true, None));
    let ready_made = || extract(|_| Page { page: 2, all: true, size: None });
    assert!(allocations(parameters().handle(check)) <= allocations(ready_made().handle(check)));
    let with_body = body_bytes().ignore_values() & ready_made();
    assert!(allocations(form_fields().handle(check)) <= allocations(with_body.handle(check)));
}
