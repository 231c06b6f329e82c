//! Each matcher on its own, on a path that it matches.
//!
//! ```text
//! cargo bench -p pathrail-benches --bench matchers
//! ```

use std::hint::black_box;
use std::net::Ipv4Addr;

use criterion::{Criterion, criterion_group, criterion_main};
use pathrail_matcher::nom::character::complete::{alpha1, u16};
use pathrail_matcher::value::Values;
use pathrail_matcher::*;

/// Checks that `matcher` takes all of `path`, then times that.
fn bench<V: Values>(criterion: &mut Criterion, name: &str, matcher: Matcher<V>, path: &str) {
    assert!(matcher.match_whole(path).is_some(), "`{matcher}` does not match `{path}`");
    criterion.bench_function(&format!("matcher/{name}"), |bencher| {
        bencher.iter(|| matcher.match_whole(black_box(path)));
    });
}

fn literals(c: &mut Criterion) {
    bench(c, "lit", lit("repositories"), "repositories");
    bench(c, "lit, escaped", lit("repositories"), "reposi%74ories");
    bench(c, "whole_segment", whole_segment("repositories"), "repositories");
    bench(c, "separate_on_slashes", separate_on_slashes("api/v1/users"), "api/v1/users");
    bench(c, "slash", slash(), "/");
    bench(c, "end", end(), "");
    bench(c, "neutral", neutral(), "");
    bench(c, "nothing, negated", !nothing::<()>(), "");
    bench(c, "one_of", one_of([("open", 1), ("closed", 2), ("merged", 3), ("draft", 4)]), "merged");
}

fn texts(c: &mut Criterion) {
    bench(c, "segment", segment(), "espresso-grinder-pro");
    bench(c, "segment, escaped", segment(), "espresso%20grinder%20pro");
    bench(c, "segments", segments(), "docs/guide/routing/index.html");
    bench(c, "segment_with_suffix", segment_with_suffix(".json"), "sales-by-region.json");
    bench(c, "remaining", remaining(), "docs/guide/routing/index.html");
    bench(c, "remaining_path", remaining_path(), "docs/guide/routing/index.html");
    let slug = regex("[a-z]+-[0-9]+").expect("a valid regex");
    bench(c, "regex", slug.clone(), "ticket-20417");
    bench(c, "regex, escaped", slug, "ticket%2D20417");
    bench(c, "from_nom_text", from_nom_text(|text| alpha1(text)), "espresso");
    let issue = template("repos/{owner}/{repo}/issues/{number}").expect("a valid template");
    bench(c, "template", issue, "repos/rust-lang/cargo/issues/1347");
}

fn values(c: &mut Criterion) {
    bench(c, "int", int(), "1599524");
    bench(c, "long", long(), "9007199254740993");
    bench(c, "number", number::<u16>(), "8080");
    bench(c, "hex_int", hex_int(), "7fe3a1");
    bench(c, "hex_long", hex_long(), "4ae97e2ea3c2971e");
    bench(c, "hex_number", hex_number::<u128>(), "b59ef0cd569e6ec2e02a0627de00d041");
    bench(c, "double", double(), "-122.4194");
    bench(c, "uuid", uuid(), "ffed9235-288b-4781-ae66-267594c9c950");
    bench(c, "parsed", parsed::<Ipv4Addr>(), "192.0.2.17");
    bench(c, "from_nom", from_nom(|text| u16(text)), "8080");
}

fn combinators(c: &mut Criterion) {
    bench(c, "append", "v" + int(), "v12");
    bench(c, "join", "users" / segment() / "posts" / int(), "users/ann/posts/7");
    bench(c, "or", lit("create") | "delete" | "edit", "edit");
    bench(c, "not", !lit("admin") + segment(), "guest");
    bench(c, "optional", "page" + int().optional(), "page");
    bench(c, "repeat", int().repeat(1..=8, ","), "3,14,159,2653");
    bench(c, "trailing_slash", lit("users").trailing_slash(), "users/");
    bench(c, "map", int().map(|n: i32| n + 1), "41");
    bench(c, "filter_map", int().filter_map(|n: i32| u8::try_from(n).ok()), "41");
}

criterion_group!(benches, literals, texts, values, combinators);
criterion_main!(benches);
