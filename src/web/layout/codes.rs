//! Translatable labels for field names and path segments. Two pages have only such names to show: the audit log, and
//! the page that keeps a submitted form until the user can resubmit it.

use std::str::FromStr;

use crate::commerce::billing::schedule::{Frequency, Weekday};
use crate::commerce::payments::balance::PayoutStatus;
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::suspense::SuspenseReason;
use crate::commerce::payments::{invoices, refunds};
use crate::commerce::subscriptions;
use crate::tenancy::workspaces::{Environment, Role, audit, keys};
use crate::types::i18n::{Language, Phrase};
use crate::types::values::text::Choice;
use crate::types::values::{IntervalUnit, Mode, Region};

#[rustfmt::skip]
static LABELS: &[Phrase] = &[
    t!("Accent color"), t!("Accept"), t!("Access"), t!("Account holder"), t!("Account number"),
    t!("Accounts"), t!("Acknowledge"), t!("Action"), t!("Activation"), t!("Active"), t!("Adapters"), t!("Added"),
    t!("Amount"), t!("Apply"), t!("Approvals"), t!("Approve"), t!("Archive"), t!("Archived at"), t!("Bank name"),
    t!("Billing"), t!("Brand"), t!("By hand"), t!("Callback token"), t!("Cancel at"), t!("Cancel URL"), t!("Changed"),
    t!("Checkout sessions"), t!("Client ID"), t!("Client secret"), t!("Code"), t!("Codes"), t!("Colour"), t!("Confirm"),
    t!("Confirmation code"), t!("Currency"), t!("Current password"), t!("Customer"), t!("Customers"),
    t!("Day of month"), t!("Default currency"), t!("Delete"), t!("Deliveries"), t!("Description"), t!("Destinations"), t!("Disable"),
    t!("Discard"), t!("Disconnect"), t!("Discount"), t!("Dismiss"), t!("Due"), t!("Due at"), t!("Email"), t!("Enable"),
    t!("Encoding"), t!("Ends at"), t!("Environment"), t!("Erase"), t!("Events"), t!("Expires at"), t!("External ID"), t!("File"),
    t!("Finalize"), t!("First"), t!("Flat fee"), t!("Footer text"), t!("From"), t!("Go live"), t!("Grants"),
    t!("Group"), t!("Groups"), t!("Guests"), t!("Header row"), t!("Import"), t!("Inclusive"), t!("Instructions"), t!("Interval"), t!("Invitations"),
    t!("Invoice"), t!("Invoice address"), t!("Invoices"), t!("Is default"), t!("Issuer"), t!("Item"), t!("Keep"),
    t!("Kind"), t!("Language"), t!("Leave"), t!("Ledger"), t!("Legal name"), t!("Lines"), t!("Live"), t!("Logo"),
    t!("Lookup key"), t!("Make default"), t!("Managed"), t!("Managed rate"), t!("Manual"), t!("Members"),
    t!("Members who left"), t!("Memo"), t!("Message"), t!("Metadata"), t!("Method"), t!("Mode"), t!("Name"), t!("Next"),
    t!("Next price"), t!("Notices"), t!("Now"), t!("Number prefix"), t!("Object"), t!("Operator reason"), t!("Optional"), t!("Password"),
    t!("Pause"), t!("Pay"), t!("Payment"), t!("Payment methods"), t!("Payments"), t!("Payout account"), t!("Payouts"),
    t!("Period end"), t!("Person"), t!("Phone"), t!("Plans"), t!("Price"), t!("Privacy URL"), t!("Purge at"), t!("Quantity"),
    t!("Query changed"), t!("Rate"), t!("Reason"), t!("Reduced base"), t!("Receipt"), t!("Reference"), t!("Refunds"), t!("Refunds over"), t!("Region"),
    t!("Reject"), t!("Remove"), t!("Remove logo"), t!("Removed"), t!("Reopen"), t!("Replace"), t!("Reply to"),
    t!("Require"), t!("Required"), t!("Resend"), t!("Restore"), t!("Restored"), t!("Resume"), t!("Resume at"),
    t!("Retry"), t!("Return"), t!("Reviewed"), t!("Revoke"), t!("Role"), t!("Roll"), t!("Schedule"),
    t!("Secret key"), t!("Security"), t!("Send"), t!("Separator"), t!("Server key"),
    t!("Sessions"), t!("Settings"), t!("Setup"), t!("Sheet"), t!("Show"), t!("Slug"), t!("Status"), t!("Step"),
    t!("Subject"), t!("Subscriptions"), t!("Subscriptions ended"), t!("Success URL"), t!("Suspense"), t!("Tagline"),
    t!("Tax"), t!("Tax ID"), t!("Team"), t!("Template"), t!("Templates"), t!("Test"), t!("Timezone"), t!("To"),
    t!("Total"), t!("Transfer"), t!("Trial days"), t!("Until"), t!("URL"), t!("Webhooks"), t!("Weekday"), t!("Withdraw"),
    t!("Workspace"), t!("Workspaces"), t!("Zeros"),
];

/// The label for a name: `due_at` becomes "Due at". An unknown name, such as a provider's, is not translated.
pub fn label_for_code(code: &str) -> Phrase {
    match code {
        "access_until" => return t!("Access expires"),
        "second_factor" | "second-factor" => return t!("Two-factor authentication"),
        _ => {}
    }
    let mut english = String::with_capacity(code.len());
    for (index, character) in code.chars().enumerate() {
        match character {
            '_' | '.' | '-' => english.push(' '),
            _ if index == 0 => english.extend(character.to_uppercase()),
            // A provider's settings are named in camel case.
            'A'..='Z' => english.extend([' ', character.to_ascii_lowercase()]),
            _ => english.push(character),
        }
    }
    let known = LABELS
        .iter()
        .find(|label| matches!(label, Phrase::Message(message) if message.id().eq_ignore_ascii_case(&english)));
    known.cloned().unwrap_or(Phrase::Verbatim(english))
}

/// The words for an audit entry's value, if the field `name` holds a code.
pub fn label_for_value(name: &str, code: &str) -> Option<Phrase> {
    fn label<T: Choice + FromStr>(code: &str) -> Option<Phrase> {
        code.parse().ok().map(T::label)
    }
    let types: &[fn(&str) -> Option<Phrase>] = match name {
        "changed" => &[|field| Some(label_for_code(field))],
        "access" => &[label::<keys::Access>],
        "environment" => &[label::<Environment>],
        "grants" => &[label::<keys::Area>, label::<keys::Level>],
        "kind" => &[label::<keys::Kind>, label::<audit::Kind>],
        "interval" => &[label::<IntervalUnit>],
        "language" => &[label::<Language>],
        "method" => &[label::<Method>],
        "mode" => &[label::<Mode>],
        "reason" => &[label::<refunds::Reason>, label::<SuspenseReason>],
        "region" => &[label::<Region>],
        "role" => &[label::<Role>],
        "schedule" => &[label::<Frequency>],
        "weekday" => &[label::<Weekday>],
        "show" => &[label::<audit::Coverage>],
        "status" => &[
            label::<invoices::Status>,
            label::<subscriptions::Status>,
            label::<PayoutStatus>,
            label::<refunds::Status>,
        ],
        _ => &[],
    };
    types.iter().find_map(|label| label(code))
}
