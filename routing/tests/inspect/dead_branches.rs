//! On random routes: no request reaches a branch that the lint calls dead, and whatever answers is in the list.

use fastrand::Rng;
use pathrail::http::Method;
use pathrail::inspect::{Lint, Opaque, endpoints, lint};
use pathrail::prelude::*;
use std::collections::HashSet;
use std::sync::{Arc, Mutex};

fn text(rng: &mut Rng) -> &'static str {
    rng.choice(["a", "a", "b", "ab", "1", ""]).unwrap()
}

fn plain(rng: &mut Rng) -> Matcher {
    match rng.u8(..12) {
        0 => plain(rng) | plain(rng),
        1 => plain(rng) / plain(rng),
        2 => plain(rng).optional(),
        3 => whole_segment(text(rng)),
        4 => !lit(text(rng)) + plain(rng),
        5 => !!int() + plain(rng),
        _ => lit(text(rng)),
    }
}

fn path_directive(rng: &mut Rng) -> Directive {
    fn place<V: pathrail::value::Values>(matcher: Matcher<V>, rng: &mut Rng) -> Directive {
        match rng.u8(..12) {
            0..5 => path(matcher),
            5..9 => path_prefix(matcher),
            9 => raw_path_prefix(matcher),
            10 => path_prefix_test(matcher),
            _ => path_suffix(matcher),
        }
        .ignore_values()
    }
    match rng.u8(..20) {
        0..3 => place(segment(), rng),
        3 => place(int(), rng),
        4 => place(number::<u8>() + plain(rng), rng),
        5 => place(remaining(), rng),
        6 => place(segment().repeat(rng.usize(..2)..3, slash()), rng),
        7 => place(segment_with_suffix("b"), rng),
        8 => place(one_of([(text(rng), 1), (text(rng), 2)]), rng),
        9 => place(segment().filter_map(|text: &str| (text.len() > 1).then_some(())), rng),
        10 => place(segment().optional() + plain(rng), rng),
        11 => path_end_or_single_slash(),
        12..15 => path(plain(rng)),
        15 => path_prefix(plain(rng)),
        _ => place(plain(rng), rng),
    }
}

fn directive(rng: &mut Rng) -> Directive {
    match rng.u8(..30) {
        0..4 => method(rng.choice([Method::GET, Method::POST]).unwrap()),
        4 => directive(rng) | directive(rng),
        5 => directive(rng).optional(),
        6..11 => directive(rng) & directive(rng),
        11 => map_unmatched_path(|rest| rest.raw().replace('b', "a")),
        12 => extract(|cx| cx.uri().path().len()).filter(|length: usize| length.is_multiple_of(2)).ignore_values(),
        13 => map_route_result(|_| Rejections::new()),
        14 => around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| inner.await),
        15 => map_request(|head| head.method = Method::POST),
        _ => path_directive(rng),
    }
}

/// Makes routes whose handlers have names, and record them when they run.
#[derive(Default)]
struct Maker {
    count: usize,
    reached: Arc<Mutex<Vec<(String, String)>>>,
}

impl Maker {
    fn route(&mut self, rng: &mut Rng, depth: u8) -> Route {
        match rng.u8(..12) {
            _ if depth == 0 => directive(rng).to(self.leaf(rng)),
            0 => seal(self.route(rng, depth - 1)),
            1..5 => directive(rng).to(self.choice(rng, depth - 1)),
            5 if rng.bool() => ignore_trailing_slash(self.route(rng, depth - 1)),
            5 => directive(rng).to(ignore_trailing_slash(self.choice(rng, depth - 1))),
            _ => directive(rng).to(self.leaf(rng)),
        }
    }

    fn choice(&mut self, rng: &mut Rng, depth: u8) -> Route {
        concat((0..rng.usize(2..5)).map(|_| self.route(rng, depth)))
    }

    fn leaf(&mut self, rng: &mut Rng) -> Route {
        self.count += 1;
        let (name, reached) = (self.count.to_string(), Arc::clone(&self.reached));
        let record = move |cx: RequestContext<'_>| {
            reached.lock().unwrap().push((name.clone(), cx.matched_template().unwrap_or_default().to_owned()));
        };
        let leaf = match rng.u8(..4) {
            0 => extract_request_context().handle(move |cx: RequestContext<'_>| (record(cx), None::<()>).1),
            _ => extract_request_context().handle(record),
        };
        leaf.named(self.count.to_string())
    }
}

fn targets() -> Vec<String> {
    let segments = ["/a", "/b", "/ab", "/1", "/", "/%61a", "/1a", "/300"];
    let two = segments.iter().flat_map(|first| segments.map(|second| format!("{first}{second}")));
    let three = ["/a/a/a", "/a/b/", "/1/a/b", "/a/1/ab"];
    segments.into_iter().chain(three).map(str::to_owned).chain(two).collect()
}

#[test]
fn no_request_reaches_a_dead_branch_and_every_template_is_listed() {
    let (targets, mut shadowed, mut reached) = (targets(), 0, 0);
    let seeds = std::env::var("PATHRAIL_SEEDS").map_or(400, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let mut maker = Maker::default();
        let route = maker.choice(&mut Rng::with_seed(seed), 2);
        for target in &targets {
            testkit::get(target).run(&route);
            testkit::post(target).run(&route);
        }
        let visits: HashSet<_> = maker.reached.lock().unwrap().drain(..).collect();
        reached += visits.len();

        for finding in lint(&route).iter().filter(|one| one.is_error() && one.lint() != Lint::PrefixAlternative) {
            let dead = finding.endpoints()[0].name().unwrap();
            assert!(visits.iter().all(|(name, _)| name != dead), "seed {seed}: reached all the same\n{finding}");
            shadowed += usize::from(finding.lint() == Lint::Shadowed);
        }
        let listed = endpoints(&route);
        for (name, template) in &visits {
            let mut own = listed.iter().filter(|endpoint| endpoint.name() == Some(name));
            let fits = own.any(|one| one.template() == template || one.opaque().contains(&Opaque::Alternatives));
            assert!(fits, "seed {seed}: {template} of branch {name} is not listed");
        }
    }
    assert!(shadowed > 200 && reached > 500, "the routes are too tame: {shadowed} shadowed, {reached} reached");
}
