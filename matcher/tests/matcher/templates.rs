//! Matchers from templates.

use pathrail_matcher::{int, template};

#[test]
fn a_template_captures_decoded_text_in_order() {
    let cases: [(&str, &str, Option<&[&str]>); 15] = [
        ("/", "/", Some(&[])),
        ("", "", Some(&[])),
        ("/a/{x}/{y}", "/%61/b%2Fc/d", Some(&["b/c", "d"])),
        ("/a/{x}", "/a/", None),
        ("/a/{x}", "/a/b/", None),
        ("/a/{x}/", "/a/b/", Some(&["b"])),
        ("/v{x}.json", "/v1.2.json", Some(&["1.2"])),
        ("/v{x}.json", "/v.json", None),
        ("/a/{*rest}", "/a/", Some(&[""])),
        ("/a/{*rest}", "/a/b%20//c", Some(&["b //c"])),
        ("/a/{*rest}", "/a", None),
        ("/a{*rest}", "/ab/c", Some(&["b/c"])),
        ("/%7Bx%7D/a%2Fb", "/{x}/a%2fb", Some(&[])),
        ("/a%2Fb", "/a/b", None),
        ("{a}/{b}/{c}/{d}/{e}/{f}/{g}/{h}", "1/2/3/4/5/6/7/%38", Some(&["1", "2", "3", "4", "5", "6", "7", "8"])),
    ];
    for (text, path, expected) in cases {
        let matcher = template(text).unwrap();
        let actual =
            matcher.match_whole(path).map(|(captures,)| captures.iter().map(|text| text.to_string()).collect());
        assert_eq!(
            actual,
            expected.map(|texts| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>()),
            "{text} on {path}"
        );
        assert_eq!(matcher.to_string(), text);
    }
}

#[test]
fn a_bad_template_names_the_place_and_the_fault() {
    let cases = [
        ("/a/{b", 3, "no partner"),
        ("/a/b}", 4, "no partner"),
        ("/{a/b}", 1, "no partner"),
        ("/{{a}}", 1, "no partner"),
        ("/{a}}", 4, "no partner"),
        ("/é{}", 3, "no name"),
        ("/{*}", 1, "no name"),
        ("/{a}.{b}", 5, "only one capture"),
        ("/{*a}/b", 5, "nothing may follow"),
        ("/{*a}.txt", 5, "nothing may follow"),
    ];
    for (text, offset, fault) in cases {
        let error = template(text).unwrap_err();
        let message = error.to_string();
        assert_eq!(error.offset(), offset, "{message}");
        assert!(message.contains(text) && message.contains(fault), "{message}");
    }
}

#[test]
fn a_leading_slash_is_never_doubled() {
    for text in ["/users/{name}", "users/{name}"] {
        let matcher = int() / template(text).unwrap();
        assert_eq!(matcher.to_string(), "{int}/users/{name}");
        let (version, captures) = matcher.match_whole("2/users/ann").unwrap();
        assert_eq!((version, captures.get(0).unwrap().raw(), captures.get(1)), (2, "ann", None));
    }
}

#[test]
fn a_template_prints_as_it_was_written() {
    for text in ["/a b/%7e", "/a {x} b", "/%61{x}%2Ejson", "/{x}%20é/{*rest}"] {
        assert_eq!(template(text).unwrap().to_string(), text);
    }
}
