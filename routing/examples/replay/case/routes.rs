//! Route nodes, and the handlers among their arguments.

use std::future::poll_fn;
use std::mem::replace;
use std::task::Poll;
use std::{error, fmt};

use pathrail::http::{HeaderName, HeaderValue, StatusCode};
use pathrail::prelude::*;
use pathrail::{Error, Failure, value};
use serde_json::{Value, json};

use super::matchers::{Built, matcher};
use super::node::{Result, Values, read, split, status, text, unknown};
use super::rejections::{of_kind, rejection};
use super::scope::{Scope, stowed, with_stowed};

/// The error of a `fail` node.
#[derive(Clone, Debug)]
struct Code(Value);

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "failure {}", self.0)
    }
}

impl error::Error for Code {}

pub fn route<S: Scope>(node: &Value) -> Result<Route<S>> {
    Ok(match split(node)? {
        ("complete", [id]) => S::stow(report(id, StatusCode::OK)),
        ("complete", [id, code]) => S::stow(report(id, status(code)?)),
        ("complete_with_body", [id]) => {
            let body = body_bytes().map(|body: &pathrail::bytes::Bytes| vec![json!(String::from_utf8_lossy(body))]);
            S::extend(body, S::Inner::stow(report(id, StatusCode::OK)))
        }
        ("reject", rejections) => reject(rejections.iter().map(rejection).collect::<Result<Rejections>>()?),
        ("fail", [code]) => fail(Code(code.clone())),
        ("redirect", [code, location]) => redirect(text(location)?, redirection(code)?),
        ("concat", branches) => concat(branches.iter().map(route).collect::<Result<Vec<_>>>()?),
        ("seal", [Value::Null, inner]) => seal(route(inner)?),
        ("seal", [given, inner]) => S::stow(seal_with(handler(given)?, ExceptionHandler::new(), route(inner)?)),
        ("handle_rejections", [given, inner]) => S::stow(handle_rejections(handler(given)?).to(route(inner)?)),
        ("handle_exceptions", [code, recovery, inner]) => {
            S::stow(handle_exceptions(exception_handler(code.clone(), route(recovery)?)).to(route(inner)?))
        }
        ("ignore_trailing_slash", [inner]) => ignore_trailing_slash(route(inner)?),
        (name, [arguments @ .., inner]) => match directive(name, arguments)? {
            Some(Step::Bare(directive)) => directive.to::<S>(route(inner)?),
            Some(Step::Valued(directive)) => S::extend(directive, route(inner)?),
            None => return unknown("route", node),
        },
        _ => return unknown("route", node),
    })
}

