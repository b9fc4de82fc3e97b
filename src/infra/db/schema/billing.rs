//! The tables for the fees that the operator charges workspaces, and for payouts.

diesel::table! {
    billing_records (workspace_id) {
        workspace_id -> Text,
        legal_name -> Nullable<Text>,
        invoice_address -> Nullable<Text>,
        tax_id -> Nullable<Text>,
        sealed_payout_account -> Nullable<Text>,
        payout_schedule -> Nullable<Text>,
        payouts_paused -> Bool,
        payout_weekday -> Nullable<Text>,
        payout_day_of_month -> Nullable<BigInt>,
        was_account_flagged -> Bool,
    }
}

diesel::table! {
    fee_invoices (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        /// The month, as `year * 12 + month - 1`.
        month -> BigInt,
        is_open -> Bool,
        billed_to -> Text,
        lines -> Text,
        bank_reference -> Nullable<Text>,
        issued_at -> BigInt,
        paid_at -> Nullable<BigInt>,
        /// How far refunds and reversals had taken the managed balance below zero, in each currency.
        shortfalls -> Text,
        timezone -> Text,
        number -> Nullable<Text>,
        issuer -> Nullable<Text>,
        due_at -> Nullable<BigInt>,
        tax_basis_points -> Nullable<BigInt>,
        waived_at -> Nullable<BigInt>,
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
        /// Each ledger cause's running total when the payout was created.
        totals_then -> Text,
        sent_at -> Nullable<BigInt>,
        /// Why the payout failed or was cancelled.
        remark -> Nullable<Text>,
        batch_id -> Nullable<Text>,
        /// It was wrongly marked as failed, and its transfer has since been booked as another payout.
        is_rebooked -> Bool,
    }
}

diesel::table! {
    fee_totals (workspace_id, month, is_managed, currency) {
        workspace_id -> Text,
        /// The month, as `year * 12 + month - 1`.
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
    /// What a purged workspace and the operator still owe each other.
    debts (id, currency) {
        id -> Text,
        currency -> Text,
        /// Positive if the operator owes it, and negative if it is owed to the operator.
        amount -> BigInt,
        former_workspace -> Text,
        workspace_name -> Text,
        /// For display: the month of a debt that the workspace owes, and the day of any other debt.
        dated -> Text,
        /// The other party to the debt, encrypted.
        sealed_counterpart -> Nullable<Text>,
        bank_reference -> Nullable<Text>,
        is_in_transit -> Bool,
        batch_id -> Nullable<Text>,
    }
}

diesel::table! {
    /// Provider callbacks about money that is in no ledger, for the operator to resolve.
    unmatched_callbacks (id) {
        id -> Text,
        order_id -> Text,
        status -> Text,
        amount -> Nullable<BigInt>,
        currency -> Nullable<Text>,
        /// The provider's id for the payment page.
        page_ref -> Nullable<Text>,
        transaction_id -> Nullable<Text>,
        /// A hash by which a repeated callback is listed only once.
        fingerprint -> Text,
        /// Null until the callback has been resolved.
        resolution -> Nullable<Text>,
    }
}

diesel::table! {
    /// Each row changes one of a workspace's fee rates from `starts_at` on.
    fee_changes (workspace_id, id) {
        workspace_id -> Text,
        id -> Text,
        /// Which of the two rates changes.
        rate -> Text,
        /// Basis points, or a flat fee in minor units. Null restores the standard rate.
        value -> Nullable<BigInt>,
        currency -> Text,
        starts_at -> BigInt,
        timezone -> Text,
    }
}

diesel::table! {
    former_bank_transfers (workspace_id, mode) {
        workspace_id -> Text,
        mode -> Text,
        // Null once the workspace has changed hands.
        sealed_details -> Nullable<Text>,
        turned_off_at -> BigInt,
    }
}

diesel::table! {
    /// At most one row, which numbers this region's fee invoices.
    fee_invoice_series (region) {
        region -> Text,
        prefix -> Text,
        last_number -> BigInt,
    }
}

diesel::table! {
    /// The fees that purged workspaces paid, which stay in the operator's books.
    former_revenue (month, former_workspace, currency) {
        /// The month, as `year * 12 + month - 1`.
        month -> BigInt,
        former_workspace -> Text,
        currency -> Text,
        managed_fees -> BigInt,
        own_account_fees -> BigInt,
        tax_basis_points -> BigInt,
        is_waived -> Bool,
        invoice_id -> Nullable<Text>,
        invoice_number -> Nullable<Text>,
    }
}
