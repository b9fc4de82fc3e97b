use crate::values::text_enum;

text_enum! {
    /// Why nothing is paid out just now.
    pub enum Hold {
        Suspension = "suspension" as "Payouts are paused while the workspace is suspended.",
        NewOwner = "new_owner" as "Payouts are paused until the new Owner confirms the payout account.",
        Refund = "refund" as "Payouts are paused while a refund waits for funds.",
    }
}
