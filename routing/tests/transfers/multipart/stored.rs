//! `store_uploaded_file` and `store_uploaded_files`.

use super::*;
use crate::support::{assert_refused, outcome, poll_once, stalled};
use std::fs;
use std::path::PathBuf;
use tempfile::{TempDir, tempdir};

fn into(folder: &TempDir) -> impl Fn(&FileInfo) -> PathBuf + use<> {
    let folder = folder.path().to_owned();
    move |info| folder.join(info.file_name())
}

fn one(folder: &TempDir) -> Directive {
    store_uploaded_file("doc", into(folder)).ignore_values()
}

fn all(folder: &TempDir) -> Directive {
    store_uploaded_files("doc", into(folder)).ignore_values()
}

/// The name and the content of all that is in the folder, hidden or not.
fn contents(folder: &TempDir) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let listed = entries.map(|entry| {
        format!("{}={}", entry.file_name().display(), fs::read_to_string(entry.path()).unwrap_or_default())
    });
    let mut listed: Vec<String> = listed.collect();
    listed.sort();
    listed
}

#[tokio::test]
async fn files_are_stored_whole_with_and_without_a_runtime() {
    let large = large();
    let body = form(&[file("x", "x", &large), file("doc", "a", &large), file("doc", "b", "2"), file("doc", "c", "")]);
    let (first, every) = (tempdir().unwrap(), tempdir().unwrap());
    fs::write(every.path().join("b"), "old").unwrap();

    let route = store_uploaded_file("doc", into(&first)).handle(|_: FileInfo, path: PathBuf| fs::read_to_string(path));
    assert!(streaming(&body).run_async(&route).await.text() == large);
    assert!(contents(&first) == [format!("a={large}")]);

    let route = store_uploaded_files("doc", into(&every))
        .handle(|files: Vec<(FileInfo, PathBuf)>| files.iter().map(|(info, _)| info.file_name()).collect::<String>());
    assert_eq!(std::thread::spawn(move || outcome(&streaming(&body).run(&route))).join().unwrap().1, "abc");
    assert!(contents(&every) == [format!("a={large}"), "b=2".into(), "c=".into()]);
}

#[tokio::test]
async fn the_blocking_test_kit_works_inside_a_runtime() {
    let folder = tempdir().unwrap();
    let files: Vec<String> = (0..200).map(|number| file("doc", &number.to_string(), "x")).collect();
    assert_eq!(upload(form(&files)).run(&all(&folder).complete("ok")).status(), 200);
    assert_eq!(contents(&folder).len(), 200);
}

#[test]
fn an_absent_file_is_missing_or_an_empty_list() {
    let (folder, body) = (tempdir().unwrap(), form(&[field("doc", "text")]));
    assert_refused(send(&one(&folder).complete("ok"), &body), 400, "'doc' is missing");
    assert_eq!(send(&all(&folder).complete("ok"), &body).0, 200);
    let optional = store_uploaded_file("doc", into(&folder)).optional().complete("ok");
    assert_eq!((send(&optional, &body).0, contents(&folder).len()), (200, 0));
    assert_eq!((send(&optional, form(&[file("doc", "a", "1")])).0, contents(&folder)), (200, vec!["a=1".into()]));
}

#[test]
fn nothing_is_left_and_nothing_is_lost_unless_the_route_succeeds() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a"), "old").unwrap();
    let body = form(&[file("doc", "a", &large()), file("doc", "b", "2")]);
    for storing in [one(&folder), all(&folder), one(&folder) & all(&folder)] {
        let cases = [
            (storing.clone().to(not_found()), &body[..], 404),
            ((storing.clone() & form_field("title")).complete("ok"), &body, 400),
            (storing.clone().to(fail("broken")), &body, 500),
            (storing.clone().complete(StatusCode::UNPROCESSABLE_ENTITY), &body, 422),
            (storing.clone().to(not_found()).or(complete("another branch")), &body, 200),
            (storing.clone().complete("ok"), &body[..900_000], 400),
            (storing.clone().complete("ok"), &body[..body.len() - 5], 400),
            ((with_size_limit(900_000) & storing).complete("ok"), &body, 413),
        ];
        for (case, (route, body, status)) in cases.into_iter().enumerate() {
            assert_eq!(streaming(body).run(&route).status(), status, "case {case}");
            assert!(contents(&folder) == ["a=old"], "case {case}");
        }
    }
}

#[test]
fn nothing_is_left_by_a_request_that_is_dropped() {
    let folder = tempdir().unwrap();
    let route = (one(&folder) & all(&folder)).handle(std::future::pending::<()>);
    let start = file("doc", "a", &large());
    for body in [stalled(start.clone()), form(&[start]).into()] {
        let mut request = Box::pin(upload(body).run_async(&route));
        assert!(poll_once(request.as_mut()).is_pending() && !contents(&folder).is_empty());
        drop(request);
        assert!(contents(&folder).is_empty());
    }
}

#[test]
fn taking_a_file_back_spares_a_newer_one() {
    let folder = tempdir().unwrap();
    let waiting = one(&folder).handle(std::future::pending::<()>);
    let mut early = Box::pin(upload(form(&[file("doc", "a", "early")])).run_async(&waiting));
    assert!(poll_once(early.as_mut()).is_pending());
    upload(form(&[file("doc", "a", "late")])).run(&one(&folder).complete("ok"));
    drop(early);
    assert_eq!(contents(&folder), ["a=late"]);
}

