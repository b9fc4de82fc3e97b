diesel::table! {
    events (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        kind -> Text,
        object -> Text,
        occurred_at -> BigInt,
    }
}
