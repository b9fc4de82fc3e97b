//! Labels for the input of a held form. The server receives only the names of the fields.

use std::str::FromStr;

use crate::commerce::billing::schedule::Schedule;
use crate::commerce::brand::templates;
use crate::commerce::imports;
use crate::commerce::payments::refunds::Reason;
use crate::commerce::webhooks::EventKind;
use crate::infra::files::{Encoding, Separator};
use crate::tenancy::sso::links::Step;
use crate::tenancy::team::handover_review;
use crate::tenancy::workspaces::{Role, keys};
use crate::types::i18n::{Language, Phrase};
use crate::types::values::text::Choice;
use crate::types::values::{IntervalUnit, Region};
use crate::web::layout::label_for_code;
use crate::workflows::lifecycle::handover::Decision;

/// The prefix of the import form's fields, one for each column of the file.
const COLUMN: &str = "column";

/// Labels for the fields whose names do not read as words.
static LABELS: &[(&str, Phrase)] = &[
    ("at", t!("when to" | "Cancel")),
    ("manual", t!("Bank transfer")),
    ("confirm_slug", t!("Workspace slug")),
    ("confirm_slug_change", t!("Change the slug anyway")),
    ("order_id", t!("Order id")),
    ("invoice_number", t!("Invoice number")),
    ("provider_ref", t!("The provider's own id")),
    ("due_at", t!("Due on")),
    ("emails", t!("Email addresses")),
    ("expires_in_sec", t!("Seconds until it expires")),
    ("interval_count", t!("Every")),
    ("overlap_hours", t!("Hours to keep the old key")),
    ("price_id", t!("Plan")),
    ("on_security_page", t!("Then open the Security page")),
    ("paynow_uen", t!("UEN for PayNow")),
    ("qris", t!("QRIS code")),
    ("qris_picture", t!("Picture of your QRIS code")),
    ("required", t!("Require it")),
    ("resume_at", t!("Resume on")),
    ("revoke_keys", t!("Revoke their keys")),
    ("unit_amount", t!("Unit price")),
    ("user_id", t!("Member")),
];

/// A form's action as a breadcrumb, such as `Team › Members › Remove`.
pub fn destination(path: &str) -> Phrase {
    let words = |step| match step {
        "api-keys" => t!("API keys"),
        "cancel" => t!("verb" | "Cancel"),
        "duplicate" => t!("verb" | "Duplicate"),
        "void" => t!("verb" | "Void"),
        "recovery" => t!("After a restore"),
        "scim" => Phrase::verbatim("SCIM"),
        "sso" => t!("Single sign-on"),
        step => label_for_code(step),
    };
    Phrase::joined(path.split('/').skip(2).filter(|step| !step.contains('_')).map(words), " › ")
}

pub fn label(name: &str) -> Phrase {
    if let [_, row, part] = name.split('.').collect::<Vec<_>>()[..] {
        let number = row.parse().map_or(1, |row: u16| u32::from(row) + 1);
        return t!("Line {number}: {field}", number, field = label(part).lowered());
    }
    if let Some(number) = name.strip_prefix(COLUMN) {
        return t!("Column {number}", number);
    }
    let known = LABELS.iter().find(|(known, _)| *known == name).map(|(_, label)| label.clone());
    known.unwrap_or_else(|| label_for_code(if is_reference(name) { name.trim_end_matches("_id") } else { name }))
}

/// A field's value in words. An id refers to another workspace's data, so it is not looked up.
pub fn value(name: &str, value: &str) -> Phrase {
    let words = match name {
        _ if is_reference(name) => Some(t!("As you chose")),
        "access" => chosen::<keys::Access>(value),
        "at" => Some(label_for_code(value)),
        "encoding" => chosen::<Encoding>(value),
        "events" => chosen::<EventKind>(value),
        "item" => chosen::<handover_review::Item>(value),
        "manual" | "midtrans" | "xendit" => chosen::<Decision>(value),
        "interval" => chosen::<IntervalUnit>(value),
        "kind" => chosen::<keys::Kind>(value).or_else(|| chosen::<templates::Kind>(value)),
        "reason" => chosen::<Reason>(value),
        "region" => chosen::<Region>(value),
        "role" => chosen::<Role>(value),
        "schedule" => chosen::<Schedule>(value),
        "separator" => chosen::<Separator>(value),
        "step" => chosen::<Step>(value),
        "zeros" => chosen::<imports::LostZeros>(value),
        "language" => value.parse().ok().map(|language: Language| Phrase::verbatim(language.name())),
        _ if name.starts_with(COLUMN) => chosen::<imports::Field>(value),
        _ if name.parse::<keys::Area>().is_ok() => chosen::<keys::Level>(value),
        _ => (value == "on").then_some(t!("Yes")),
    };
    words.unwrap_or_else(|| Phrase::verbatim(value))
}

fn chosen<T: Choice + FromStr>(code: &str) -> Option<Phrase> {
    code.parse().ok().map(T::label)
}

fn is_reference(name: &str) -> bool {
    name.ends_with("_id") && !["client_id", "external_id", "tax_id"].contains(&name)
}
