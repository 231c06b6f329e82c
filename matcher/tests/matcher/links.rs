//! Links from matchers.

use pathrail_matcher::nom::character::complete::{alpha1, u8};
use pathrail_matcher::*;

#[track_caller]
fn writes<const N: usize>(cases: [(Result<String, LinkError>, &str); N]) {
    for (link, expected) in cases {
        assert_eq!(link.as_deref(), Ok(expected));
    }
}

#[track_caller]
fn refuses<const N: usize>(cases: [(Result<String, LinkError>, &str); N]) {
    for (link, cause) in cases {
        let message = link.expect_err(cause).to_string();
        assert!(message.contains(cause), "{message:?} does not say {cause:?}");
    }
}

#[test]
fn the_matcher_that_routes_also_links_or_gives_an_error() {
    let posts = "users" / int() / "posts";
    let link = posts.link(7).unwrap();
    assert_eq!(link, "/users/7/posts");
    assert_eq!(PathTable::new([(&posts, ())]).find(&link).unwrap().get("int").unwrap(), "7");
    refuses([(posts.map(|id: i32| id + 1).link(8), "`link_with`")]);
}

#[test]
fn each_capture_is_written_and_escaped() {
    writes([
        (neutral().link(()), "/"),
        (lit("café/bar").trailing_slash().link(()), "/caf%C3%A9%2Fbar/"),
        ((whole_segment("a") / separate_on_slashes("b//c") + end()).link(()), "/a/b//c"),
        (segment().link("a/b c?d#e%41\\\"<é+:@"), "/a%2Fb%20c%3Fd%23e%2541%5C%22%3C%C3%A9+:@"),
        (segment().link("..."), "/..."),
        (segment().link("%2e"), "/%252e"),
        (segment_with_suffix(".json").link("."), "/..json"),
        ((long() / hex_int() / number::<u128>()).link((1 << 40, 255, 0)), "/1099511627776/ff/0"),
        ((double() / double() / double()).link((-1.5, 1e21, -0.0)), "/-1.5/1000000000000000000000/-0"),
        (uuid().link(Uuid::from_u128(42)), "/00000000-0000-0000-0000-00000000002a"),
        (one_of([("a", 0), ("a", 1), ("one", 1), ("first", 1)]).link(1), "/one"),
        (from_nom_text(|text| alpha1(text)).link("abc"), "/abc"),
        (("f" / remaining()).link("a%20b//c"), "/f/a%20b//c"),
        (("f" / remaining_path()).link("a b/100%"), "/f/a%20b/100%25"),
        (("f" / remaining_path()).link(UriPath::new("é %2F%FF/%")), "/f/%C3%A9%20%2F%FF/%25"),
    ]);
}

#[test]
fn values_may_be_borrowed_owned_or_freshly_matched() {
    let (name, id, post) = (String::from("a b"), 7, segment() / int());
    let (borrowed, matched) = ((&name, &id), post.match_whole("%61%20b/07").unwrap());
    writes([
        (post.link(borrowed), "/a%20b/7"),
        (post.link(matched), "/a%20b/7"),
        (post.link((name.clone(), id)), "/a%20b/7"),
    ]);
}

#[test]
fn options_and_lists_are_written_member_by_member() {
    let page = "list" + (slash() + int()).optional();
    writes([
        (page.link(Some(2)), "/list/2"),
        (page.link(None), "/list"),
        (("a" + (slash() + segment() / int()).optional()).link(Some(("b", 1))), "/a/b/1"),
        (("a" / segment().optional()).link(None::<&str>), "/a/"),
        (segments().link(["a", "b/c"]), "/a/b%2Fc"),
        (int().repeat(1.., ",").link(vec![1, 2, 3]), "/1,2,3"),
        (int().optional().repeat(3, ",").link(vec![Some(1), None, Some(3)]), "/1,,3"),
        ((segment() / int()).repeat(.., slash()).link([("a", 1), ("b", 2)]), "/a/1/b/2"),
    ]);
}

#[test]
fn a_part_without_values_takes_its_first_and_shortest_form() {
    writes([
        (((lit("edit") | "change") + slash().optional()).link(()), "/edit"),
        (lit("ab").repeat(2..5, "-").link(()), "/ab-ab"),
        ((lit("a").optional() + segment()).link("ab"), "/aab"),
    ]);
}

#[test]
fn a_choice_takes_the_first_alternative_that_fits() {
    let user = one_of([("me", -1)]) | int() | parsed::<i32>().link_with(i32::to_string);
    let templates = template("/a/{x}").unwrap() | template("b/{x}/{y}").unwrap();
    writes([
        (user.link(-1), "/me"),
        (user.link(1), "/1"),
        (user.link(-2), "/-2"),
        (templates.link(["1", "2"]), "/b/1/2"),
    ]);
}

#[test]
fn a_template_takes_a_list_of_texts() {
    let file = template("/repos/v{repo}.git/{*file}").unwrap();
    let (captures,) = file.match_whole("/repos/v%31.git/a/b").unwrap();
    writes([
        (file.link(["a/b", "src/my lib.rs"]), "/repos/va%2Fb.git/src/my%20lib.rs"),
        (file.link(vec!["1".to_owned(), String::new()]), "/repos/v1.git/"),
        (file.link(captures), "/repos/v1.git/a/b"),
        ((int() / &file).link((2, &["1", "a"][..])), "/2/repos/v1.git/a"),
        (template("health").unwrap().link(()), "/health"),
    ]);
    refuses([(file.link(["a"]), "needs 2 texts, but was given 1")]);
}

