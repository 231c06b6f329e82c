//! Lookups: from method and path to a row, reading every raw capture.
//!
//! Every contender has one router for each method, chosen by the same code.

mod floor;
mod routers;

use std::hint::black_box;

use http::Method;

use crate::cli::{Result, catching};
use crate::race::{Cost, Workload};
use crate::samples::{Sample, hits};
use crate::table::{Row, Table};

/// The contenders, pathrail first. `floor` only finds the slashes and hashes the path.
pub const CONTENDERS: [&str; 5] = ["pathrail", "matchit", "wayfind", "xitca-router", "floor"];

/// Builds a contender for the routes of `table`, and checks its answer for each sample of `asked`.
/// The workload looks those samples up.
pub fn workload(contender: &str, table: &Table, asked: &Table) -> Result<Box<dyn Workload>> {
    catching(|| match contender {
        "pathrail" => checked::<routers::Pathrail>(table, asked),
        "matchit" => checked::<matchit::Router<usize>>(table, asked),
        "wayfind" => checked::<wayfind::Router<usize>>(table, asked),
        "xitca-router" => checked::<xitca_router::Router<usize>>(table, asked),
        "floor" => Ok(Lookups::<floor::Floor>::boxed(ByMethod::build(table)?, asked)),
        _ => Err(format!("no contender `{contender}` among {CONTENDERS:?}")),
    })
}

/// What it takes pathrail to build its path tables from the templates.
pub fn build_cost(table: &Table) -> Result<Cost> {
    Cost::of(|| ByMethod::<routers::Pathrail>::build(table))
}

/// A router from paths to lines of the table.
trait PathRouter: Sized + 'static {
    fn build(rows: &[&Row]) -> Result<Self>;

    /// Gives the matching row's line, after passing each raw capture to `read`.
    fn lookup(&self, path: &str, read: impl FnMut(&str)) -> Option<usize>;
}

/// Routers for the standard methods, followed by one for each extension method.
struct ByMethod<R> {
    extensions: Vec<Method>,
    routers: Vec<R>,
}

const STANDARD_METHODS: usize = 9;

#[inline(always)]
fn slot(method: &Method, extensions: &[Method]) -> Option<usize> {
    Some(match *method {
        Method::OPTIONS => 0,
        Method::GET => 1,
        Method::POST => 2,
        Method::PUT => 3,
        Method::DELETE => 4,
        Method::HEAD => 5,
        Method::TRACE => 6,
        Method::CONNECT => 7,
        Method::PATCH => 8,
        _ => STANDARD_METHODS + extensions.iter().position(|known| known == method)?,
    })
}

impl<R: PathRouter> ByMethod<R> {
    fn build(table: &Table) -> Result<Self> {
        let mut extensions = Vec::new();
        let mut groups = vec![Vec::new(); STANDARD_METHODS];
        for row in table.rows() {
            if let Some(slot) = slot(&row.method, &extensions) {
                groups[slot].push(row);
            } else {
                extensions.push(row.method.clone());
                groups.push(vec![row]);
            }
        }
        let routers = groups.iter().map(|rows| R::build(rows)).collect::<Result<_>>()?;
        Ok(Self { extensions, routers })
    }

    #[inline(always)]
    fn lookup(&self, method: &Method, path: &str, read: impl FnMut(&str)) -> Option<usize> {
        self.routers[slot(method, &self.extensions)?].lookup(path, read)
    }
}

fn checked<R: PathRouter>(table: &Table, asked: &Table) -> Result<Box<dyn Workload>> {
    let routers = ByMethod::<R>::build(table)?;
    for row in asked.rows() {
        let mut captures = Vec::new();
        let line = routers.lookup(&row.method, &row.sample, |raw| captures.push(raw.to_owned()));
        let expected: Vec<String> = row.captures().map(str::to_owned).collect();
        row.verify(line.map(|line| (line, captures)), &expected)?;
    }
    Ok(Lookups::boxed(routers, asked))
}

struct Lookups<R> {
    routers: ByMethod<R>,
    samples: Vec<Sample>,
}

impl<R: PathRouter> Lookups<R> {
    fn boxed(routers: ByMethod<R>, asked: &Table) -> Box<dyn Workload> {
        let samples = hits(asked);
        Box::new(Self { routers, samples })
    }

    /// Never inlined, so that a profiler can tell the timed work by this name.
    #[inline(never)]
    fn timed_loop(&self, order: &[usize]) {
        for &at in order {
            let Sample { method, path } = &self.samples[at];
            black_box(self.routers.lookup(method, path, |raw| {
                black_box(raw);
            }));
        }
    }
}

impl<R: PathRouter> Workload for Lookups<R> {
    fn samples(&self) -> usize {
        self.samples.len()
    }

    fn run(&mut self, order: &[usize]) -> Cost {
        let mut cost = Cost::default();
        cost.measure(|| self.timed_loop(order));
        cost
    }
}
