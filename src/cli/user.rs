use std::sync::Arc;

use super::plural::count;
use crate::infra::platform::Platform;
use crate::workflows::lifecycle::owner_recovery;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Remove a person's authenticator, passkeys and recovery codes, and sign them out
    ResetSecondFactor {
        address: String,
        /// The reason, for the audit logs and the emails
        #[arg(long, value_name = "TEXT")]
        reason: String,
    },
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let Self::ResetSecondFactor { address, reason } = self;
        let notified = owner_recovery::reset_second_factor(platform, &address, &reason)?;
        println!(
            "{address} can sign in with their password alone. It is recorded in {}.",
            count(notified, "workspace")
        );
        Ok(())
    }
}
