//! Words for the audit log's stored action names, for its filter.

use crate::types::i18n::Phrase;
use crate::web::layout;

#[rustfmt::skip]
static WORDS: &[Phrase] = &[
    t!("Accepted"), t!("Access changed"), t!("Access confirmed"), t!("Access ended"), t!("Account deleted"),
    t!("Acknowledged"), t!("Approval"), t!("Approval rule"), t!("Approved"), t!("Archived"), t!("Assigned"),
    t!("Audit log"), t!("Backup restored"), t!("Billing"), t!("Brand"), t!("Buyer"), t!("Cancelled"), t!("Change discarded"),
    t!("Change saved"), t!("Changed"), t!("Charge"), t!("Chargeback won"), t!("Codes lapsed"), t!("Codes renewed"),
    t!("Confirmed"), t!("Connected"), t!("Created"), t!("Customer"), t!("Customers"), t!("Declined"), t!("Deleted"),
    t!("Details changed"), t!("Disabled"), t!("Discarded"), t!("Disconnected"), t!("Domain set"), t!("Erased"), t!("Exempted"),
    t!("Exemption ended"), t!("Expired"), t!("Export"), t!("Failed"), t!("Faulty rows"), t!("Fees changed"),
    t!("Finalized"), t!("Finished"), t!("Held"), t!("Image uploaded"), t!("Import"), t!("Invitation"), t!("Invoice"),
    t!("Invoice paid"), t!("Invoiced"), t!("Invoices"), t!("Kept"), t!("Language changed"), t!("Lapsed"), t!("Ledger"),
    t!("Left"), t!("Made default"), t!("Made optional"), t!("Mail"), t!("Mapped"), t!("Member"), t!("Members changed"),
    t!("Missed events sent"), t!("Move ended"), t!("Move started"), t!("Not approved"), t!("Not invited"),
    t!("Notices changed"), t!("Ownership"), t!("Paid"), t!("Passed"), t!("Paused"), t!("Payment"), t!("Payment method"),
    t!("Payments"), t!("Payout"), t!("Payout account changed"), t!("Payout account confirmed"), t!("Payouts paused"),
    t!("Plan"), t!("Purge postponed"), t!("Recovered"), t!("Recovery code used"), t!("Reduced"), t!("Refund"),
    t!("Refunds"), t!("Refused"), t!("Rejected"), t!("Released"), t!("Relinquished"), t!("Removed"), t!("Renewed"),
    t!("Reopened"), t!("Reordered"), t!("Requested"), t!("Required"), t!("Resent"), t!("Restore tasks dismissed"),
    t!("Restored"), t!("Resumed"), t!("Retried"), t!("Returned"), t!("Reversed"), t!("Reviewed"), t!("Revoked"),
    t!("Role changed"), t!("Role withheld"), t!("Rolled"), t!("Saved"), t!("Schedule changed"),
    t!("Second factor changed"), t!("Second factor reset"), t!("Secret changed"), t!("Secret rolled"), t!("Sent"),
    t!("Setup"), t!("Setup applied"), t!("Stalled"), t!("Started"), t!("Statement"), t!("Subscription"),
    t!("Succeeded"), t!("Suspended"), t!("Suspense"), t!("Tax changed"), t!("Team"), t!("Template"), t!("Tested"), t!("Transfer"),
    t!("Transfer reported"), t!("Unconfirmed"), t!("Undelivered"), t!("Unsuspended"), t!("Updated"), t!("Uploaded"),
    t!("Voided"), t!("Waiting"), t!("Webhook"), t!("Went live"), t!("Withdrawn"), t!("Withheld"), t!("Workspace"),
    t!("Wrong amount"),
];

/// `invitation.role_changed` becomes "Invitation: Role changed".
pub fn label_for_action(action: &str) -> Phrase {
    Phrase::joined(action.split('.').map(label_for_part), ": ")
}

fn label_for_part(part: &str) -> Phrase {
    match part {
        "api_key" => t!("API key"),
        "canceled" => t!("Cancelled"),
        "cancel_planned" => t!("Set to end"),
        "checkout_session" => t!("Checkout link"),
        "scim_group" => t!("SCIM group"),
        "scim_token" => t!("SCIM token"),
        "scim_user" => t!("SCIM user"),
        "sso" => t!("Single sign-on"),
        "tied" => t!("Account linked"),
        "untied" => t!("Account unlinked"),
        "unbacked" => t!("No second approver"),
        _ => layout::label_among(WORDS, part),
    }
}
