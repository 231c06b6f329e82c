//! Server-sent events.

use crate::common::pause;
use crate::support::ready_frames;
use futures_util::stream::{self, StreamExt};
use pathrail::prelude::*;
use std::time::Duration;
use tokio::time::{Instant, sleep};

fn written(event: ServerSentEvent) -> (Vec<String>, Option<String>) {
    ready_frames(EventStream::new(stream::iter([event])))
}

#[test]
fn each_event_is_one_whole_frame() {
    let all = ServerSentEvent::new("x").with_event_type("t").with_id(3).with_retry(Duration::from_millis(1500));
    let cases = [
        (ServerSentEvent::new("x\ny"), "data: x\ndata: y\n\n"),
        (ServerSentEvent::new("a\r\nb\rc\n\rd\n"), "data: a\ndata: b\ndata: c\ndata: \ndata: d\ndata: \n\n"),
        (ServerSentEvent::new(" żółw"), "data:  żółw\n\n"),
        (ServerSentEvent::new(""), "data: \n\n"),
        (ServerSentEvent::new("x\n\nevent: forged"), "data: x\ndata: \ndata: event: forged\n\n"),
        (all, "data: x\nevent: t\nid: 3\nretry: 1500\n\n"),
        (ServerSentEvent::heartbeat(), ":\n\n"),
        (ServerSentEvent::heartbeat().with_id(""), ":\nid: \n\n"),
    ];
    for (event, expected) in cases {
        assert_eq!(written(event), (vec![expected.to_owned()], None));
    }
}

#[test]
fn events_that_are_ready_together_share_frames() {
    let (frames, _) = ready_frames(EventStream::new(stream::repeat(ServerSentEvent::new("x")).take(10_000)));
    assert!(frames.len() == 3 && frames.iter().all(|frame| frame.ends_with("\n\n")));
    assert!(frames.concat() == "data: x\n\n".repeat(10_000));
}

#[test]
fn a_line_break_in_an_id_or_a_type_is_refused() {
    let event = || ServerSentEvent::new("x");
    for (event, field) in [
        (event().with_id("1\n2"), "`id`"),
        (event().with_id("1\r"), "`id`"),
        (event().with_id("1\0"), "`id`"),
        (event().with_event_type("a\ndata: b"), "`event`"),
        (event().with_event_type("\r"), "`event`"),
    ] {
        let (frames, error) = written(event);
        assert!(frames.is_empty() && error.as_ref().unwrap().contains(field), "{frames:?} {error:?}");
    }
}

#[test]
fn an_error_follows_the_events_before_it() {
    let events = stream::iter([Ok(ServerSentEvent::new("a")), Err("gone")]);
    assert_eq!(ready_frames(EventStream::from_results(events)), (vec!["data: a\n\n".into()], Some("gone".into())));
}

#[test]
fn it_has_its_headers_and_needs_no_runtime() {
    let route = handle(|| {
        let event = stream::once(pause()).map(|()| ServerSentEvent::new("late"));
        EventStream::new(event).with_heartbeat(Duration::from_secs(1))
    });
    let checked = testkit::get("/").run(&route);
    assert_eq!(checked.text(), "data: late\n\n");
    assert_eq!(checked.header("content-type"), Some("text/event-stream"));
    assert_eq!(checked.header("cache-control"), Some("no-cache"));
}

#[tokio::test(start_paused = true)]
async fn heartbeats_fill_silences_only_when_asked_for() {
    let events = || {
        stream::iter([4, 25]).then(async |seconds| {
            sleep(Duration::from_secs(seconds)).await;
            ServerSentEvent::new("x")
        })
    };
    let frames = async |reply: EventStream| {
        let (mut body, start, mut frames) = (reply.into_response().into_body(), Instant::now(), Vec::new());
        while let Some(frame) = body.chunk().await.unwrap() {
            frames.push((start.elapsed().as_secs(), frame[0]));
        }
        frames
    };
    assert_eq!(frames(EventStream::new(events())).await, [(4, b'd'), (29, b'd')]);
    let beating = |interval| EventStream::new(events()).with_heartbeat(interval);
    assert_eq!(frames(beating(Duration::from_secs(10))).await, [(4, b'd'), (14, b':'), (24, b':'), (29, b'd')]);
    assert_eq!(frames(beating(Duration::MAX)).await.len(), 2);
}
