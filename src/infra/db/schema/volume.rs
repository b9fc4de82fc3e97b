diesel::table! {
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