fn report(id: &Value, status: StatusCode) -> Route {
    let id = id.clone();
    extract_request_context()
        .handle(move |cx: RequestContext<'_>| (status, json!([id, stowed(cx), cx.unmatched_path().raw()]).to_string()))
}

enum Step {
    Bare(Directive),
    Valued(Directive<(Values,)>),
}

fn directive(name: &str, arguments: &[Value]) -> Result<Option<Step>> {
    use Step::{Bare, Valued};
    let string = |directive: Directive<(Text,)>| directive.map(|text: &str| vec![json!(text)]);
    let number = |directive: Directive<(i32,)>| directive.map(|number: i32| vec![json!(number)]);
    let optional = |directive: Directive<(Values,)>| directive.optional().map(|all: Option<Values>| vec![json!(all)]);
    Ok(Some(match (name, arguments) {
        ("path_end", []) => Bare(path_end()),
        ("path_end_or_single_slash", []) => Bare(path_end_or_single_slash()),
        ("path_single_slash", []) => Bare(path_single_slash()),
        ("redirect_to_trailing_slash_if_missing", [code]) => {
            Bare(redirect_to_trailing_slash_if_missing(redirection(code)?))
        }
        ("redirect_to_no_trailing_slash_if_present", [code]) => {
            Bare(redirect_to_no_trailing_slash_if_present(redirection(code)?))
        }
        ("extract_matched_path", []) => {
            Valued(extract_matched_path().map(|path: UriPath<'_>| vec![json!({ "raw": path.raw() })]))
        }
        ("async", []) => Bare(extract_request_context().require(async |_: RequestContext<'_>| yield_once().await)),
        ("method", [name]) => Bare(method(text(name)?.parse()?)),
        ("host", [name]) => Bare(host(text(name)?)),
        ("header", [name]) => Valued(string(header(header_name(name)?))),
        ("optional_header", [name]) => Valued(optional(string(header(header_name(name)?)))),
        ("cookie", [name]) => Valued(string(cookie(text(name)?))),
        ("parameter", [name, kind]) => Valued(match read(kind)? {
            "string" => string(parameter(text(name)?)),
            "int" => number(parameter_as(text(name)?)),
            "optional_string" => optional(string(parameter(text(name)?))),
            "optional_int" => optional(number(parameter_as(text(name)?))),
            _ => return Ok(None),
        }),
        ("validate", &[Value::Bool(valid), ref message]) => Bare(validate(valid, text(message)?)),
        ("authorize", &[Value::Bool(allowed)]) => Bare(authorize(allowed)),
        ("authenticate_basic", [realm, password]) => {
            let password = text(password)?;
            let check = move |user: &str, given: Secret<'_>| given.verify(&password).then(|| vec![json!(user)]);
            Valued(authenticate_basic(text(realm)?, check))
        }
        ("decode_request_with", [coding]) if coding == "gzip" => Bare(decode_request_with(Coding::Gzip)),
        ("respond_with_header", [name, value]) => {
            Bare(respond_with_header(header_name(name)?, text(value)?.parse::<HeaderValue>()?))
        }
        ("cancel_rejections", [kind]) => {
            let kind = text(kind)?;
            Bare(cancel_rejections(move |rejection: &Rejection| of_kind(&kind, rejection).is_some()))
        }
        (_, [argument]) if name.contains("path") => {
            return Ok(match matcher(argument)? {
                Built::Bare(matcher) => path_directive(name, matcher).map(Bare),
                Built::Valued(matcher) => path_directive(name, matcher).map(Valued),
            });
        }
        _ => return Ok(None),
    }))
}

fn path_directive<V: value::Values>(name: &str, matcher: Matcher<V>) -> Option<Directive<V>> {
    Some(match name {
        "path" => path(matcher),
        "path_prefix" => path_prefix(matcher),
        "raw_path_prefix" => raw_path_prefix(matcher),
        "path_prefix_test" => path_prefix_test(matcher),
        "raw_path_prefix_test" => raw_path_prefix_test(matcher),
        "path_suffix" => path_suffix(matcher),
        "path_suffix_test" => path_suffix_test(matcher),
        _ => return None,
    })
}

/// The name as it is spelt, because a rejection repeats it.
fn header_name(name: &Value) -> Result<String> {
    text(name)?.parse::<HeaderName>().map_err(|_| format!("{name} is not a header's name"))?;
    text(name)
}

fn redirection(code: &Value) -> Result<StatusCode> {
    Some(status(code)?).filter(StatusCode::is_redirection).ok_or_else(|| format!("{code} is not a 3xx status").into())
}

async fn yield_once() -> std::result::Result<(), Error> {
    let mut yielded = false;
    let once = poll_fn(|task| {
        if replace(&mut yielded, true) {
            return Poll::Ready(Ok(()));
        }
        task.waker().wake_by_ref();
        Poll::Pending
    });
    once.await
}

fn handler(node: &Value) -> Result<RejectionHandler> {
    match split(node)? {
        ("default", []) => Ok(RejectionHandler::standard()),
        ("handler", clauses) => clauses.iter().try_fold(RejectionHandler::new(), add_clause),
        ("map_rejection_response", [inner]) => Ok(handler(inner)?.map_rejection_response(|response| {
            response.map(|body| {
                let text = String::from_utf8_lossy(body.as_bytes().unwrap_or_default());
                json!({ "rejection": text }).to_string().into()
            })
        })),
        _ => unknown("rejection handler", node),
    }
}

fn add_clause(handler: RejectionHandler, node: &Value) -> Result<RejectionHandler> {
    Ok(match split(node)? {
        ("handle", [kind, inner]) => {
            let (kind, inner) = (text(kind)?, route(inner)?);
            handler.handle(move |one: &Rejection| of_kind(&kind, one).map(|one| with_stowed(vec![one], &inner)))
        }
        ("handle_all", [kind, inner]) => {
            let (kind, inner) = (text(kind)?, route(inner)?);
            handler.handle_all(move |all: &[&Rejection]| {
                let all: Values = all.iter().filter_map(|one| of_kind(&kind, one)).collect();
                (!all.is_empty()).then(|| with_stowed(vec![all.into()], &inner))
            })
        }
        ("not_found", [inner]) => handler.handle_not_found(route(inner)?),
        _ => return unknown("clause", node),
    })
}

/// Takes the failures with this code, or all of them if it is `null`.
fn exception_handler(code: Value, recovery: Route) -> ExceptionHandler {
    ExceptionHandler::new().handle_any(move |failure: &Failure| {
        let takes = code.is_null() || failure.downcast_ref().is_some_and(|Code(failed)| *failed == code);
        takes.then(|| recovery.clone())
    })
}
