//! The generated programs: the same routes and handlers, as each library's users write them.

use pathrail_benches::table::{Row, Segment, Table};

#[derive(Clone, Copy)]
pub enum Library {
    Pathrail,
    Axum,
}

impl Library {
    pub fn manifest(self, name: &str) -> String {
        let local = |name: &str, folder: &str| {
            let path = format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR"));
            format!("{name} = {{ path = {} }}", serde_json::Value::from(path))
        };
        let library = match self {
            Self::Pathrail => local("pathrail", "routing") + "\n" + &local("pathrail-hyper", "server-adapter"),
            Self::Axum => r#"axum = "0.8""#.to_owned(),
        };
        format!(
            r#"[package]
name = "{name}"
edition = "2024"

[workspace]

[dependencies]
{library}
tokio = {{ version = "1", features = ["macros", "net", "rt-multi-thread"] }}
"#
        )
    }

    /// The program builds its routes, and serves them if it is given an address. `edit` appears in
    /// the reply of the middle route alone.
    pub fn source(self, table: &Table, edit: usize) -> String {
        let middle = table.rows().len() / 2;
        let route = |(at, row): (usize, &Row)| {
            let names: Vec<String> = (0..row.captures().count()).map(|n| format!("c{n}")).collect();
            let shown: String = names.iter().map(|name| format!(" {{{name}}}")).collect();
            let version = if at == middle { edit } else { 0 };
            let reply = format!("format!(\"route {at} version {version}{shown}\")");
            match self {
                Self::Pathrail => pathrail_route(row, &names, &reply),
                Self::Axum => axum_route(row, &names, &reply),
            }
        };
        let routes: String = table.rows().iter().enumerate().map(route).collect();
        let (app, serve) = match self {
            Self::Pathrail => (
                format!("use pathrail::prelude::*;\n\nfn app() -> Route {{\n    concat([\n{routes}    ])\n}}"),
                "pathrail_hyper::serve",
            ),
            Self::Axum => (
                format!(
                    "use axum::{{Router, extract::Path, routing::*}};\n\n\
                     fn app() -> Router {{\n    Router::new()\n{routes}}}"
                ),
                "axum::serve",
            ),
        };
        format!(
            "{app}

#[tokio::main]
async fn main() -> std::io::Result<()> {{
    let app = app();
    if let Some(address) = std::env::args().nth(1) {{
        {serve}(tokio::net::TcpListener::bind(address).await?, app).await?;
    }}
    Ok(())
}}
"
        )
    }
}

fn pathrail_route(row: &Row, names: &[String], reply: &str) -> String {
    let matcher = |(at, segment): (usize, &Segment)| match segment {
        Segment::Literal(text) if at == 0 => format!("lit({text:?})"),
        Segment::Literal(text) => format!("{text:?}"),
        Segment::Capture => "segment()".to_owned(),
    };
    let matchers: Vec<String> = row.segments.iter().enumerate().map(matcher).collect();
    let arguments: Vec<String> = names.iter().map(|name| format!("{name}: &str")).collect();
    format!(
        "        (path({}) & {}()).handle(async |{}| {reply}),\n",
        matchers.join(" / "),
        row.method.as_str().to_lowercase(),
        arguments.join(", "),
    )
}

fn axum_route(row: &Row, names: &[String], reply: &str) -> String {
    let argument = match names {
        [] => String::new(),
        [name] => format!("Path({name}): Path<String>"),
        _ => format!("Path(({})): Path<({})>", names.join(", "), vec!["String"; names.len()].join(", ")),
    };
    format!(
        "        .route({:?}, {}(async |{argument}| {reply}))\n",
        row.template_with('{', '}'),
        row.method.as_str().to_lowercase(),
    )
}
