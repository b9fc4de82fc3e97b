diesel::table! {
    billing_records (workspace_id) {
        workspace_id -> Text,
        legal_name -> Nullable<Text>,
        invoice_address -> Nullable<Text>,
        tax_id -> Nullable<Text>,
        sealed_payout_account -> Nullable<Text>,
        payout_schedule -> Nullable<Text>,
        payouts_paused -> Bool,
    }
}

diesel::table! {
    fee_invoices (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        month -> BigInt,
        is_open -> Bool,
        billed_to -> Text,
        lines -> Text,
        bank_reference -> Nullable<Text>,
        issued_at -> BigInt,
        paid_at -> Nullable<BigInt>,
        shortfalls -> Text,
        timezone -> Text,
    }
}

diesel::table! {
    payouts (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        status -> Text,
        amount -> BigInt,
        currency -> Text,
        sealed_account -> Text,
        bank_reference -> Nullable<Text>,
        created_at -> BigInt,
        paid_at -> Nullable<BigInt>,
        totals_then -> Text,
        sent_at -> Nullable<BigInt>,
        remark -> Nullable<Text>,
    }
}

diesel::table! {
    fee_totals (workspace_id, month, is_managed, currency) {
        workspace_id -> Text,
        month -> BigInt,
        is_managed -> Bool,
        currency -> Text,
        payment_count -> BigInt,
        fee -> BigInt,
        is_billed -> Bool,
    }
}

diesel::table! {
    /// Balances in format 1. The upgrade deletes each row once it is in the ledger.
    balances (workspace_id, currency) {
        workspace_id -> Text,
        currency -> Text,
        amount -> BigInt,
    }
}

diesel::table! {
    debts (id, currency) {
        id -> Text,
        currency -> Text,
        amount -> BigInt,
        former_workspace -> Text,
        workspace_name -> Text,
        dated -> Text,
        sealed_counterpart -> Nullable<Text>,
        bank_reference -> Nullable<Text>,
        is_in_transit -> Bool,
    }
}

diesel::table! {
    unmatched_callbacks (id) {
        id -> Text,
        order_id -> Text,
        status -> Text,
        amount -> Nullable<BigInt>,
        currency -> Nullable<Text>,
        page_ref -> Nullable<Text>,
        transaction_id -> Nullable<Text>,
        fingerprint -> Text,
        resolution -> Nullable<Text>,
    }
}

diesel::table! {
    fee_changes (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        rate -> Text,
        value -> Nullable<BigInt>,
        currency -> Text,
        starts_at -> BigInt,
        timezone -> Text,
    }
}
