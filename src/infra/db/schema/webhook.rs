//! The tables for events, webhook endpoints and deliveries.

diesel::table! {
    events (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        kind -> Text,
        object -> Text,
        occurred_at -> BigInt,
        object_id -> Nullable<Text>,
    }
}

diesel::table! {
    webhook_endpoints (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        url -> Text,
        description -> Nullable<Text>,
        events -> Text,
        sealed_secret -> Text,
        active -> Bool,
        consecutive_failures -> BigInt,
        failing_since -> Nullable<BigInt>,
        disabled_at -> Nullable<BigInt>,
        created_at -> BigInt,
        updated_at -> BigInt,
        creator_id -> Nullable<Text>,
        needs_review -> Bool,
        missed_from -> Nullable<BigInt>,
        missed_until -> Nullable<BigInt>,
    }
}

diesel::table! {
    webhook_deliveries (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        endpoint_id -> Text,
        event_id -> Text,
        kind -> Text,
        status -> Text,
        attempts -> Text,
        next_attempt_at -> Nullable<BigInt>,
        retry_until -> BigInt,
        given_up_because -> Nullable<Text>,
        created_at -> BigInt,
    }
}
