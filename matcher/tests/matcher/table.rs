//! `PathTable` on small tables.

use pathrail_matcher::{PathTable, int, lit, segment, segment_with_suffix, segments, template};

#[test]
fn the_first_row_that_takes_the_whole_path_wins() {
    let table = PathTable::builder()
        .row("users" / int(), "number")
        .row("users" / segment(), "name")
        .row(lit("users") / "me", "shadowed")
        .row(lit("v1") | "v10", "version")
        .row("", "root")
        .row(template("/users/{*rest}").unwrap(), "rest")
        .build();
    let cases = [
        ("/users/7", Some("number")),
        ("/users/7x", Some("name")),
        ("/users/2147483648", Some("name")),
        ("/users/me", Some("name")),
        ("/users/", Some("rest")),
        ("/users/../a", Some("rest")),
        ("/v%31", Some("version")),
        ("/", Some("root")),
        ("/v10", None),
        ("/users", None),
        ("users/7", None),
        ("//", None),
        ("", None),
    ];
    for (path, expected) in cases {
        assert_eq!(table.find(path).map(|found| *found.value()), expected, "{path:?}");
    }
    assert_eq!((table.len(), table.is_empty()), (6, false));
}

#[test]
fn a_capture_of_any_type_gives_its_text_by_position_and_by_name() {
    let row = ("v" + int().named("version")) / segment_with_suffix(".json").named("file") / segments();
    let table = PathTable::new([(row, ())]);
    let found = table.find("/v0%37/a%20b.json/c/d").unwrap();
    assert!(found.captures().map(|text| text.raw()).eq(["0%37", "a%20b", "c/d"]));
    assert!(found.names().eq(["version", "file", "list"]));
    assert_eq!((found.get("file").unwrap().decode().as_ref(), found.get("other")), ("a b", None));
}

#[test]
fn an_empty_table_finds_nothing() {
    let table = PathTable::<()>::builder().build();
    assert!(table.is_empty() && ["", "/", "/a/%41"].iter().all(|path| table.find(path).is_none()));
}
