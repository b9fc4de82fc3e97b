//! One buyer's copy of their data, with each table that the manifest ties to a buyer.

use serde_json::{Map, Value, json};

use super::columns::Columns;
use super::contents::to_api_json;
use crate::commerce::brand::Brand;
use crate::commerce::imports;
use crate::commerce::webhooks::events;
use crate::infra::db::manifest;
use crate::tenancy::workspaces::audit::{self, AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::{Error, Result};
use crate::workflows::buyer_data::{DataSubject, Records, customers_with_email};

pub fn json(scope: &Scope, subject: DataSubject) -> Result<PendingExport> {
    scope.require(Action::ExportAll)?;
    let mut view = scope.snapshot()?;
    let records = Records::of(&mut view, subject)?;
    let mut file = Map::new();
    let note = t!("Times are in UTC. Amounts are in the smallest unit of their currency, which for IDR is the rupiah.");
    let about = json!({
        "business": Brand::current_name(&mut view)?, "mode": view.mode, "exportedAt": view.now, "email": records.email,
        "note": view.workspace.language.translate(note),
    });
    file.insert("about".into(), about);
    for table in manifest::workspace_tables().filter(|table| !table.buyer_key.is_empty() && !table.file.is_empty()) {
        if let Some(rows) = rows_of(&mut view, table.name, &records)? {
            file.insert(manifest::camel_case(table.file), rows.into());
        }
    }
    // If another customer shares the email, an imported row with it may be theirs.
    let is_email_shared = !customers_with_email(&mut view, &records)?.is_empty();
    drop(view);
    let customer = records.customer.filter(|_| !is_email_shared);
    let rows = customer.map(|customer| imports::rows_of(scope, &customer.into())).transpose()?.unwrap_or_default();
    let cell = |(column, value): &(String, String)| json!({ "column": column, "value": value });
    file.insert("importedRows".into(), rows.iter().map(|row| Value::from_iter(row.iter().map(cell))).collect());
    file.values_mut().for_each(remove_approvers_notes);
    let message = audit_msg!("{actor} exported the personal data of a buyer.");
    let entry = Entry::in_mode(AuditAction::ExportBuyer, subject.id(), message);
    Ok(PendingExport::from_bytes(scope, serde_json::to_vec_pretty(&file)?).with_audit_entry(entry))
}

/// The buyer's rows of one table, or `None` for a table that is left out.
fn rows_of(view: &mut View, table: &str, records: &Records) -> Result<Option<Vec<Value>>> {
    Ok(Some(match table {
        "customers" => to_api_json(view, table, records.customer.as_slice())?,
        "subscriptions" => to_api_json(view, table, &records.subscriptions)?,
        "invoices" => to_api_json(view, table, &records.invoices)?,
        "checkout_sessions" => to_api_json(view, table, &records.sessions)?,
        "payments" => to_api_json(view, table, &records.payments)?,
        "refunds" => to_api_json(view, table, &records.refunds)?,
        "suspense" => {
            let columns = Columns::of(table);
            records.suspense.iter().map(|entry| columns.complete(json!({}), entry)).collect::<Result<_>>()?
        }
        "events" => {
            let mut events = records.load_by_ids(view, events::about)?;
            events.sort_by_key(|event| event.id);
            to_api_json(view, table, &events)?
        }
        "audit_entries" => history(view, records)?,
        // An approval names members of the team, and says nothing of the buyer that its refund does not.
        "approvals" => return Ok(None),
        _ => return Err(Error::unexpected("a table in the manifest is not in a buyer's copy")),
    }))
}

/// The audit entries without their actors and sentences, which name members of the team.
fn history(view: &mut View, records: &Records) -> Result<Vec<Value>> {
    let mut entries = records.load_by_ids(view, audit::about)?;
    entries.sort_by_key(|entry| entry.number);
    let parsed = |values: &str| serde_json::from_str::<Value>(values).unwrap_or_default();
    let object = |entry: &audit::Record| {
        json!({
            "occurredAt": entry.occurred_at, "action": entry.action, "targetId": entry.target_id,
            "before": parsed(&entry.values_before), "after": parsed(&entry.values_after),
        })
    };
    Ok(entries.iter().map(object).collect())
}

/// A refund that was withdrawn or not approved says which member did that, and why.
fn remove_approvers_notes(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(remove_approvers_notes),
        Value::Object(fields) => {
            if fields.get("failureCode").is_some_and(|code| code == "withdrawn" || code == "not_approved") {
                fields.remove("failureMessage");
            }
            fields.values_mut().for_each(remove_approvers_notes);
        }
        _ => {}
    }
}
