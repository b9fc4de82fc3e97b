use std::time::Duration;

use parking_lot::Mutex;

use crate::types::error::{Error, Result};

const QUEUE_TIMEOUT: Duration = Duration::from_secs(15);

/// Runs memory-heavy work one task at a time, so that concurrent uploads need no more memory than a single one.
#[derive(Default)]
pub struct SerialExecutor(Mutex<()>);

impl SerialExecutor {
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let busy = || {
            Error::Unavailable(t!("Other files are being read right now. Nothing was saved. Try again in a moment."))
        };
        let _guard = self.0.try_lock_for(QUEUE_TIMEOUT).ok_or_else(busy)?;
        work()
    }
}
