//! Keys, webhooks, the ledger, security and uploads.

use super::table::Effect::{Changed, Unchanged};
use super::table::Erasure::{ClearColumns, Custom, DeleteRows};
use super::table::{Effects, Table};

pub const TABLES: &[Table] = &[
    Table::new(
        "api_keys",
        Effects {
            departure: Changed("Theirs are flagged for review, or revoked."),
            archive: Changed("All are revoked."),
            restore: Unchanged,
        },
    )
    .exported(
        "api_keys",
        "mode id name kind access grants prefix creator_id creator_name:madeBy created_at last_used_at \
             ends_at ended_by_archive needs_review",
    )
    .secret("lookup_hash sealed_secret")
    .about_members("creator_name")
    .internal("awaits_replacement"),
    Table::new(
        "webhook_endpoints",
        Effects {
            departure: Changed("Theirs are flagged for review."),
            archive: Unchanged,
            restore: Changed("Those that missed events are marked."),
        },
    )
    .exported(
        "webhook_endpoints",
        "mode id url description events active consecutive_failures failing_since disabled_at created_at \
             updated_at creator_id needs_review",
    )
    .secret("sealed_secret")
    .internal("missed_from missed_until"),
    Table::new(
        "webhook_deliveries",
        Effects {
            departure: Unchanged,
            archive: Changed("Pending ones get a last deadline."),
            restore: Changed("Events are delivered again."),
        },
    )
    .exported(
        "webhook_deliveries",
        "mode id endpoint_id event_id kind:type status attempts:attemptLog next_attempt_at:nextRetryAt \
             retry_until given_up_because:lastError created_at",
    ),
    Table::new("provider_charges", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .secret("sealed_account")
        .internal(
            "mode id session_id provider managed_in state provider_ref pay_url created_at payment_ref closes_at \
             transaction_id",
        ),
    Table::new("suspense", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "suspense",
            "mode id order_id:providerOrderId session_id:checkoutSessionId invoice_id misfit:reason \
             gone:amountTakenBack amount currency is_managed channel is_held created_at",
        )
        .internal("channel_variant")
        .buyer_key("id"),
    Table::new(
        "ledger",
        Effects {
            departure: Changed("A refund that fails is booked back."),
            archive: Changed("A refund that fails is booked back."),
            restore: Unchanged,
        },
    )
    .exported("ledger", "mode id cause debit credit amount currency source_id payment_id month posted_at")
    .internal("hash"),
    Table::new(
        "ledger_sums",
        Effects {
            departure: Changed("They follow the ledger."),
            archive: Changed("They follow the ledger."),
            restore: Unchanged,
        },
    )
    .internal("mode month cause currency amount"),
    Table::new("tax_sums", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode month currency amount"),
    Table::new("fee_changes", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("fee_changes", "id rate value currency starts_at")
        .internal("timezone"),
    Table::new("fee_totals", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "workspace",
            "month:feesThisMonth is_managed:feesThisMonth currency:feesThisMonth payment_count:feesThisMonth \
             fee:feesThisMonth",
        )
        .internal("is_billed"),
    Table::new("fee_invoices", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "plugipay_invoices",
            "id month is_open billed_to lines bank_reference issued_at paid_at shortfalls \
             number issuer due_at tax_basis_points waived_at",
        )
        .internal("timezone"),
    Table::new("balances", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("currency amount"),
    Table::new("payouts", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "payouts",
            "mode id status amount currency bank_reference:reference created_at paid_at sent_at:processedAt \
             remark:failureReason",
        )
        .secret("sealed_account")
        .internal("totals_then batch_id is_rebooked"),
    Table::new("sso_connections", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("workspace", "issuer:identityProvider client_id:identityProvider hosted_domain:identityProvider")
        .secret("sealed_secret recovery_hashes sealed_pending")
        .internal("id is_domain_known"),
    Table::new(
        "sso_links",
        Effects { departure: Changed("Theirs is deleted."), archive: Unchanged, restore: Unchanged },
    )
    .exported("team", "user_id:id subject:ssoSubject is_exempt:isExemptFromSso")
    .about_members("subject"),
    Table::new(
        "sso_passes",
        Effects { departure: Changed("Theirs are deleted."), archive: Unchanged, restore: Unchanged },
    )
    .internal("user_id sign_in_id is_by_code expires_at"),
    Table::new(
        "scim_tokens",
        Effects {
            departure: Changed("One that they made is revoked."),
            archive: Changed("It is revoked."),
            restore: Unchanged,
        },
    )
    .secret("token_hash")
    .internal("id maker_id last_used_at"),
    Table::new(
        "scim_users",
        Effects { departure: Changed("Theirs is deactivated or deleted."), archive: Unchanged, restore: Unchanged },
    )
    .exported("scim_users", "id attributes:userName email:emails active")
    .internal("name_key user_id updated_at awaits_invitation last_day")
    .about_members("attributes email name_key"),
    Table::new(
        "deleted_scim_users",
        Effects { departure: Changed("Theirs may be added."), archive: Unchanged, restore: Unchanged },
    )
    .internal("id"),
    Table::new("scim_groups", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("scim_groups", "id name external_id role updated_at")
        .internal("name_key"),
    Table::new(
        "scim_members",
        Effects { departure: Changed("Theirs may be deleted."), archive: Unchanged, restore: Unchanged },
    )
    .exported("scim_users", "group_id:groups scim_user_id:id"),
    Table::new("approval_rules", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("workspace", "refunds_over:approvesRefundsOver covers_destinations:approvesWhereMoneyGoes"),
    Table::new(
        "approvals",
        Effects {
            departure: Changed("Their requests lapse."),
            archive: Changed("Waiting ones lapse."),
            restore: Unchanged,
        },
    )
    .exported("approvals", "id kind about state summary asker_id asker_name:asker key_id closing_note:outcome")
    .secret("sealed_deed")
    .buyer_key("about")
    // `sealed_deed` names a buyer only while their refund waits, which holds off an erasure.
    .about_buyers(ClearColumns, "closing_note")
    .about_members("asker_name"),
    Table::new("images", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("brand", "id:logoId png:logoId")
        .internal("qr_text"),
    Table::new(
        "brands",
        Effects {
            departure: Changed("Their address stops being the reply address."),
            archive: Unchanged,
            restore: Unchanged,
        },
    )
    .exported("brand", "mode name logo_id accent_color tagline reply_to phone privacy_url")
    .about_members("reply_to"),
    Table::new("imports", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode id file_name state preview confirmer_name rows_done added")
        .about_buyers(Custom, "preview")
        .about_members("confirmer_name"),
    Table::new("import_parts", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode import_id is_batch number content")
        .about_buyers(Custom, "content"),
    Table::new("import_faults", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode import_id first_row faults")
        .about_buyers(Custom, "faults"),
    Table::new("imported_rows", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode customer_id row_hash")
        .buyer_key("customer_id")
        .about_buyers(DeleteRows, "row_hash"),
    Table::new("former_bank_transfers", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .secret("sealed_details")
        .internal("mode turned_off_at"),
];
