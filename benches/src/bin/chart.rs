//! Draws the output of `shapes` and `compare` as one SVG chart.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin shapes > results.txt
//! cargo run --release -p pathrail-benches --bin compare -- data/route-tables/github.tsv >> results.txt
//! cargo run --release -p pathrail-benches --bin chart < results.txt > docs/performance.svg
//! ```
//!
//! Each JSON line of the input becomes a section, the services first; other lines are skipped. Every
//! panel has its own scale, from zero. The chart paints its own background and follows the reader's
//! colour scheme.

use std::process::ExitCode;

use pathrail_benches::cli::{self, Result};
use serde_json::Value;

/// The shapes that are drawn, in order: each one's name and heading.
const SHAPES: [(&str, &str); 6] = [
    ("json-get", "JSON GET: token, query, JSON reply"),
    ("json-put", "JSON PUT: token, JSON body and reply"),
    ("typed", "Typed routes"),
    ("module-limits", "Limits around each module"),
    ("form-struct", "Form POST"),
    ("404", "Unknown path (404)"),
];

/// The measures of a table that are drawn: each one's key and heading.
const MEASURES: [(&str, &str); 2] = [("request_ns", "Whole request"), ("lookup_ns", "Lookup")];

const COLUMNS: usize = 2;
const MARGIN: usize = 24;
const COLUMN: usize = 410;
const LINE: usize = 24;
const NAME_WIDTH: usize = 88;
const LONGEST_BAR: f64 = 185.0;

const STYLE: &str = "\
text { font: 13px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
.title { font-size: 17px; font-weight: 600 } .table { font-size: 15px; font-weight: 600 }
.strong { font-weight: 600 } .quiet { fill: #59636e }
.card { fill: #ffffff; stroke: #d1d9e0 } .rule { stroke: #d1d9e0 }
.ours { fill: #0969da } .peer { fill: #a3adb8 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc } .quiet { fill: #9198a1 }
  .card { fill: #0d1117; stroke: #3d444d } .rule { stroke: #3d444d }
  .ours { fill: #4493f8 } .peer { fill: #656c76 }
}";

/// One run of `shapes` or `compare`.
struct Section {
    of_table: bool,
    heading: String,
    panels: Vec<Panel>,
}

/// The contenders in one measure and their times, fastest first.
struct Panel {
    heading: &'static str,
    bars: Vec<(String, f64)>,
}

fn main() -> ExitCode {
    cli::run("chart < OUTPUT-OF-SHAPES-AND-COMPARE > CHART.svg", |args| {
        args.finish()?;
        let input =
            std::io::read_to_string(std::io::stdin()).map_err(|error| format!("cannot read the input: {error}"))?;
        let mut sections = ((1..).zip(input.lines()))
            .filter(|(_, text)| text.starts_with('{'))
            .map(|(line, text)| section(text).map_err(|error| format!("line {line}: {error}")))
            .collect::<Result<Vec<_>>>()?;
        sections.retain(|section| !section.panels.is_empty());
        if sections.is_empty() {
            return Err("the input has no JSON line from `shapes` or `compare` with a figure to draw".to_owned());
        }
        sections.sort_by_key(|section| section.of_table);
        print!("{}", draw(&sections));
        Ok(())
    })
}

fn section(json: &str) -> Result<Section> {
    let report: Value = serde_json::from_str(json).map_err(|error| error.to_string())?;
    if let Some(shapes) = report["shapes"].as_array() {
        let panel = |&(name, heading)| Panel::new(heading, &shapes.iter().find(|shape| shape["name"] == name)?["ns"]);
        let heading = "A service of 40 resources: whole requests, body read".to_owned();
        return Ok(Section { of_table: false, heading, panels: SHAPES.iter().filter_map(panel).collect() });
    }
    let (Some(table), Some(rows)) = (report["table"].as_str(), report["rows"].as_u64()) else {
        return Err("neither from `shapes` nor from `compare`: `shapes`, `table` or `rows` is missing".to_owned());
    };
    let panels = MEASURES.iter().filter_map(|&(key, heading)| Panel::new(heading, &report[key])).collect();
    Ok(Section { of_table: true, heading: format!("{table}, {} routes", thousands(rows)), panels })
}

impl Panel {
    fn new(heading: &'static str, times: &Value) -> Option<Self> {
        let mut bars: Vec<(String, f64)> = (times.as_object()?.iter())
            .filter(|(name, _)| *name != "floor")
            .filter_map(|(name, ns)| Some((name.clone(), ns.as_f64().filter(|ns| *ns > 0.0)?)))
            .collect();
        bars.sort_by(|(_, left), (_, right)| left.total_cmp(right));
        (!bars.is_empty()).then_some(Self { heading, bars })
    }
}

fn draw(sections: &[Section]) -> String {
    let left_of = |column: usize| MARGIN + column * COLUMN;
    let title = "Median time per operation; shorter is better";
    let mut body = text(MARGIN, 36, "title", title);
    let mut y = 36;
    for section in sections {
        y += 34;
        body += &text(MARGIN, y, "table", &section.heading);
        body += &format!("<path class=\"rule\" d=\"M{MARGIN} {}H{}\"/>\n", y + 9, left_of(COLUMNS) - MARGIN);
        y += 8;
        for row in section.panels.chunks(COLUMNS) {
            y += LINE + 4;
            for (at, Panel { heading, bars }) in row.iter().enumerate() {
                body += &text(left_of(at), y, "strong quiet", heading);
                body += &panel(left_of(at), y + LINE, bars);
            }
            y += row.iter().map(|panel| panel.bars.len()).max().unwrap_or(0) * LINE + 6;
        }
    }
    let (width, height) = (left_of(COLUMNS), y + MARGIN - 6);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n<title>{title}</title>\n<style>\n{STYLE}\n</style>\n\
         <rect class=\"card\" x=\"0.5\" y=\"0.5\" width=\"{}\" height=\"{}\" rx=\"8\"/>\n{body}</svg>\n",
        width - 1,
        height - 1,
    )
}

fn panel(left: usize, first_baseline: usize, bars: &[(String, f64)]) -> String {
    let longest = bars.iter().map(|(_, ns)| *ns).fold(0.0, f64::max);
    let ours = bars.iter().find(|(name, _)| name == "pathrail");
    let mut svg = String::new();
    for ((name, ns), y) in bars.iter().zip((first_baseline..).step_by(LINE)) {
        let time = format!("{} ns", thousands(ns.round() as u64));
        let (fill, font, label) = match ours {
            _ if name == "pathrail" => ("ours", "strong", time),
            Some((_, ours)) => ("peer", "", format!("{time} ({:.1}×)", ns / ours)),
            None => ("peer", "", time),
        };
        let (x, top, width) = (left + NAME_WIDTH, y - 13, ns / longest * LONGEST_BAR);
        svg += &text(left, y, font, name);
        svg += &format!("<rect class=\"{fill}\" x=\"{x}\" y=\"{top}\" width=\"{width:.1}\" height=\"17\" rx=\"2\"/>\n");
        svg += &text(x + width as usize + 7, y, font, &label);
    }
    svg
}

fn text(x: usize, y: usize, class: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{content}</text>\n")
}

fn thousands(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}
