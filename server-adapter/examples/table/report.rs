//! The flags that inspect a table's route instead of serving it.

use pathrail::http::{Method, Request, Uri};
use pathrail::inspect::{self, OpenApi};
use pathrail::testkit::TestRequest;
use pathrail::{Body, Route};

pub const USAGE: &str = "usage: table TABLE.tsv (ADDRESS:PORT | --list | --lint | --openapi | --explain METHOD TARGET)";

/// What to print, and whether to exit with success.
#[derive(Debug)]
pub struct Report {
    pub text: String,
    pub success: bool,
}

/// The report that `flags` ask for. `title` names the table in an OpenAPI document.
pub fn report(route: &Route, title: &str, flags: &[&str]) -> Result<Report, String> {
    let (text, success) = match flags {
        ["--list"] => (list(route), true),
        ["--lint"] => {
            let findings = inspect::lint(route);
            (findings.to_string(), !findings.has_errors())
        }
        ["--openapi"] => (format!("{:#}", OpenApi::new(title, "1").document(route)), true),
        ["--explain", method, target] => (request(method, target)?.explain(route).to_string(), true),
        _ => return Err(USAGE.to_owned()),
    };
    Ok(Report { text, success })
}

fn list(route: &Route) -> String {
    let line = |one: &inspect::Endpoint| format!("{}\t{}", one.method().map_or("*", Method::as_str), one.template());
    inspect::endpoints(route).iter().map(line).collect::<Vec<_>>().join("\n")
}

fn request(method: &str, target: &str) -> Result<TestRequest, String> {
    let uri: Uri = target.parse().map_err(|error| format!("{target:?} is not a request target: {error}"))?;
    if uri.path().is_empty() {
        return Err(format!("the target {target:?} does not start with `/`"));
    }
    let mut request = Request::new(Body::empty());
    (*request.method_mut(), *request.uri_mut()) = (super::table::parse_method(method)?, uri);
    Ok(request.into())
}
