use std::sync::Arc;

use anyhow::Context;

use super::find_scope_for;
use crate::cli::reason::Reason;
use crate::commerce::payments::charges;
use crate::commerce::payments::payment::Payment;
use crate::infra::platform::Platform;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Credit a payment with a chargeback that was won, where its provider does not report that
    ChargebackWon {
        /// The payment's id
        id: String,
        #[command(flatten)]
        reason: Reason,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let Self::ChargebackWon { id, reason } = self;

        let (scope, id) = find_scope_for(platform, &id, &reason, Payment::get)?
            .with_context(|| format!("no payment has the ID {id}"))?;
        let money = charges::record_chargeback_won(&scope, id)?;
        outln!("{money} is credited to {} again.", scope.workspace().slug);
        Ok(())
    }
}
