//! Threads for work that may wait for ever. There is always one free, and an idle one is kept for a while, since
//! starting a thread costs as much as a query.

use std::{io, sync::LazyLock, thread};

use tokio::runtime::{Builder, Runtime};

/// Far above what the pools and the scheduler let run at once.
const MAX_THREADS: usize = 10_000;

/// Only its pool of blocking threads is used.
static KEPT: LazyLock<io::Result<Runtime>> =
    LazyLock::new(|| Builder::new_current_thread().max_blocking_threads(MAX_THREADS).build());

pub fn spawn(work: impl FnOnce() + Send + 'static) {
    match &*KEPT {
        Ok(runtime) => drop(runtime.spawn_blocking(work)),
        Err(_) => drop(thread::spawn(work)),
    }
}
