use crate::types::values::text_enum;

text_enum! {
    /// Why payouts are on hold. The stored name is the text that the operator sees.
    pub enum Hold {
        Suspension = "paused while the workspace is suspended" as "Payouts are paused while the workspace is suspended.",
        NewOwner = "paused until the new Owner confirms the payout account" as "Payouts are paused until the new Owner confirms the payout account.",
        SharedAccount = "paused because a suspended workspace has the same account, until `plugipay workspace trust-account`" as "Payouts are paused while the operator checks the payout account.",
        BackupRestore = "paused after a restore, until `plugipay payouts release`" as "Payouts are paused while the operator checks them against the bank, after restoring a backup.",
        Refund = "paused while a refund waits for funds" as "Payouts are paused while a refund waits for funds.",
    }
}

impl Hold {
    /// Whether only the operator can lift this hold.
    pub fn needs_operator(self) -> bool {
        matches!(self, Self::Suspension | Self::SharedAccount | Self::BackupRestore)
    }
}
