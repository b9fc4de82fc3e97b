//! The tables for the ledger and for money in suspense.

diesel::table! {
    /// Each row moves an amount between two accounts, `debit` and `credit`.
    ledger (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        cause -> Text,
        debit -> Text,
        credit -> Text,
        amount -> BigInt,
        currency -> Text,
        /// The id of the payment, refund, payout, suspense entry or fee invoice that caused the row.
        source_id -> Text,
        payment_id -> Nullable<Text>,
        /// The accounting month, as `year * 12 + month - 1`.
        month -> BigInt,
        posted_at -> BigInt,
        hash -> Text,
    }
}

diesel::table! {
    /// The ledger's totals for each month, cause and currency.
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
    /// The tax that was collected in each accounting month, less the tax that went back to buyers in it.
    tax_sums (workspace_id, mode, month, currency) {
        workspace_id -> Text,
        mode -> Text,
        month -> BigInt,
        currency -> Text,
        amount -> BigInt,
    }
}

diesel::table! {
    /// Money that a provider took for a checkout, but in the wrong amount or when nothing was owed.
    suspense (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        order_id -> Text,
        session_id -> Text,
        invoice_id -> Nullable<Text>,
        /// Why the money does not match its checkout.
        misfit -> Text,
        /// The part that was refunded or reversed at the provider while the money was held.
        gone -> BigInt,
        amount -> BigInt,
        currency -> Text,
        /// Whether the money is in the operator's account at the provider, not the merchant's own.
        is_managed -> Bool,
        channel -> Nullable<Text>,
        channel_variant -> Nullable<Text>,
        /// False once the money has been accepted or returned.
        is_held -> Bool,
        created_at -> BigInt,
    }
}

diesel::table! {
    managed_returns (workspace_id, payment_id) {
        workspace_id -> Text,
        payment_id -> Text,
    }
}
