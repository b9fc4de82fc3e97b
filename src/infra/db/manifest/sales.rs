//! What a workspace sells, and to whom.

use super::table::Effect::{Changed, Unchanged};
use super::table::Erasure::{ClearColumns, Custom, DeleteRows};
use super::table::{Effects, Table};

pub const TABLES: &[Table] = &[
    Table::new(
        "events",
        Effects {
            departure: Changed("A refund that fails emits one."),
            archive: Changed("Subscriptions that are set to end emit one."),
            restore: Changed("Subscriptions that go on emit one."),
        },
    )
    .exported("events", "mode id kind:type object:data occurred_at")
    .internal("object_id")
    .buyer_key("object_id")
    .about_buyers(Custom, "object"),
    Table::new("counters", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode series last_number"),
    Table::new("payment_methods", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("payment_methods", "mode kind updated_at key_problem")
        .secret("sealed_setup")
        .internal("position"),
    Table::new("default_taxes", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("workspace", "tax_terms:defaultTax"),
    Table::new("templates", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("templates", "mode id kind name is_default look:config created_at updated_at"),
    Table::new("customers", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("customers", "mode id name email phone tax_id external_id metadata created_at updated_at erased_at")
        .buyer_key("id")
        .about_buyers(ClearColumns, "name email phone tax_id external_id metadata={}"),
    Table::new("customer_terms", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode term customer_id all_terms")
        .buyer_key("customer_id")
        .about_buyers(DeleteRows, "term all_terms"),
    Table::new("plans", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged }).exported(
        "plans",
        "mode id name description interval_unit:interval interval_count trial_days active metadata created_at \
             updated_at \
             lookup_key",
    ),
    Table::new("prices", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported("plans", "mode id:prices plan_id:id amount:prices currency:prices tax_terms:prices"),
    Table::new(
        "subscriptions",
        Effects {
            departure: Unchanged,
            archive: Changed("Each is set to end with its period."),
            restore: Changed("Those that have not ended go on."),
        },
    )
    .exported(
        "subscriptions",
        "mode id customer_id plan_id price_id status period_start:currentPeriodStart \
             period_end:currentPeriodEnd trial_end pending_discount paused_at resume_at cancel_at \
             cancel_reason:canceledReason metadata created_at updated_at next_price_id",
    )
    .internal("anchor periods_since_anchor timezone restart_as is_restart")
    .buyer_key("id")
    .about_buyers(ClearColumns, "metadata={}"),
    Table::new("invoices", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "invoices",
            "mode id customer_id subscription_id period_start status number issuer_name letterhead customer_name \
             currency lines discount tax total memo due_at issued_at paid_at voided_at payment_id:chargeId \
             created_at updated_at tax_rate customer_tax_id tax_terms",
        )
        .internal("document_settings awaits_sending discount_rate")
        .buyer_key("id")
        .on_documents("customer_name customer_tax_id memo lines"),
    Table::new("checkout_sessions", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "checkout_sessions",
            "mode id customer_id invoice_id template_id status amount currency description lines:lineItems \
             methods success_url cancel_url metadata buyer_email method:paymentMethod payment_id expires_at \
             completed_at created_at updated_at reference erased_at tax tax_terms",
        )
        .internal("creator_id")
        .buyer_key("id")
        .about_buyers(ClearColumns, "buyer_email description lines=[] success_url cancel_url metadata={}"),
    Table::new(
        "payments",
        Effects {
            departure: Changed("A refund that fails frees its amount."),
            archive: Changed("A refund that fails frees its amount."),
            restore: Unchanged,
        },
    )
    .exported(
        "payments",
        "mode id session_id:checkoutSessionId invoice_id customer_id status amount refunded:amountRefunded \
             currency method receipt_number issuer_name letterhead payer_name payer_email description lines \
             created_at fee fee_currency is_managed:managed order_id:providerOrderId needs_attention remark \
             refunding:amountRefunding reversed:amountReversed won_back:amountWonBack channel tax",
    )
    .internal("document_settings channel_variant")
    .buyer_key("id")
    .about_buyers(ClearColumns, "payer_email")
    .on_documents("payer_name description lines document_settings"),
    Table::new(
        "refunds",
        Effects {
            departure: Changed("One that they asked for, and that awaits approval, fails."),
            archive: Changed("One that awaits approval fails."),
            restore: Unchanged,
        },
    )
    .exported(
        "refunds",
        "mode id payment_id:chargeId invoice_id status amount tax currency reason failure:failureMessage \
             created_at updated_at is_by_hand:byHand advance waits_for is_withdrawn is_unapproved",
    )
    .internal("provider_key is_sent")
    .buyer_key("id")
    // It can quote the reason that an approver typed.
    .about_buyers(ClearColumns, "failure=[erased]"),
    Table::new("managed_returns", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("payment_id"),
    Table::new("volumes", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode starts_at currency channel payment_count paid refunded fees"),
    Table::new("daily_volumes", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .internal("mode timezone starts_at currency channel payment_count paid refunded fees"),
];
