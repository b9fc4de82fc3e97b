use std::sync::atomic::{AtomicI64, Ordering::SeqCst};

use chrono::Utc;

use super::Instant;

/// The only source of time. It follows the system's until it is set.
#[derive(Default)]
pub struct Clock {
    set_millis: AtomicI64,
}

impl Clock {
    pub fn now(&self) -> Instant {
        // A clock that was set moves on a millisecond with each reading, so that events keep their order.
        match self.set_millis.fetch_update(SeqCst, SeqCst, |millis| (millis != 0).then_some(millis + 1)) {
            Ok(millis) => Instant::from_millis(millis),
            Err(_) => Utc::now().into(),
        }
    }

    /// Sets the clock, or with `None` hands it back to the system.
    pub fn set(&self, to: Option<Instant>) {
        self.set_millis.store(to.map_or(0, Instant::millis), SeqCst);
    }
}
