//! Throttles that a change counts against. The counts are in the directory database, outside the change's transaction,
//! so they must be taken back if the change fails.

use super::Change;
use crate::identity::throttle::{Attempts, Throttle};
use crate::infra::platform::Platform;
use crate::types::error::Result;

impl Change {
    /// Counts `amount` attempts against the limit for `subject`, such as a user's id, and fails if that exceeds it.
    pub fn throttle(&mut self, throttle: Throttle, subject: &str, amount: i64) -> Result<()> {
        self.throttle_attempts.push(throttle.record(&self.view.platform, subject, amount)?);
        Ok(())
    }
}

pub fn refund(platform: &Platform, attempts: Vec<Attempts>) {
    if let Err(error) = attempts.into_iter().try_for_each(|each| each.refund(platform)) {
        tracing::warn!(%error, "cannot give back what a failed change spent");
    }
}
