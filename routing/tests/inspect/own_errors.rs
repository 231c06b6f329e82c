//! An application's own errors, as responses and in the document.

use crate::log::logged;
use pathrail::openapi::{Json, OpenApi};
use pathrail::prelude::*;
use pathrail::reply::{NoContent, Problem, Responses};
use serde_json::{Value, json};

#[derive(Debug, thiserror::Error)]
enum ApiError {
    #[error("not yours")]
    Forbidden,
    #[error("the disk failed")]
    Disk(#[from] std::io::Error),
}

impl Reply for ApiError {
    fn into_response(self) -> Response {
        let status =
            if matches!(self, Self::Forbidden) { StatusCode::FORBIDDEN } else { StatusCode::INSUFFICIENT_STORAGE };
        (status, Json([self.to_string()])).into_response()
    }

    fn possible_responses() -> Responses {
        Responses::of::<Json<Vec<String>>>().with_statuses([StatusCode::FORBIDDEN, StatusCode::INSUFFICIENT_STORAGE])
    }
}

fn forbidden() -> Result<NoContent, ApiError> {
    Err(ApiError::Forbidden)
}

fn failing() -> Route {
    concat([
        (path("plain") & get()).handle(forbidden),
        (path("async") & get()).handle(async || Some(forbidden())),
        (path("wrapped") & get()).handle(|| -> Result<NoContent, Error> { Ok(forbidden()?) }),
        (path("directive") & get() & pass().try_map(forbidden)).complete("unreached"),
        (path("user") & get() & authenticate_bearer("api", |_: Secret| forbidden().map(|_| true)))
            .complete("unreached"),
        (path("checked") & get() & authenticate_bearer("api", |_: Secret| true)).complete("fine"),
        (path("other") & get()).handle(|| Err::<NoContent, _>(std::io::Error::other("a secret"))),
        (path("never") & get()).complete("fine"),
    ])
}

fn statuses<'d>(document: &'d Value, path: &str) -> Vec<&'d str> {
    document["paths"][path]["get"]["responses"].as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn an_error_becomes_its_reply_wherever_it_arises() {
    let route = failing().reply_to::<ApiError>();
    let document = OpenApi::new("Test", "1").build(&route).unwrap();
    for path in ["/plain", "/async", "/wrapped", "/directive", "/user"] {
        let (checked, lines) = logged(|| testkit::get(path).header("authorization", "Bearer t").run(&route));
        assert_eq!((checked.status().as_u16(), checked.json::<Value>()), (403, json!(["not yours"])), "{path}");
        assert_eq!(lines, [""; 0]);
        assert!(statuses(&document, path).contains(&"403"), "{path}");
    }
    assert_eq!(testkit::get("/other").run(&route).status(), 500);
    assert_eq!(statuses(&document, "/plain"), ["204", "403", "507", "5XX"]);
    assert_eq!(statuses(&document, "/directive"), ["200", "403", "507", "5XX"]);
    assert_eq!(statuses(&document, "/user"), ["200", "401", "403", "507", "5XX"]);
    assert_eq!(statuses(&document, "/checked"), ["200", "401", "5XX"]);
    assert_eq!(statuses(&document, "/other"), ["204", "500", "5XX"]);
    assert_eq!(statuses(&document, "/never"), ["200", "5XX"]);
}

#[test]
fn without_the_line_the_log_and_the_document_name_the_cure() {
    for route in [failing(), seal(failing()).reply_to::<ApiError>()] {
        let (checked, lines) = logged(|| testkit::get("/plain").run(&route));
        assert_eq!(checked.status(), 500);
        assert!(lines[0].contains("not yours") && lines[0].contains(".reply_to::<"), "{lines:?}");

        let report = OpenApi::new("Test", "1").build(&route).unwrap_err().to_string();
        assert!(report.contains("GET /plain: nothing handles its error `ApiError`"), "{report}");
        assert!(report.contains(".reply_to::<ApiError>()") && report.contains(file!()), "{report}");
        assert!(report.contains("GET /directive: nothing") && report.contains("GET /user: nothing"), "{report}");
        assert!(!report.contains("/other"), "{report}");
    }
}

#[test]
fn a_reply_that_is_a_status_error_gets_the_format_in_either_order() {
    #[derive(Debug, thiserror::Error)]
    #[error("taken")]
    struct Taken;

    impl Reply for Taken {
        fn into_response(self) -> Response {
            StatusError::new(StatusCode::CONFLICT, self.to_string()).into_response()
        }

        fn possible_responses() -> Responses {
            Responses::refusal(StatusCode::CONFLICT)
        }
    }

    let inner = || -> Route { (path("a") & get()).handle(|| Err::<NoContent, _>(Taken)) };
    let (first, second) = (inner().reply_to::<Taken>(), inner().format_errors(Problem::new));
    for route in [first.format_errors(Problem::new), second.reply_to::<Taken>()] {
        assert_eq!(testkit::get("/a").run(&route).json::<Value>()["detail"], "taken");
        let document = OpenApi::new("Test", "1").build(&route).unwrap();
        let content = document["paths"]["/a"]["get"]["responses"]["409"]["content"].as_object().unwrap();
        assert_eq!(Vec::from_iter(content.keys()), ["application/problem+json"]);
    }
}

#[test]
fn a_clause_of_an_exception_handler_counts_too() {
    let handler = ExceptionHandler::new().handle(|_: &ApiError| pathrail::reply::WithStatus::<409>(()));
    let document = OpenApi::new("Test", "1").build(&handle_exceptions(handler).to::<()>(failing())).unwrap();
    assert_eq!(statuses(&document, "/plain"), ["204", "409", "5XX"]);
}
