//! On random routes: no request reaches a branch that the lint calls dead, and whatever answers is in the list.

use crate::property::{Source, for_all};
use pathrail::http::Method;
use pathrail::inspect::{Lint, Opaque, endpoints, lint};
use pathrail::prelude::*;
use std::collections::HashSet;
use std::sync::{Arc, Mutex};

fn text(source: &mut Source) -> &'static str {
    source.pick(&["a", "a", "b", "ab", "1", ""])
}

fn plain(source: &mut Source) -> Matcher {
    match source.below(12) {
        1 => plain(source) / plain(source),
        2 => plain(source).optional(),
        3 => whole_segment(text(source)),
        4 => !lit(text(source)) + plain(source),
        5 => !!int() + plain(source),
        6 => plain(source) | plain(source),
        _ => lit(text(source)),
    }
}

fn path_directive(source: &mut Source) -> Directive {
    fn place<V: pathrail::value::Values>(matcher: Matcher<V>, source: &mut Source) -> Directive {
        match source.below(12) {
            0..5 => path(matcher),
            5..9 => path_prefix(matcher),
            9 => raw_path_prefix(matcher),
            10 => path_prefix_test(matcher),
            _ => path_suffix(matcher),
        }
        .ignore_values()
    }
    match source.below(20) {
        0..3 => place(segment(), source),
        3 => place(int(), source),
        4 => place(number::<u8>() + plain(source), source),
        5 => place(remaining(), source),
        6 => place(segment().repeat(source.below(2)..3, slash()), source),
        7 => place(segment_with_suffix("b"), source),
        8 => place(one_of([(text(source), 1), (text(source), 2)]), source),
        9 => place(segment().filter_map(|text: &str| (text.len() > 1).then_some(())), source),
        10 => place(segment().optional() + plain(source), source),
        11 => path_end_or_single_slash(),
        12..15 => path(plain(source)),
        15 => path_prefix(plain(source)),
        _ => place(plain(source), source),
    }
}

fn directive(source: &mut Source) -> Directive {
    match source.below(30) {
        0..4 => method(if source.one_in(2) { Method::POST } else { Method::GET }),
        4 => directive(source) | directive(source),
        5 => directive(source).optional(),
        6..11 => directive(source) & directive(source),
        11 => map_unmatched_path(|rest| rest.raw().replace('b', "a")),
        12 => extract(|cx| cx.uri().path().len()).filter(|length: usize| length.is_multiple_of(2)).ignore_values(),
        13 => map_route_result(|_| Rejections::new()),
        14 => around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| inner.await),
        15 => map_request(|head| head.method = Method::POST),
        _ => path_directive(source),
    }
}

/// Makes routes whose handlers have names, and record them when they run.
#[derive(Default)]
struct Maker {
    count: usize,
    reached: Arc<Mutex<Vec<(String, String)>>>,
}

impl Maker {
    fn route(&mut self, source: &mut Source, depth: u8) -> Route {
        match source.below(12) {
            _ if depth == 0 => directive(source).to(self.leaf(source)),
            1..5 => directive(source).to(self.choice(source, depth - 1)),
            5 if source.one_in(2) => ignore_trailing_slash(self.route(source, depth - 1)),
            5 => directive(source).to(ignore_trailing_slash(self.choice(source, depth - 1))),
            6 => seal(self.route(source, depth - 1)),
            _ => directive(source).to(self.leaf(source)),
        }
    }

    fn choice(&mut self, source: &mut Source, depth: u8) -> Route {
        concat((0..2 + source.below(3)).map(|_| self.route(source, depth)))
    }

    fn leaf(&mut self, source: &mut Source) -> Route {
        self.count += 1;
        let (name, reached) = (self.count.to_string(), Arc::clone(&self.reached));
        let record = move |cx: RequestContext<'_>| {
            reached.lock().unwrap().push((name.clone(), cx.matched_template().unwrap_or_default().to_owned()));
        };
        let leaf = match source.below(4) {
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
    let targets = targets();
    let counts = for_all(400, 2048, |source| {
        let mut maker = Maker::default();
        let route = maker.choice(source, 2);
        for target in &targets {
            testkit::get(target).run(&route);
            testkit::post(target).run(&route);
        }
        let visits: HashSet<_> = maker.reached.lock().unwrap().drain(..).collect();

        let mut shadowed = 0;
        for finding in lint(&route).iter().filter(|one| one.is_error() && one.lint() != Lint::PrefixAlternative) {
            let dead = finding.endpoints()[0].name().unwrap();
            assert!(visits.iter().all(|(name, _)| name != dead), "reached all the same\n{finding}");
            shadowed += usize::from(finding.lint() == Lint::Shadowed);
        }
        let listed = endpoints(&route);
        for (name, template) in &visits {
            let mut own = listed.iter().filter(|endpoint| endpoint.name() == Some(name));
            let fits = own.any(|one| one.template() == template || one.opaque().contains(&Opaque::Alternatives));
            assert!(fits, "{template} of branch {name} is not listed");
        }
        (shadowed, visits.len())
    });
    let (shadowed, reached) = counts.iter().fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    assert!(shadowed > 200 && reached > 500, "the routes are too tame: {shadowed} shadowed, {reached} reached");
}
