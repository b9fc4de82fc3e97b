//! The tables for customers, checkouts, payments, invoices and subscriptions.

diesel::table! {
    customers (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        name -> Nullable<Text>,
        email -> Nullable<Text>,
        phone -> Nullable<Text>,
        tax_id -> Nullable<Text>,
        external_id -> Nullable<Text>,
        metadata -> Text,
        created_at -> BigInt,
        updated_at -> BigInt,
        erased_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    checkout_sessions (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        customer_id -> Nullable<Text>,
        invoice_id -> Nullable<Text>,
        template_id -> Nullable<Text>,
        status -> Text,
        amount -> BigInt,
        currency -> Text,
        description -> Nullable<Text>,
        lines -> Text,
        methods -> Text,
        success_url -> Nullable<Text>,
        cancel_url -> Nullable<Text>,
        metadata -> Text,
        buyer_email -> Nullable<Text>,
        method -> Nullable<Text>,
        payment_id -> Nullable<Text>,
        expires_at -> BigInt,
        completed_at -> Nullable<BigInt>,
        created_at -> BigInt,
        updated_at -> BigInt,
        reference -> Text,
        erased_at -> Nullable<BigInt>,
        tax_terms -> Nullable<Text>,
        tax -> BigInt,
        creator_id -> Nullable<Text>,
    }
}

diesel::table! {
    payment_methods (workspace_id, mode, kind) {
        workspace_id -> Text,
        mode -> Text,
        kind -> Text,
        sealed_setup -> Text,
        position -> BigInt,
        updated_at -> BigInt,
        /// Set if the provider rejected the API key when it was last used.
        key_problem -> Nullable<Text>,
    }
}

diesel::table! {
    payments (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        session_id -> Nullable<Text>,
        invoice_id -> Nullable<Text>,
        customer_id -> Nullable<Text>,
        status -> Text,
        amount -> BigInt,
        refunded -> BigInt,
        currency -> Text,
        method -> Text,
        receipt_number -> Text,
        issuer_name -> Text,
        /// The business details that the receipt prints.
        letterhead -> Nullable<Text>,
        payer_name -> Nullable<Text>,
        payer_email -> Nullable<Text>,
        description -> Nullable<Text>,
        lines -> Text,
        created_at -> BigInt,
        fee -> BigInt,
        fee_currency -> Nullable<Text>,
        is_managed -> Bool,
        order_id -> Nullable<Text>,
        needs_attention -> Bool,
        remark -> Nullable<Text>,
        /// The amount in pending refunds.
        refunding -> BigInt,
        /// The amount that the provider or the buyer's bank has taken back.
        reversed -> BigInt,
        /// The amount of chargebacks that were won. It is not included in `reversed`.
        won_back -> BigInt,
        /// The provider's code for how the buyer paid, such as `gopay`.
        channel -> Nullable<Text>,
        /// Replaces `channel` when looking up the refund rules, where that code is not specific enough.
        channel_variant -> Nullable<Text>,
        tax -> BigInt,
        document_settings -> Text,
    }
}

diesel::table! {
    refunds (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        payment_id -> Text,
        invoice_id -> Nullable<Text>,
        status -> Text,
        amount -> BigInt,
        currency -> Text,
        reason -> Text,
        failure -> Nullable<Text>,
        created_at -> BigInt,
        updated_at -> BigInt,
        /// Whether the merchant returned the money themselves, with no provider involved.
        is_by_hand -> Bool,
        /// The provider's id for a refund that was made in the provider's dashboard.
        provider_key -> Nullable<Text>,
        /// The part that the operator advanced because the balance did not cover it.
        advance -> BigInt,
        /// What a pending refund is waiting for.
        waits_for -> Nullable<Text>,
        /// Whether the provider may have received the refund.
        is_sent -> Bool,
        is_withdrawn -> Bool,
        /// Whether the refund failed because its approval request was rejected or lapsed.
        is_unapproved -> Bool,
        /// The part of `amount` that is tax. Zero until the refund has succeeded.
        tax -> BigInt,
    }
}

diesel::table! {
    invoices (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        customer_id -> Text,
        subscription_id -> Nullable<Text>,
        period_start -> Nullable<BigInt>,
        status -> Text,
        number -> Nullable<Text>,
        issuer_name -> Text,
        letterhead -> Nullable<Text>,
        customer_name -> Text,
        currency -> Text,
        lines -> Text,
        discount -> BigInt,
        tax -> BigInt,
        total -> BigInt,
        memo -> Nullable<Text>,
        due_at -> Nullable<BigInt>,
        issued_at -> Nullable<BigInt>,
        paid_at -> Nullable<BigInt>,
        voided_at -> Nullable<BigInt>,
        payment_id -> Nullable<Text>,
        created_at -> BigInt,
        updated_at -> BigInt,
        /// In thousandths of a percent, if the tax was given as a rate.
        tax_rate -> Nullable<BigInt>,
        customer_tax_id -> Nullable<Text>,
        /// Whether sending is on hold, since the buyer may have been sent this renewal before a backup was restored.
        awaits_sending -> Bool,
        document_settings -> Text,
        tax_terms -> Nullable<Text>,
        /// In thousandths of a percent, if the discount was given as a rate.
        discount_rate -> Nullable<BigInt>,
    }
}

diesel::table! {
    plans (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        name -> Text,
        description -> Nullable<Text>,
        interval_unit -> Text,
        interval_count -> BigInt,
        trial_days -> BigInt,
        active -> Bool,
        metadata -> Text,
        created_at -> BigInt,
        updated_at -> BigInt,
        lookup_key -> Nullable<Text>,
    }
}

diesel::table! {
    prices (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        plan_id -> Text,
        amount -> BigInt,
        currency -> Text,
        tax_terms -> Nullable<Text>,
    }
}

diesel::table! {
    subscriptions (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        customer_id -> Text,
        plan_id -> Text,
        price_id -> Text,
        status -> Text,
        anchor -> BigInt,
        periods_since_anchor -> BigInt,
        period_start -> BigInt,
        period_end -> BigInt,
        trial_end -> Nullable<BigInt>,
        pending_discount -> BigInt,
        paused_at -> Nullable<BigInt>,
        resume_at -> Nullable<BigInt>,
        cancel_at -> Nullable<BigInt>,
        cancel_reason -> Nullable<Text>,
        metadata -> Text,
        created_at -> BigInt,
        updated_at -> BigInt,
        next_price_id -> Nullable<Text>,
        timezone -> Nullable<Text>,
        restart_as -> Nullable<Text>,
        is_restart -> Bool,
    }
}

diesel::table! {
    templates (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        kind -> Text,
        name -> Text,
        is_default -> Bool,
        /// The template's appearance and texts, as JSON.
        look -> Text,
        created_at -> BigInt,
        updated_at -> BigInt,
    }
}

diesel::table! {
    /// The last number used in each series of invoice or receipt numbers.
    counters (workspace_id, mode, series) {
        workspace_id -> Text,
        mode -> Text,
        series -> Text,
        last_number -> BigInt,
    }
}

diesel::table! {
    /// The search index for customers: one row for each term that a customer can be found by.
    customer_terms (workspace_id, mode, term, customer_id) {
        workspace_id -> Text,
        mode -> Text,
        term -> Text,
        customer_id -> Text,
        /// The customer's other terms too, so that a search for several terms needs no join.
        all_terms -> Text,
    }
}

diesel::table! {
    /// Attempts to collect a checkout's money through a provider. `id` is the order id at the provider.
    provider_charges (workspace_id, mode, id) {
        workspace_id -> Text,
        mode -> Text,
        id -> Text,
        session_id -> Text,
        provider -> Text,
        /// The region whose managed account took the payment. Null for the merchant's own account.
        managed_in -> Nullable<Text>,
        sealed_account -> Text,
        state -> Text,
        /// The provider's id for the payment page.
        provider_ref -> Nullable<Text>,
        pay_url -> Nullable<Text>,
        created_at -> BigInt,
        /// The provider's id that refunds of the payment are requested under.
        payment_ref -> Nullable<Text>,
        closes_at -> Nullable<BigInt>,
        transaction_id -> Nullable<Text>,
    }
}

diesel::table! {
    default_taxes (workspace_id) {
        workspace_id -> Text,
        tax_terms -> Text,
    }
}
