//! The health check for a PostgreSQL server. A frozen server keeps its sockets open, and libpq would wait for ever.

use std::{
    sync::{Arc, Weak, mpsc},
    thread,
    time::Duration,
};

use diesel::r2d2::R2D2Connection;
use parking_lot::RwLock;

use super::backend::Db;
use super::connection::Manager;
use super::pools::Pools;
use super::threads;

const CHECK_INTERVAL: Duration = Duration::from_millis(250);
/// How long to wait for a reply, first on the existing connection and then on a new one.
const REPLY_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq)]
pub enum Health {
    Up,
    /// The last connection was refused, or this database has no health check.
    Unknown,
    /// The server did not answer in time, so callers fail at once instead of waiting.
    Unresponsive,
}

#[derive(Clone)]
pub struct PoolState {
    pub health: Health,
    pub pools: Pools,
    /// How many times the pools have been replaced because their connections may be stuck.
    pub generation: u64,
}

/// Starts the health check's thread, which exits when `state` is dropped. After a ping times out, it replaces the pools
/// as soon as the server answers again.
pub fn start(state: &Arc<RwLock<PoolState>>, manager: Manager, connections: u32) {
    let state = Arc::downgrade(state);
    thread::spawn(move || {
        let mut connection = None;
        let mut timed_out = false;
        while state.strong_count() > 0 {
            timed_out |= check(&mut connection, &manager, &state);
            if timed_out
                && connection.is_some()
                && let Some(state) = state.upgrade()
            {
                let mut state = state.write();
                (state.pools, state.generation, timed_out) =
                    (Pools::new(&manager, connections), state.generation + 1, false);
            }
            thread::sleep(CHECK_INTERVAL);
        }
    });
}

/// Pings the server and records its health. Returns whether the existing connection timed out.
fn check(connection: &mut Option<Db>, manager: &Manager, state: &Weak<RwLock<PoolState>>) -> bool {
    let set_health = |health| state.upgrade().into_iter().for_each(|state| state.write().health = health);
    let mut timed_out = false;
    if let Some(mut db) = connection.take() {
        let answer = in_background(move || db.ping().ok().map(|()| db)).recv_timeout(REPLY_TIMEOUT);
        (timed_out, *connection) = (answer.is_err(), answer.ok().flatten());
    }
    if connection.is_none() {
        let manager = manager.clone();
        let connecting = in_background(move || manager.open().ok());
        match connecting.recv_timeout(REPLY_TIMEOUT) {
            Ok(answer) => *connection = answer,
            Err(_) => {
                // If no connection has timed out, this may only be a slow first connection, so wait for its result.
                if timed_out {
                    tracing::error!("a database does not answer");
                    set_health(Health::Unresponsive);
                }
                *connection = connecting.recv().ok().flatten();
                if connection.is_none() {
                    set_health(Health::Unresponsive);
                    return timed_out;
                }
            }
        }
    }
    set_health(if connection.is_some() { Health::Up } else { Health::Unknown });
    timed_out
}

/// Runs `work` on another thread, so that the caller can stop waiting for it.
fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> mpsc::Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    threads::spawn(move || drop(sender.send(work())));
    receiver
}
