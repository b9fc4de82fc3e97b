use std::sync::Arc;

use anyhow::Context;

use super::find_scope_for;
use crate::commerce::payments::charges;
use crate::commerce::payments::payment::Payment;
use crate::infra::platform::Platform;
use crate::workflows::lifecycle::owner_recovery::parse_reason;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Credit a payment with a chargeback that was won, where its provider does not report that
    ChargebackWon {
        /// The payment's id
        id: String,
        /// For the audit log
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let Self::ChargebackWon { id, reason } = self;
        let reason = reason.as_deref().map(parse_reason).transpose()?;
        let (scope, id) =
            find_scope_for(platform, &id, Payment::get)?.with_context(|| format!("no workspace has {id}"))?;
        let money = charges::record_chargeback_won(&scope, id, reason.as_deref())?;
        println!("{money} is credited to {} again.", scope.workspace().slug);
        Ok(())
    }
}
