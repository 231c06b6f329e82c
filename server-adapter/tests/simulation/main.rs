//! The real server, over connections in memory and in paused time, against clients and handlers that proptest makes up.
//!
//! In every schedule each request gets one well-framed answer or a visible break, no client that makes progress is cut
//! off, each stall ends within its timeout, and afterwards no slot, task or buffer is left.
//!
//! `PATHRAIL_SCHEDULES` sets how many schedules are run, and `PATHRAIL_SEED` which.

mod app;
mod http1;
mod http2;
mod network;
mod schedule;
mod world;

use std::sync::Arc;

use pathrail_hyper::Server;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use tokio::runtime::{Builder, Handle};
use tokio::time::{sleep, sleep_until, timeout};

use self::schedule::{Protocol, Schedule, schedule};
use self::world::{BODY, HEAD, IDLE, PING, REQUEST, WRITE, World, ms};

fn setting(name: &str, default: u32) -> u32 {
    std::env::var(name).map_or(default, |text| text.parse().expect("the setting should be a number"))
}

#[test]
fn no_schedule_breaks_a_promise() {
    let config = Config {
        cases: setting("PATHRAIL_SCHEDULES", 400),
        rng_seed: RngSeed::Fixed(setting("PATHRAIL_SEED", 1).into()),
        failure_persistence: None,
        max_shrink_iters: 500,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&schedule(), |schedule| {
        let runtime = Builder::new_current_thread().enable_time().start_paused(true).build().unwrap();
        runtime.block_on(async { timeout(ms(600_000), play(schedule)).await.expect("the schedule should end") });
        Ok(())
    });
    if let Err(violation) = outcome {
        panic!("{violation:?}");
    }
}

async fn play(schedule: Schedule) {
    let world = World::new(schedule);
    let (listener, network) = network::new();
    let server = Server::new(app::route(&world))
        .head_timeout(HEAD)
        .idle_timeout(IDLE)
        .body_timeout(BODY)
        .write_timeout(WRITE)
        .request_timeout(REQUEST)
        .ping_interval(PING)
        .shutdown_timeout(None)
        .max_connections(world.schedule.clients.len())
        .max_connections_per_client(world.schedule.clients.len());
    let shutdown = sleep_until(world.shutdown().unwrap_or(world.start + ms(3_600_000)));
    let serving = tokio::spawn(server.serve_until(listener, shutdown));
    let ticking = tokio::spawn(Arc::clone(&world).keep_time());

    let clients = world.schedule.clients.iter().enumerate().map(async |(number, client)| {
        sleep(ms(client.start)).await;
        if world.is_shutting_down() {
            return;
        }
        let stream = network.connect(client.capacity);
        match client.protocol {
            Protocol::Http2 => http2::run(&world, number, stream).await,
            _ => http1::run(&world, number, stream).await,
        }
    });
    futures_util::future::join_all(clients).await;

    // Every client has seen its connection go.
    sleep(ms(100)).await;
    world.check_uploads();
    assert_eq!(world.held(), 0, "handlers, streams or buffers are left");
    if !world.is_shutting_down() {
        http1::fill_every_slot(&world, &network).await;
        sleep(ms(100)).await;
    }
    if world.is_shutting_down() {
        timeout(ms(1000), serving).await.expect("the shutdown should be over").unwrap().unwrap();
    } else {
        assert_eq!(Handle::current().metrics().num_alive_tasks(), 2, "tasks are left");
        serving.abort();
        serving.await.ok();
    }
    ticking.abort();
    ticking.await.ok();
    assert_eq!(Handle::current().metrics().num_alive_tasks(), 0, "tasks are left");
}
