use std::time::Duration;

use super::*;
use crate::limits::{Limits, Pace};

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// Looks whenever the machine asks, from `start` on, until it wants more than to wait. Gives that, and the time.
fn run(machine: &mut Machine<char>, start: Duration, limits: &Limits) -> Option<(Action<char>, Duration)> {
    let mut now = start;
    while now < seconds(3600) {
        match machine.look(now, limits) {
            Action::Wait(time) => now = now.saturating_add(time),
            action => return Some((action, now)),
        }
    }
    None
}

fn after(events: &[Event]) -> Machine<char> {
    let mut machine = Machine::new();
    events.iter().for_each(|&event| machine.on(event));
    machine
}

fn traffic(input: Input, output: Output, sent: usize) -> Traffic {
    Traffic { input, output, sent }
}

#[test]
fn each_wait_for_a_request_has_its_deadline() {
    let late_head = || Action::Close(Expired::Head(seconds(10)));
    // The machine is first looked at after 2 s.
    let cases = [
        (&[][..], Action::Close(Expired::Idle), seconds(10)),
        (&[Event::HeadBegun], late_head(), seconds(10)),
        (&[Event::HeadBegun, Event::Retired], late_head(), seconds(10)),
        (&[Event::HeadBegun, Event::ChoseHttp2], Action::GoAway, seconds(10)),
        (&[Event::Parked], Action::Close(Expired::Idle), seconds(62)),
        (&[Event::Parked, Event::HeadBegun], late_head(), seconds(12)),
        (&[Event::Parked, Event::Retired], Action::Close(Expired::Idle), Duration::from_millis(2400)),
    ];
    for (events, action, time) in cases {
        assert_eq!(run(&mut after(events), seconds(2), &Limits::default()), Some((action, time)), "{events:?}");
    }
}

#[test]
fn a_connection_is_parked_only_when_both_sides_of_its_exchange_are_over_and_sent() {
    let (mut machine, limits) = (after(&[]), Limits::default());
    let id = machine.begin(true);
    machine.step(id, Step::ResponseEnded);
    assert_eq!(run(&mut machine, seconds(0), &limits), Some((Action::Close(Expired::Upload), seconds(60))));
    machine.step(id, Step::RequestEnded);
    machine.observe(traffic(Input::Watched, Output::Blocked, 0));
    assert_eq!(run(&mut machine, seconds(60), &limits), Some((Action::Close(Expired::Write), seconds(90))));
    machine.observe(traffic(Input::Watched, Output::Flushed, 1));
    assert_eq!(machine.look(seconds(90), &limits), Action::Park);
}

#[test]
fn a_connection_in_steady_use_is_parked_only_after_its_first_request_and_at_routine_looks() {
    let (mut machine, limits, mut parked) = (after(&[]), Limits::default(), Vec::new());
    for now in (0..6000).step_by(100) {
        machine.on(Event::HeadBegun);
        let id = machine.begin(false);
        machine.step(id, Step::ResponseEnded);
        let time = Duration::from_millis(now);
        if (machine.wants_look() || time >= machine.next_look) && machine.look(time, &limits) == Action::Park {
            machine.on(Event::Parked);
            machine.look(time, &limits);
            parked.push(now);
        }
    }
    assert_eq!(parked, [0, 2600, 5200]);
}

#[test]
fn input_after_an_abandoned_request_is_never_parsed() {
    let mut machine = after(&[]);
    let id = machine.begin(true);
    machine.step(id, Step::ResponseEnded);
    machine.step(id, Step::RequestAbandoned);
    assert_eq!(machine.listen(false), Listen::Discard);
    assert_eq!(run(&mut machine, seconds(0), &Limits::default()).unwrap().0, Action::Close(Expired::Idle));
}

#[test]
fn a_route_is_waited_for_until_its_client_leaves() {
    let left = |time| Some((Action::Close(Expired::ClientLeft), seconds(time)));
    for (input, expected) in [(Input::Watched, None), (Input::Ended, left(1)), (Input::Failed, left(0))] {
        let mut machine = after(&[]);
        machine.begin(false);
        machine.observe(traffic(input, Output::Flushed, 0));
        assert_eq!(run(&mut machine, seconds(0), &Limits::default()), expected, "{input:?}");
    }
}

#[test]
fn a_stalled_stream_is_reset_by_itself() {
    let (mut machine, limits) = (after(&[Event::ChoseHttp2]), Limits::default());
    let download = machine.begin(false);
    machine.assign('d');
    machine.begin(false);
    machine.assign('p');
    machine.step(download, Step::Queued(10));
    assert_eq!(run(&mut machine, seconds(0), &limits), Some((Action::Reset(Some('d')), seconds(30))));
    assert_eq!(run(&mut machine, seconds(30), &limits), None);
}

#[test]
fn lag_is_the_wait_less_what_the_bytes_have_earned() {
    let pace = |rate| Pace { timeout: Some(seconds(20)), rate };
    for (rate, bytes, left) in [(0, 0, 12), (0, 1, 20), (100, 0, 12), (100, 300, 15), (100, usize::MAX, 20)] {
        let mut lag = Lag::default();
        lag.record(seconds(8), bytes, pace(rate));
        assert_eq!(lag.patience(pace(rate)), Some(seconds(left)), "{bytes} bytes at {rate}");
    }
}
