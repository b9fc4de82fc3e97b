//! The workspace, its team and its audit log.

use super::table::Effect::{Changed, Unchanged};
use super::table::Erasure::Custom;
use super::table::{Effects, Table};

pub const TABLES: &[Table] = &[
    Table::new(
        "workspaces",
        Effects {
            departure: Changed("A transfer to them lapses."),
            archive: Changed("It is marked, and stops being live."),
            restore: Changed("The mark is removed."),
        },
    )
    .exported(
        "workspace",
        "id name slug region default_currency timezone created_at archived_at is_live requires_second_factor \
             suspension_reason is_approved_for_managed requires_sso:requiresSingleSignOn language \
             environment number_prefix",
    )
    .secret("audit_seal")
    .internal(
        "changed_at transfer_id transfer_to transfer_expires_at audit_count has_been_live letterhead move_state \
             test_mail_resumes_at books_backlog first_open_month logo_id terms_backlog backup_taken_at \
             backup_restored_at needs_access_review purge_not_before",
    ),
    Table::new(
        "jobs",
        Effects {
            departure: Changed("Their reminders are cancelled."),
            archive: Changed("The purge and its reminder are queued."),
            restore: Changed("The purge and its reminder are cancelled."),
        },
    )
    .secret("payload")
    .internal("id lane subject run_at attempts failed last_error")
    .about_buyers(Custom, "payload last_error")
    .about_members("payload"),
    Table::new(
        "memberships",
        Effects { departure: Changed("Theirs is deleted."), archive: Unchanged, restore: Unchanged },
    )
    .exported("team", "user_id:id role joined_at inviter_name:invitedBy last_day:accessUntil last_active_at")
    .internal(
        "inviter_id last_day_setter_id \
             wants_notices",
    )
    .about_members("inviter_name"),
    Table::new("departures", Effects { departure: Changed("One is added."), archive: Unchanged, restore: Unchanged })
        .internal("user_id departed_at last_day"),
    Table::new(
        "handover_reviews",
        Effects {
            departure: Changed("What they left behind may need a review."),
            archive: Unchanged,
            restore: Unchanged,
        },
    )
    .internal("item former_owner_id handed_over_at"),
    Table::new(
        "invitations",
        Effects {
            departure: Changed("Those that they sent lapse."),
            archive: Changed("Pending ones are cancelled."),
            restore: Unchanged,
        },
    )
    .exported("invitations", "id email role state inviter_name:invitedBy expires_at last_day:accessUntil")
    .secret("token_hash")
    .internal("inviter_id inviter_last_day is_provisioned")
    .about_members("email inviter_name"),
    Table::new(
        "audit_entries",
        Effects {
            departure: Changed("It is recorded."),
            archive: Changed("It is recorded."),
            restore: Changed("It is recorded."),
        },
    )
    .exported(
        "audit_log",
        "id number occurred_at workspace_name mode actor_id actor_name:actor action sentence:description \
             target_id values_before:before values_after:after",
    )
    .internal("hash wording erased_hash")
    .buyer_key("target_id")
    .about_buyers(Custom, "sentence values_before values_after wording")
    .about_members("actor_name sentence values_before values_after wording"),
    Table::new(
        "spent_requests",
        Effects {
            departure: Changed("The form is recorded."),
            archive: Changed("The form is recorded."),
            restore: Changed("The form is recorded."),
        },
    )
    .secret("outcome")
    .internal("key_hash request_hash expires_at request_id object_id")
    .buyer_key("object_id")
    .about_buyers(Custom, "outcome")
    .about_members("outcome"),
    Table::new("billing_records", Effects { departure: Unchanged, archive: Unchanged, restore: Unchanged })
        .exported(
            "workspace",
            "legal_name invoice_address tax_id payout_schedule payouts_paused \
             payout_weekday payout_day_of_month",
        )
        .secret("sealed_payout_account")
        .internal("was_account_flagged"),
];