#[test]
fn every_sample_of_the_route_tables_is_the_link_for_its_captures() {
    for routes in ["small.tsv", "github.tsv"].into_iter().flat_map(crate::route_tables::load) {
        for (text, sample) in routes.rows {
            let captures: Vec<_> = routes.table.find(&sample).unwrap().captures().collect();
            assert_eq!(template(text).unwrap().link(captures).unwrap(), sample);
        }
    }
}

#[test]
fn link_with_gives_a_way_back() {
    #[derive(PartialEq)]
    struct Name(String);
    let name = segment().map(|name: String| Name(name)).link_with(|name| name.0.clone());
    let sum = (int() / int()).map(|a: i32, b: i32| a + b);
    let padded = (int() | hex_int()).link_with(|n| format!("{n:03}")) | one_of([("none", -1)]);
    writes([
        (("users" / &name).link(Name("a/b".into())), "/users/a%2Fb"),
        (name.repeat(.., slash()).link(vec![Name("a".into()), Name("b".into())]), "/a/b"),
        (sum.link_with(|sum| format!("{sum}/0")).link(3), "/3/0"),
        (("n" / parsed::<i8>()).link_with(i8::to_string).link(-1), "/n/-1"),
        (padded.link(7), "/007"),
        (padded.link(-1), "/none"),
    ]);
}

#[test]
fn a_value_that_does_not_fit_is_refused() {
    refuses([
        (("a" / segment().named("user")).link(""), "cannot link to `a/{user}`: `{user}` takes no empty text"),
        (segment_with_suffix(".json").link(""), "no empty text"),
        (segments().link(["a", ""]), "no empty text"),
        (int().link(-1), "no negative number"),
        (hex_int().link(-1), "no negative number"),
        (double().link(f64::NAN), "NaN"),
        (double().link(f64::INFINITY), "infinity"),
        (one_of([("a", 1), ("a", 2)]).link(2), "no key for this value"),
        (int().repeat(2..=3, ",").link(vec![1]), "at least 2 elements, but was given 1"),
        (segments().link(["a"; 129]), "at most 128 elements"),
        (from_nom_text(|text| alpha1(text)).link("a1"), r#"only a part of "a1""#),
        (from_nom_text(|text| alpha1(text)).link("1"), r#"does not match "1""#),
        (remaining().link("a b"), "must be escaped already"),
        (remaining().link("a?b"), "must be escaped already"),
        (remaining().link("100%"), "must be escaped already"),
        (nothing::<()>().link(()), "matches no path"),
    ]);
}

#[test]
fn a_path_that_a_request_would_change_is_refused() {
    refuses([
        (segment().link("."), "dot segment"),
        (("a" / segment() / "b").link(".."), "dot segment"),
        (("." + segment()).link("."), "dot segment"),
        (lit("..").link(()), "dot segment"),
        (remaining().link("a/%2e%2E/b"), "dot segment"),
        (remaining_path().link(UriPath::new(".%2e")), "dot segment"),
        (template("/{*rest}").unwrap().link(["a/../b"]), "dot segment"),
        (remaining_path().link("/other.example"), "exactly one slash"),
        ((int().optional() / "a").link(None), "exactly one slash"),
        (template("/a").unwrap().optional().link(None::<()>), "exactly one slash"),
    ]);
}

#[test]
fn text_that_another_part_would_take_is_refused() {
    refuses([
        ((one_of([("v1", 1)]) | one_of([("v10", 10)])).link(10), r#"earlier alternative `{key}` would match "v10""#),
        ((int() + int()).link((1, 2)), r#"`{int}` would also take from the "2""#),
        ((segment() + ".json").link("a"), r#"would also take from the ".json""#),
        ((segments() / "edit").link(["a"]), r#"would also take from the "/edit""#),
        ((one_of([("a", 1), ("ab", 2)]) + "b").link(1), "would also take"),
        ((int().optional() + int().optional()).link((None, Some(1))), "cannot be absent"),
        ((!lit("new") + segment()).link("newton"), r#"`!new` refuses the "newton""#),
        ((end() + "a").link(()), "must end"),
        (int().optional().repeat(..=3, "").link(vec![Some(1)]), "other values"),
    ]);
}

#[test]
fn a_missing_or_wrong_way_back_is_refused() {
    refuses([
        (parsed::<i32>().link(1), "no way back"),
        (from_nom(|text| u8(text)).link(1), "no way back"),
        (int().filter_map(|n: i32| Some(n)).optional().link(Some(1)), "no way back"),
        (int().map(|n: i32| n + 1).link_with(i32::to_string).link(1), r#"would read other values from "1""#),
    ]);
}

#[cfg(feature = "regex")]
#[test]
fn a_regex_links_only_text_that_it_extracts_again() {
    let build = regex("b([0-9]+)").unwrap();
    refuses([(build.link("12"), "does not match"), (build.link("b12"), "other values")]);
    writes([
        (build.link_with(|digits| format!("b{digits}")).link("12"), "/b12"),
        (regex(r"\w+").unwrap().link("é"), "/%C3%A9"),
    ]);
}
