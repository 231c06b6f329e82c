//! `file_upload`, `file_upload_all` and `form_data`.

use super::*;
use crate::support::{assert_refused, outcome, poll_once, stalled};
use pathrail::rejection::{MalformedRequestContent, MissingFormField, RequestEntityTooLarge};

fn all() -> Route {
    file_upload_all("doc").handle(async |files: Vec<(FileInfo, Body)>| {
        let mut listed = String::new();
        for (info, body) in files {
            listed += &format!("{}={};", info.file_name(), text(body).await?);
        }
        Ok::<_, Error>(listed)
    })
}

#[test]
fn the_first_file_is_taken_or_all_in_order() {
    let body = form(&[file("x", "o", "0"), field("doc", "text"), file("doc", "a", "1"), file("doc", "b", "2")]);
    assert_eq!(send(&echo(), &body), (200, "a=1".into()));
    assert_eq!(send(&all(), &body), (200, "a=1;b=2;".into()));
    let large = large();
    let body = form(&[file("doc", "a", &large), file("doc", "b", ""), file("doc", "c", &large)]);
    assert!(streaming(&body).run(&all()).text() == format!("a={large};b=;c={large};"));
}

#[test]
fn a_part_without_a_file_name_is_no_file() {
    let optional = file_upload("doc").optional().handle(|file: Option<(FileInfo, Body)>| file.is_some().to_string());
    for body in [form(&[]), form(&[file("x", "a", "1")]), form(&[field("doc", "1")]), form(&[file("doc", "", "")])] {
        let checked = upload(body.clone()).run(&echo());
        assert_eq!(checked.rejections(), [MissingFormField::new("doc").into()]);
        assert_eq!(checked.status(), 400);
        assert_eq!(send(&all(), &body), (200, String::new()));
        assert_eq!(send(&optional, &body).1, "false");
    }
}

#[test]
fn the_head_of_the_request_is_checked_first() {
    for route in [echo(), all(), form_data().complete("read")] {
        assert_refused(post_in_pieces(&route, "application/json", "{}"), 415, "multipart/form-data");
        assert_refused(post_in_pieces(&route, "multipart/form-data-x; boundary=b", form(&[])), 415, "multipart");
        for content_type in ["multipart/form-data", "multipart/form-data; boundary=\"\""] {
            let checked = testkit::post("/").header("content-type", content_type).body(form(&[])).run(&route);
            assert!(checked.rejections()[0].is::<MalformedRequestContent>());
            assert_refused(outcome(&checked), 400, "`boundary`");
        }
        assert_refused(outcome(&upload("x").header("content-encoding", "gzip").run(&route)), 400, "Content-Encoding");
        assert_refused(outcome(&upload("").run(&route)), 400, "needs a body");
    }
}

#[test]
fn a_file_reaches_the_handler_while_it_is_sent() {
    let route = file_upload("doc").handle(async |_: FileInfo, mut body: Body| body.chunk().await);
    assert_eq!(upload(stalled(file("doc", "a", "start"))).run(&route).text(), "start");
}

#[test]
fn a_form_that_is_cut_off_anywhere_is_a_400() {
    let body = form(&[field("title", "t"), file("doc", "a", "content")]);
    for length in 1..body.len() - 2 {
        for route in [echo(), all(), form_field("title").complete("read")] {
            assert_refused(outcome(&upload(body[..length].to_owned()).run(&route)), 400, "boundary");
        }
    }
}

#[test]
fn over_the_size_limit_is_413_wherever_it_is_passed() {
    let body = form(&[field("title", "t"), file("doc", "a", "content")]);
    for route in [echo(), all(), form_field("title").complete("read")] {
        let limited = |limit: usize| with_size_limit(limit as u64).to(route.clone());
        assert!(upload(body.clone()).run(&limited(9)).rejections()[0].is::<RequestEntityTooLarge>());
        for limit in (0..body.len() - 2).step_by(5) {
            assert_refused(outcome(&upload(chunked(&body, 3)).run(&limited(limit))), 413, &format!("of {limit} bytes"));
        }
        assert_eq!(send(&limited(body.len()), &body).0, 200);
    }
    let stricter = file_upload("other").complete("other").or(with_size_limit(9).to(echo()));
    assert_eq!(send(&stricter, &body).0, 413);
}

#[test]
fn branches_and_directives_share_one_form_in_any_order() {
    let both =
        (file_upload("doc") & file_upload("pic")).handle(async |_: FileInfo, doc: Body, _: FileInfo, pic: Body| {
            Ok::<_, Error>(text(pic).await? + &text(doc).await?)
        });
    let later_branch = file_upload("absent").complete("absent").or(echo());
    let large = large();
    let (doc, pic) = (file("doc", "a", &large), file("pic", "b", "small"));
    for body in [form(&[doc.clone(), pic.clone()]), form(&[pic, doc])] {
        assert!(streaming(&body).run(&both).text() == format!("small{large}"));
        assert!(streaming(&body).run(&later_branch).text() == format!("a={large}"));
    }
}

#[test]
fn a_file_is_streamed_only_once_and_the_form_goes_on() {
    let declining =
        || file_upload("doc").handle(async |_: FileInfo, mut body: Body| body.chunk().await.map(|_| None::<()>));
    let body = form(&[file("doc", "a", &large()), field("title", "t")]);
    assert_eq!(streaming(&body).run(&declining().or(form_field("title").handle(|title: String| title))).text(), "t");
    let twice = streaming(&body).run(&declining().or(echo()));
    assert!(twice.failure().unwrap().to_string().contains("already read"));
}

#[test]
fn a_replaced_body_is_another_form() {
    let replaced = map_request_context(|cx| cx.with_body(form(&[file("doc", "new", "2")])));
    let route = (file_upload("doc").ignore_values() & replaced).to(echo());
    assert_eq!(send(&route, form(&[file("doc", "old", "1")])).1, "new=2");
}

#[test]
fn form_data_skips_what_is_not_read() {
    let route = form_data().handle(async |mut form: FormData| {
        let mut listed = String::new();
        while let Some(part) = form.next_part().await? {
            listed += &format!("{} {} {};", part.name(), part.content_type(), part.file_info().is_some());
        }
        Ok::<_, Error>(listed)
    });
    let body = form(&[part("name=a; filename=f\r\nCONTENT-TYPE: image/png", "1"), field("b", "2")]);
    assert_eq!(send(&route, body).1, "a image/png true;b text/plain false;");
}

#[test]
fn what_a_form_holds_in_memory_counts_against_the_budget() {
    let service = pathrail::RouteService::new(echo()).body_budget(200_000);
    let waiting = || {
        let request = pathrail::http::Request::post("/").header("content-type", TYPE);
        let request = request.body(stalled(field("title", &"x".repeat(90_000)))).unwrap();
        let mut call = Box::pin(service.respond(request, pathrail::Connection::new()));
        match poll_once(call.as_mut()) {
            std::task::Poll::Ready(response) => Err(response.status().as_u16()),
            std::task::Poll::Pending => Ok(call),
        }
    };
    let held = [waiting().unwrap(), waiting().unwrap()];
    assert_eq!(waiting().err(), Some(503));
    drop(held);
    assert!(waiting().is_ok());
}