#[test]
fn uploads_that_overlap_and_all_fail_leave_the_old_file() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a"), "old").unwrap();
    let waiting = one(&folder).handle(std::future::pending::<()>);
    for order in [[0, 1, 2], [2, 1, 0], [1, 0, 2], [0, 2, 1], [1, 2, 0]] {
        let mut requests = ["1", "2", "3"].map(|content| {
            let mut request = Box::pin(upload(form(&[file("doc", "a", content)])).run_async(&waiting));
            assert!(poll_once(request.as_mut()).is_pending());
            Some(request)
        });
        order.into_iter().for_each(|one| requests[one] = None);
        assert_eq!(contents(&folder), ["a=old"], "{order:?}");
    }
}

#[cfg(feature = "layer")]
#[tokio::test]
async fn a_layer_that_refuses_or_gives_up_leaves_nothing() {
    use tower_http::{limit::RequestBodyLimitLayer, timeout::TimeoutLayer};

    let (folder, body) = (tempdir().unwrap(), form(&[file("doc", "a", &"x".repeat(100_000))]));
    let limited = |bytes| one(&folder).complete("ok").layer(RequestBodyLimitLayer::new(bytes));
    let refused = streaming(&body).run_async(&limited(60_000)).await;
    assert_eq!(outcome(&refused), (413, "The request's body is over the limit.".into()));

    tokio::time::pause();
    let impatient = TimeoutLayer::with_status_code(StatusCode::GATEWAY_TIMEOUT, std::time::Duration::from_secs(60));
    let slow = one(&folder).handle(std::future::pending::<()>).layer(impatient);
    assert_eq!(streaming(&body).run_async(&slow).await.status(), 504);
    assert!(contents(&folder).is_empty());
    assert_eq!((streaming(&body).run_async(&limited(200_000)).await.text(), contents(&folder).len()), ("ok", 1));
}

#[test]
fn a_fault_of_the_disk_is_a_500_that_leaves_nothing() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("dir")).unwrap();
    for (name, content) in [("absent/b", "2".to_owned()), ("absent/b", large()), ("dir", large())] {
        let checked =
            streaming(&form(&[file("doc", "a", "1"), file("doc", name, &content)])).run(&all(&folder).complete("ok"));
        assert_refused(outcome(&checked), 500, "The server failed");
        assert!(checked.failure().unwrap().to_string().contains(name.trim_end_matches("/b")));
        assert_eq!(contents(&folder), ["dir="]);
    }
}

#[test]
fn two_files_cannot_have_one_destination() {
    let (folder, body) = (tempdir().unwrap(), form(&[file("doc", "a", "1"), file("doc", "a", "2")]));
    assert_refused(send(&all(&folder).complete("ok"), body), 400, "under one name");
    assert!(contents(&folder).is_empty());
}

#[test]
fn a_later_branch_stores_what_an_earlier_one_gave_up() {
    let large = large();
    let (title, doc) = (field("kind", "b"), file("doc", "a", &large));
    for body in [form(&[title.clone(), doc.clone()]), form(&[doc, title])] {
        for is_field_first in [false, true] {
            let folders = [tempdir().unwrap(), tempdir().unwrap()];
            let branch = |kind, folder| match (form_field_equals("kind", kind), one(folder)) {
                (field, file) if is_field_first => (field & file).complete(kind),
                (field, file) => (file & field).complete(kind),
            };
            let route = without_size_limit().to(branch("a", &folders[0]).or(branch("b", &folders[1])));
            assert_eq!(streaming(&body).run(&route).text(), "b");
            assert!(contents(&folders[0]).is_empty() && contents(&folders[1]) == [format!("a={large}")]);
        }
    }
}

#[test]
fn explaining_a_request_stores_nothing() {
    let folder = tempdir().unwrap();
    upload(form(&[file("doc", "a", "1")])).explain(&one(&folder).handle(|| "stored"));
    assert!(contents(&folder).is_empty());
}

#[test]
fn a_destination_takes_the_values_in_front_and_leaves_them_to_the_handler() {
    let root = tempdir().unwrap();
    let owner = || state(root.path().to_owned()) & path(segment()) & provide(String::from("own"));
    let place = |root: &PathBuf, user: &str, own: String, info: &FileInfo| {
        root.join(format!("{user}-{own}-{}", info.file_name()))
    };
    let send = |target, route| {
        let body = form(&[field("title", "T"), file("doc", "a", "1"), file("doc", "b", "2")]);
        outcome(&testkit::post(target).header("content-type", TYPE).body(body).run(&route))
    };

    let one = (owner().store_uploaded_file("doc", place) & form_field("title")).handle(
        |_: &PathBuf, user: &str, own: String, info: FileInfo, _: PathBuf, title: &str| {
            format!("{user} {own} {} {title}", info.file_name())
        },
    );
    assert_eq!(send("/ann", one), (200, "ann own a T".to_owned()));
    let all = owner().store_uploaded_files("doc", place).handle(
        |_: &PathBuf, user: &str, own: String, files: Vec<(FileInfo, PathBuf)>| format!("{user} {own} {}", files.len()),
    );
    assert_eq!(send("/bob", all), (200, "bob own 2".to_owned()));
    assert_eq!(send("/eve", owner().store_uploaded_files("doc", place).complete(StatusCode::CONFLICT)).0, 409);
    assert_eq!(contents(&root), ["ann-own-a=1", "bob-own-a=1", "bob-own-b=2"]);
}
