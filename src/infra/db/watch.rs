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

const BEAT: Duration = Duration::from_millis(250);
/// How long to wait for a reply, first on the existing connection and then on a new one.
const ANSWER_WITHIN: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq)]
pub enum Health {
    Answers,
    /// The last connection was refused, or this database has no health check.
    Unknown,
    Silent,
}

#[derive(Clone)]
pub struct PoolState {
    pub health: Health,
    pub pools: Pools,
    /// How many times the pools have been replaced because their connections may be stuck.
    pub renewals: u64,
}

/// Starts the health check's thread, which exits when the pool is dropped.
pub fn start(line: &Arc<RwLock<PoolState>>, manager: Manager, connections: u32) {
    let line = Arc::downgrade(line);
    thread::spawn(move || {
        let mut held = None;
        let mut has_stuck = false;
        while line.strong_count() > 0 {
            has_stuck |= beat(&mut held, &manager, &line);
            if has_stuck
                && held.is_some()
                && let Some(line) = line.upgrade()
            {
                let mut line = line.write();
                (line.pools, line.renewals, has_stuck) = (Pools::new(&manager, connections), line.renewals + 1, false);
            }
            thread::sleep(BEAT);
        }
    });
}

/// Pings the server and records its health. Returns whether the existing connection timed out.
fn beat(held: &mut Option<Db>, manager: &Manager, line: &Weak<RwLock<PoolState>>) -> bool {
    let note = |health| line.upgrade().into_iter().for_each(|line| line.write().health = health);
    let mut has_stuck = false;
    if let Some(mut db) = held.take() {
        let answer = aside(move || db.ping().ok().map(|()| db)).recv_timeout(ANSWER_WITHIN);
        (has_stuck, *held) = (answer.is_err(), answer.ok().flatten());
    }
    if held.is_none() {
        let manager = manager.clone();
        let connecting = aside(move || manager.open().ok());
        match connecting.recv_timeout(ANSWER_WITHIN) {
            Ok(answer) => *held = answer,
            Err(_) => {
                // If no connection has timed out, this may only be a slow first connection, so wait for its result.
                if has_stuck {
                    tracing::error!("a database does not answer");
                    note(Health::Silent);
                }
                *held = connecting.recv().ok().flatten();
                if held.is_none() {
                    note(Health::Silent);
                    return has_stuck;
                }
            }
        }
    }
    note(if held.is_some() { Health::Answers } else { Health::Unknown });
    has_stuck
}

/// Runs `work` on another thread, so that the caller can stop waiting for it.
fn aside<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> mpsc::Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    threads::spawn(move || drop(sender.send(work())));
    receiver
}
