//! A thread pool for work that may block for ever. It grows on demand and keeps idle threads for a while, since
//! starting a thread costs as much as a query.

use std::{io, sync::LazyLock, thread};

use tokio::runtime::{Builder, Runtime};

/// Far more than the connection pools and the job scheduler allow to run at once.
const MAX_THREADS: usize = 10_000;

/// A Tokio runtime that is used only for its pool of blocking threads.
static RUNTIME: LazyLock<io::Result<Runtime>> =
    LazyLock::new(|| Builder::new_current_thread().max_blocking_threads(MAX_THREADS).build());

pub fn spawn(work: impl FnOnce() + Send + 'static) {
    match &*RUNTIME {
        Ok(runtime) => drop(runtime.spawn_blocking(work)),
        Err(_) => drop(thread::spawn(work)),
    }
}
