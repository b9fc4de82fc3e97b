use std::time::Duration;

use parking_lot::{Condvar, Mutex};

/// Wakes the worker when a commit has queued a job.
#[derive(Default)]
pub struct JobNotifier {
    rung: Mutex<bool>,
    listener: Condvar,
}

impl JobNotifier {
    pub fn notify(&self) {
        *self.rung.lock() = true;
        self.listener.notify_one();
    }

    pub fn wait(&self, at_most: Duration) {
        let mut rung = self.rung.lock();
        self.listener.wait_while_for(&mut rung, |rung| !*rung, at_most);
        *rung = false;
    }
}
