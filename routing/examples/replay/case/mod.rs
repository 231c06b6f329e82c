//! Builds one case, and runs its inputs.

mod matchers;
mod node;
mod rejections;
mod routes;
mod scope;

use base64::prelude::{BASE64_STANDARD, Engine};
use pathrail::http::{self, header::HOST};
use pathrail::testkit::{Checked, TestRequest};
use pathrail::{Matcher, Route};
use serde::Deserialize;
use serde_json::{Value, json};

use node::{Result, Values};

/// A case's matcher or route, built once for all its inputs.
pub enum Case {
    Matcher(Matcher<(Values,)>),
    Route(Route),
}

/// A method, a target, headers, and a body in base64.
#[derive(Deserialize)]
struct Request(String, String, #[serde(default)] Vec<(String, String)>, #[serde(default)] Option<String>);

pub fn inputs(case: &Value) -> Result<&Vec<Value>> {
    case["inputs"].as_array().ok_or_else(|| "the case has no list of `inputs`".into())
}

impl Case {
    pub fn build(case: &Value) -> Result<Self> {
        match case["kind"].as_str() {
            Some("matcher") => Ok(Self::Matcher(matchers::matcher(&case["ast"])?.with_values())),
            Some("route") => Ok(Self::Route(routes::route(&case["ast"])?)),
            _ => Err(format!("the `kind` must be \"matcher\" or \"route\", not {}", case["kind"]).into()),
        }
    }

    /// The result for one input. A route's request goes through `prepare` first.
    pub fn run(&self, input: &Value, prepare: fn(TestRequest) -> TestRequest) -> Result<Value> {
        match self {
            Self::Matcher(matcher) => {
                let found = matcher.match_prefix(node::read(input)?);
                Ok(json!(found.map(|(rest, (values,))| (rest, values))))
            }
            Self::Route(route) => Ok(report(&prepare(request(node::read(input)?)?).run(route))),
        }
    }
}

fn request(Request(method, target, headers, body): Request) -> Result<TestRequest> {
    let start = http::Request::builder().method(&*method).uri(target);
    let head = headers.into_iter().fold(start, |head, (name, value)| head.header(name, value));
    let body = BASE64_STANDARD.decode(body.unwrap_or_default());
    let mut request = head.body(body.map_err(|error| format!("the body is not base64: {error}"))?)?;
    request.headers_mut().entry(HOST).or_insert(http::HeaderValue::from_static("example.com"));
    Ok(request.into())
}

fn report(checked: &Checked) -> Value {
    let outcome = match checked.failure() {
        Some(_) => json!("failed"),
        None if checked.handled() => json!("completed"),
        None if checked.rejected() => checked.rejections().iter().map(rejections::describe).collect(),
        None => json!("refused"),
    };
    let headers =
        checked.headers().iter().map(|(name, value)| (name.as_str(), String::from_utf8_lossy(value.as_ref())));
    json!([outcome, checked.status().as_u16(), headers.collect::<Vec<_>>(), String::from_utf8_lossy(checked.bytes())])
}
