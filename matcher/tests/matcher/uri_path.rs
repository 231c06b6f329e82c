//! The operations of `UriPath`.

use pathrail_matcher::{Encoded, PathHead, UriPath, UriPathBuf};

#[test]
fn head_and_tail_take_one_slash_or_one_segment() {
    let segment = |text| Some(PathHead::Segment(Encoded::plain(text)));
    let cases = [
        ("", None, None),
        ("//a", Some(PathHead::Slash), Some("/a")),
        ("a%2Fb/c", segment("a/b"), Some("/c")),
        ("a", segment("a"), Some("")),
    ];
    for (raw, head, tail) in cases {
        let path = UriPath::new(raw);
        assert_eq!((path.head(), path.tail().map(UriPath::raw)), (head, tail), "{raw:?}");
    }
}

#[test]
fn only_a_raw_slash_is_a_slash() {
    // Empty, starts with a slash, starts with a segment, ends with a slash.
    let cases = [
        ("", [true, false, false, false]),
        ("/", [false, true, false, true]),
        ("a/", [false, false, true, true]),
        ("%2Fa%2F", [false, false, true, false]),
    ];
    for (raw, expected) in cases {
        let path = UriPath::new(raw);
        assert_eq!(
            [path.is_empty(), path.starts_with_slash(), path.starts_with_segment(), path.ends_with_slash()],
            expected,
            "{raw:?}"
        );
    }
}

#[test]
fn length_counts_elements_and_char_count_decoded_characters() {
    for (raw, len, chars) in [("", 0, 0), ("//", 2, 2), ("/ab/c", 4, 5), ("%C3%A9é%2F", 1, 3), ("%E2%82/%4", 3, 4)] {
        assert_eq!((UriPath::new(raw).len(), UriPath::new(raw).char_count()), (len, chars), "{raw:?}");
    }
}

#[test]
fn drop_chars_never_cuts_an_escape() {
    let path = UriPath::new("/%C3%A9é/a");
    for (count, rest) in [(0, "/%C3%A9é/a"), (1, "%C3%A9é/a"), (2, "é/a"), (3, "/a"), (5, ""), (usize::MAX, "")] {
        assert_eq!(path.drop_chars(count).raw(), rest, "{count}");
    }
}

#[test]
fn appending_keeps_raw_text_and_joining_escapes() {
    let (file, folder) = (UriPath::new("/a"), UriPath::new("/a/"));
    let cases = [
        (file.append(UriPath::new("b%20/c")), "/ab%20/c"),
        (file.join("b/c d%?#é"), "/a/b%2Fc%20d%25%3F%23%C3%A9"),
        (folder.join("b"), "/a//b"),
        (folder.join_once("b"), "/a/b"),
        (file.join_once("b:@+"), "/a/b:@+"),
    ];
    for (path, expected) in cases {
        assert_eq!(path.to_string(), expected);
    }
}

#[test]
fn paths_are_equal_when_their_decoded_segments_are() {
    for (left, right, equal) in
        [("/%61", "/a", true), ("é", "%c3%a9", true), ("a%2Fb", "a/b", false), ("a/", "a", false)]
    {
        let (left, right) = (UriPath::new(left), UriPath::new(right));
        assert_eq!((left == right, UriPathBuf::from(left) == right.into()), (equal, equal), "{left} and {right}");
    }
}
