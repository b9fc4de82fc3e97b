diesel::table! {
    ledger (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        cause -> Text,
        debit -> Text,
        credit -> Text,
        amount -> BigInt,
        currency -> Text,
        source_id -> Text,
        payment_id -> Nullable<Text>,
        month -> BigInt,
        posted_at -> BigInt,
        hash -> Text,
    }
}

diesel::table! {
    ledger_sums (workspace_id, mode, month, cause, currency) {
        workspace_id -> Text,
        mode -> Text,
        month -> BigInt,
        cause -> Text,
        currency -> Text,
        amount -> BigInt,
    }
}

diesel::table! {
    suspense (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        order_id -> Text,
        session_id -> Text,
        invoice_id -> Nullable<Text>,
        misfit -> Text,
        gone -> BigInt,
        amount -> BigInt,
        currency -> Text,
        is_managed -> Bool,
        channel -> Nullable<Text>,
        channel_variant -> Nullable<Text>,
        is_held -> Bool,
        created_at -> BigInt,
    }
}
