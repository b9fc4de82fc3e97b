//! A database's two connection pools: one for writing and one for reading.

use std::time::Duration;

use diesel::r2d2::{NopErrorHandler, Pool};

use super::connection::{ConnectionProfile, Manager};

/// The pool tries to reconnect at half this interval.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(1);
/// Idle PostgreSQL connections are closed after this long, since other servers may need the slots.
const POSTGRES_IDLE_TIMEOUT: Duration = Duration::from_secs(30);

#[derive(Clone)]
pub struct Pools {
    pub writers: Pool<Manager>,
    pub readers: Pool<Manager>,
}

impl Pools {
    pub fn new(manager: &Manager, connections: u32) -> Self {
        let is_sqlite = manager.url.file().is_some();
        let pool = |size: u32, read_only: bool| {
            let builder = Pool::builder().max_size(size).connection_timeout(CONNECT_TIMEOUT);
            let builder = if is_sqlite || manager.profile == ConnectionProfile::Command {
                builder.min_idle(Some(0))
            } else {
                // Each pool keeps one connection open, so that it still has one when the server is at its connection
                // limit.
                builder.min_idle(Some(1)).idle_timeout(Some(POSTGRES_IDLE_TIMEOUT))
            };
            let builder = builder.error_handler(Box::new(NopErrorHandler)).test_on_check_out(!is_sqlite);
            builder.build_unchecked(Manager { read_only, ..manager.clone() })
        };
        let writer_share = connections / 3;
        // SQLite allows one writer, and the pool's queue is fairer than its busy handler. One connection is left for
        // the health check.
        Self {
            writers: pool(if is_sqlite { 1 } else { writer_share }, false),
            readers: pool(connections - writer_share - 1, true),
        }
    }
}
