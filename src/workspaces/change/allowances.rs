//! Allowances are counted in the directory, so undoing a change does not undo what it spent. It is given back.

use super::Change;
use crate::{error::Result, identity::throttle::Throttle, platform::Platform};

pub struct Spent {
    allowance: Throttle,
    subject: String,
    amount: i64,
}

impl Change {
    pub fn spend_allowance(&mut self, allowance: Throttle, subject: &str, amount: i64) -> Result<()> {
        allowance.spend(&self.platform, subject, amount)?;
        self.spent.push(Spent { allowance, subject: subject.into(), amount });
        Ok(())
    }
}

pub fn give_back(platform: &Platform, spent: &[Spent]) {
    if let Err(error) = spent.iter().try_for_each(|each| each.allowance.give_back(platform, &each.subject, each.amount))
    {
        tracing::warn!(%error, "cannot give back what a failed change spent");
    }
}
