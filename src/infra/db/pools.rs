//! A database's connections: some for writing, and the rest for reading.

use std::time::Duration;

use diesel::r2d2::{NopErrorHandler, Pool};

use super::connection::{ConnectionProfile, Manager};

/// The pool tries to reconnect at half this interval.
const RECONNECT_WITHIN: Duration = Duration::from_secs(1);
/// Other servers may be waiting for a connection that we no longer need.
const IDLE_ON_POSTGRES: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub struct Pools {
    pub writers: Pool<Manager>,
    pub readers: Pool<Manager>,
}

impl Pools {
    pub fn new(manager: &Manager, connections: u32) -> Self {
        let is_sqlite = manager.url.file().is_some();
        let pool = |size: u32, read_only: bool| {
            let builder = Pool::builder().max_size(size).connection_timeout(RECONNECT_WITHIN);
            let builder = if is_sqlite || manager.profile == ConnectionProfile::Command {
                builder.min_idle(Some(0))
            } else {
                // Each pool takes one at the start, so that at the server's limit there is one to queue for.
                builder.min_idle(Some(1)).idle_timeout(Some(IDLE_ON_POSTGRES))
            };
            let builder = builder.error_handler(Box::new(NopErrorHandler)).test_on_check_out(!is_sqlite);
            builder.build_unchecked(Manager { read_only, ..manager.clone() })
        };
        let share = connections / 3;
        // SQLite has one writer at a time, and a queue for it is fairer than its busy handler. The watch has one too.
        Self { writers: pool(if is_sqlite { 1 } else { share }, false), readers: pool(connections - share - 1, true) }
    }
}
