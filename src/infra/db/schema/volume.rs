//! Running totals of payments, refunds and fees, for the overview page.

diesel::table! {
    /// Totals for each quarter of an hour, which add up to whole days in any timezone.
    volumes (workspace_id, mode, starts_at, currency, channel) {
        workspace_id -> Text,
        mode -> Text,
        starts_at -> BigInt,
        currency -> Text,
        channel -> Text,
        payment_count -> BigInt,
        paid -> BigInt,
        refunded -> BigInt,
        fees -> BigInt,
    }
}

diesel::table! {
    /// Totals for recent days in one timezone, derived from `volumes`.
    daily_volumes (workspace_id, mode, timezone, starts_at, currency, channel) {
        workspace_id -> Text,
        mode -> Text,
        timezone -> Text,
        starts_at -> BigInt,
        currency -> Text,
        channel -> Text,
        payment_count -> BigInt,
        paid -> BigInt,
        refunded -> BigInt,
        fees -> BigInt,
    }
}
