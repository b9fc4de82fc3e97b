//! Running totals of payments and refunds, for the overview page.

diesel::table! {
    /// Totals for each quarter of an hour, which add up to whole days in any timezone.
    volumes (workspace_id, mode, starts_at, currency) {
        workspace_id -> Text,
        mode -> Text,
        starts_at -> BigInt,
        currency -> Text,
        payment_count -> BigInt,
        paid -> BigInt,
        refunded -> BigInt,
    }
}

diesel::table! {
    /// Totals for recent days in one timezone, derived from `volumes`.
    daily_volumes (workspace_id, mode, timezone, starts_at, currency) {
        workspace_id -> Text,
        mode -> Text,
        timezone -> Text,
        starts_at -> BigInt,
        currency -> Text,
        payment_count -> BigInt,
        paid -> BigInt,
        refunded -> BigInt,
    }
}
