//! Boundaries, the headers of parts, names, and limits.

use super::*;
use crate::support::{assert_refused, outcome, seeded, stalled};
use proptest::prelude::*;

fn names(parameters: &str) -> (String, String) {
    let route =
        file_upload("doc").handle(|info: FileInfo, _: Body| format!("{}\0{}", info.file_name(), info.safe_file_name()));
    let checked = upload(form(&[part(&format!("name=doc; {parameters}"), "")])).run(&route);
    let (name, safe) = checked.text().rsplit_once('\0').unwrap_or_else(|| panic!("{parameters}: {}", checked.text()));
    (name.to_owned(), safe.to_owned())
}

fn safe(name: &str) -> String {
    names(&format!("filename*=UTF-8''{}", name.bytes().map(|byte| format!("%{byte:02x}")).collect::<String>())).1
}

#[test]
fn file_names_are_read_as_clients_write_them() {
    let cases = [
        (r#"filename="żółw.png""#, "żółw.png"),
        ("filename*=UTF-8''%C5%BC.png; filename=z.png", "ż.png"),
        ("filename=z.png; FILENAME*=iso-8859-1'fr'%E9.png", "é.png"),
        ("filename=z.png; filename*=UTF-8''%FF", "z.png"),
        (r#"filename="a%22b%0D%0A%20%25.txt""#, "a\"b\r\n%20%25.txt"),
        (r#"filename="a\"b\\c\".txt""#, r#"a"b\c".txt"#),
        (r#"filename="a\";b.txt""#, r#"a";b.txt"#),
        (r#"filename="C:\new\\a.txt""#, r"C:\new\\a.txt"),
        (r#"filename="a\"; size=1"#, r"a\"),
        (r#"filename="a; name=b""#, "a; name=b"),
        ("x=\"filename=no\"; flag;\r\n\tFileName = yes ;", "yes"),
        (r#"filename="../x""#, "../x"),
    ];
    for (parameters, expected) in cases {
        assert_eq!(names(parameters).0, expected, "{parameters}");
    }
    let latin = b"--b\r\ncontent-disposition:form-data;name=doc;filename=\"caf\xe9\"\r\n\r\n1\r\n--b--";
    assert_eq!(send(&echo(), latin).1, "café=1");
}

#[test]
fn a_safe_name_is_one_ordinary_component() {
    let cases = [
        ("../x", "x"),
        (r"C:\Users\ann\a b.txt", "a b.txt"),
        ("c:x", "c_x"),
        ("dir/", "dir"),
        ("..", "unnamed"),
        ("/", "unnamed"),
        (".htaccess", "htaccess"),
        ("-rf", "rf"),
        ("a.php. ", "a.php"),
        ("a\0\r\n<b>\u{202e}.txt", "a____b__.txt"),
        ("Nul.tar.gz", "_Nul.tar.gz"),
        ("com1", "_com1"),
        ("common.txt", "common.txt"),
        ("żółw.png", "żółw.png"),
    ];
    for (name, expected) in cases {
        assert_eq!(safe(name), expected, "{name:?}");
    }
    assert_eq!(safe(&("ż".repeat(200) + ".tar")), "ż".repeat(125) + ".tar");
}

#[test]
fn boundaries_follow_rfc_2046() {
    let head = "Content-Disposition: form-data; name=doc; filename=a\r\n";
    let near = "--bb\r\n--b-\r\n--b--x\r\n--bx\n--b\r\n --b\r\n--\r\n-\r";
    let cases = [
        (format!("preamble\r\n--b \t\r\n{head}\r\n1\r\n--b-- \r\nepilogue"), "1"),
        (format!("\r\n--b\r\n{head}\r\n\r\n1\r\n\r\n--b--"), "\r\n1\r\n"),
        (format!("--b\r\n{head}\r\n--b--"), ""),
        (format!("--b\r\n{head}Content-Transfer-Encoding: binary\r\n\r\n{near}\r\n--b--"), near),
    ];
    for (body, content) in cases {
        assert_eq!(send(&echo(), &body), (200, format!("a={content}")), "{body:?}");
    }
    let body = form(&[file("doc", "a", "1")]).replace("--b", "--a=b; c");
    assert_eq!(post_in_pieces(&echo(), "Multipart/Form-Data ; charset=utf-8; Boundary=\"a=b; c\"", body).1, "a=1");
}

#[test]
fn a_malformed_part_is_a_400_that_names_it() {
    let cases = [
        (part("filename=a", ""), "part 2 has no `name`"),
        (part("name=a; NAME=b", ""), "part 2 has `name` twice"),
        (part("name=\"a", ""), "stray quote"),
        (part("name=\"a\"b", ""), "stray quote"),
        (part("name=a; filename*=x", ""), "`filename*`"),
        (part("name=a\r\ncontent-disposition: form-data; name=b", ""), "`Content-Disposition` twice"),
        (part("name=a\r\nno colon", ""), "is no header"),
        (part("name=a\r\nContent-Transfer-Encoding: base64", ""), "\"base64\""),
        (part("name=a", "").replace("form-data", "attachment"), "not `form-data`"),
        (part("name=a", "").replace("--b", "--b x"), "on the line of its boundary"),
        (part("name=a", "").replace("\r\n", "\n"), "ends in LF"),
        ("--b\r\n\r\nx\r\n".to_owned(), "has no Content-Disposition"),
    ];
    for (bad, cause) in cases {
        let body = form(&[field("title", "t"), bad, file("doc", "a", "1")]);
        assert_refused(send(&echo(), &body), 400, cause);
        assert_refused(send(&form_field("title").complete("read"), &body), 400, cause);
    }
    assert_refused(
        send(&echo(), form(&[file("doc", "a", "1")]).replace("--b", "--c")),
        400,
        "no line has the boundary",
    );
}

#[test]
fn every_count_and_size_is_refused_without_waiting_for_the_end() {
    let route = (without_size_limit() & file_upload_all("doc")).complete("read");
    let headers = |count: usize| part(&format!("name=a{}", "\r\nx: y".repeat(count - 1)), "");
    let megabyte = || field("a", &"x".repeat((1 << 20) - 100));
    let cases = [
        ("x".repeat(16_000) + "\r\n", "x".repeat(17_000), "in front of its first boundary is over the limit of 16384"),
        (
            part(&format!("name={}", "x".repeat(16_000)), ""),
            format!("--b\r\n{}", "x".repeat(17_000)),
            "has headers over",
        ),
        (headers(64), headers(65), "part 1 has more than 64 headers"),
        (field("a", "").repeat(10_000), field("a", "").repeat(10_001), "more than 10000 parts"),
        (file("a", "f", "").repeat(1000), file("a", "f", "").repeat(1001), "more than 1000 files"),
        (megabyte().repeat(8), megabyte().repeat(9), "text fields are over the limit of 8388608"),
        (form(&[]), form(&[]) + &"x".repeat(17_000), "after its last boundary"),
    ];
    for (within, over, cause) in cases {
        assert_eq!(upload(form(&[within])).run(&route).status(), 200, "{cause}");
        assert_refused(outcome(&upload(stalled(over)).run(&route)), 413, cause);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_safe_name_stays_in_its_folder(name in r"[./\\ a:é\x00-]{1,8}(x{250}[. ]{0,8}é{0,9})?") {
        let safe = safe(&name);
        prop_assert!(safe.len() <= 255 && !safe.contains(['/', '\\', ':', '\0']), "{safe:?}");
        prop_assert!(!safe.is_empty() && safe.trim_matches(['.', ' ']) == safe, "{safe:?}");
    }

    #[test]
    fn the_parser_agrees_with_its_model(bytes in prop::collection::vec(any::<u8>(), 0..12)) {
        for first in [1, 7, 255] {
            model::check(&[&[first], &b"\x80"[..], &bytes.iter().map(|byte| byte | 0x80).collect::<Vec<_>>(), b"\x81"].concat());
        }
    }
}
