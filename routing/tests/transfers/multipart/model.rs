//! The multipart parser against a model that sees the whole body. The fuzzer uses it too.

use pathrail::bytes::Bytes;
use pathrail::prelude::*;
use std::convert::Infallible;
use std::sync::LazyLock;

/// What the bytes from 0x80 stand for, so that an input soon becomes a form.
const WORDS: [&[u8]; 12] = [
    b"--b\r\nContent-Disposition: form-data; name=a\r\n\r\n",
    b"\r\n--b--",
    b"\r\n--b\r\nContent-Disposition: form-data; name=a; filename=f\r\n\r\n",
    b"\r\n--b",
    b"\r\n",
    b"\r",
    b"-",
    b"x",
    b"\r\n--",
    b"\r\n--b\r\nContent-Disposition: form-data; name=",
    b"; filename*=UTF-8''",
    b"\xc5",
];

/// The content of each part, unless the framing is broken. It does not look into headers.
fn contents(body: &[u8]) -> Option<Vec<Vec<u8>>> {
    let body = [b"\r\n", body].concat();
    let is_blank = |byte: &u8| b" \t\r\n".contains(byte);
    let is_last = |after: &[u8]| after.starts_with(b"--") && after.get(2).is_none_or(is_blank);
    let delimiter_from = |start: usize| {
        let is_delimiter = |after: &[u8]| is_last(after) || after.first().is_some_and(is_blank);
        (start..body.len()).find(|&at| body[at..].strip_prefix(b"\r\n--b").is_some_and(is_delimiter))
    };
    let (mut at, mut contents) = (delimiter_from(0)?, Vec::new());
    while !is_last(&body[at + 5..]) {
        let start = (at + 5..body.len()).find(|&end| body[end..].starts_with(b"\r\n\r\n"))? + 4;
        at = delimiter_from(start - 2)?;
        contents.push(body[start..at.max(start)].to_vec());
    }
    Some(contents)
}

/// The first byte is the size of the pieces, and the rest spells the body.
pub fn check(input: &[u8]) {
    static ROUTE: LazyLock<Route> = LazyLock::new(|| {
        form_data().handle(async |mut form: FormData| {
            let mut contents = Vec::new();
            while let Some(mut part) = form.next_part().await? {
                if let Some(safe) = part.file_info().map(|info| info.safe_file_name()) {
                    assert!((1..=255).contains(&safe.len()) && !safe.starts_with('.') && !safe.contains(['/', '\\']));
                }
                let mut content = Vec::new();
                while let Some(chunk) = part.chunk().await? {
                    content.extend(chunk);
                }
                contents.push(content);
            }
            Ok::<_, Error>(format!("{contents:?}"))
        })
    });
    let Some((&size, spelling)) = input.split_first() else { return };
    let words = spelling
        .chunks(1)
        .map(|byte| byte[0].checked_sub(0x80).map_or(byte, |word| WORDS[usize::from(word) % WORDS.len()]));
    let body: Vec<u8> = words.flatten().copied().collect();
    if !(1..16_000).contains(&body.len()) {
        return;
    }
    let send = |size: usize| {
        let pieces: Vec<_> =
            body.chunks(size).map(|piece| Ok::<_, Infallible>(Bytes::copy_from_slice(piece))).collect();
        let request = testkit::post("/").header("content-type", "multipart/form-data; boundary=b");
        let checked = request.body(Body::from_stream(futures_util::stream::iter(pieces))).run(&ROUTE);
        (checked.status().as_u16(), checked.text().to_owned())
    };
    let ((status, text), shown) = (send(body.len()), body.escape_ascii());
    assert_eq!(send(usize::from(size).max(1)), (status, text.clone()), "{shown}");
    match contents(&body) {
        Some(contents) if status == 200 => assert_eq!(text, format!("{contents:?}"), "{shown}"),
        Some(_) => {
            assert!(matches!(status, 400 | 413) && text.contains(" has ") && text.contains("part "), "{shown}: {text}")
        }
        None => assert!(matches!(status, 400 | 413), "{shown}: {text}"),
    }
}
