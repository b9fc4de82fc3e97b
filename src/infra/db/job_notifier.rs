use std::time::Duration;

use parking_lot::{Condvar, Mutex};

/// Wakes the worker when a commit has queued a job.
#[derive(Default)]
pub struct JobNotifier {
    is_notified: Mutex<bool>,
    condvar: Condvar,
}

impl JobNotifier {
    pub fn notify(&self) {
        *self.is_notified.lock() = true;
        self.condvar.notify_one();
    }

    /// Blocks until a notification or the timeout. A notification that came before the call counts too.
    pub fn wait(&self, timeout: Duration) {
        let mut is_notified = self.is_notified.lock();
        self.condvar.wait_while_for(&mut is_notified, |is_notified| !*is_notified, timeout);
        *is_notified = false;
    }
}
