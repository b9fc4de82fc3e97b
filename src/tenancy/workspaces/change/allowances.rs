//! Throttles that a change counts against. They are stored in the directory, so they must be refunded if the change
//! fails.

use super::Change;
use crate::identity::throttle::{Spent, Throttle};
use crate::infra::platform::Platform;
use crate::types::error::Result;

impl Change {
    pub fn spend_allowance(&mut self, allowance: Throttle, subject: &str, amount: i64) -> Result<()> {
        self.spent.push(allowance.spend(&self.view.platform, subject, amount)?);
        Ok(())
    }
}

pub fn give_back(platform: &Platform, spent: Vec<Spent>) {
    if let Err(error) = spent.into_iter().try_for_each(|each| each.give_back(platform)) {
        tracing::warn!(%error, "cannot give back what a failed change spent");
    }
}
