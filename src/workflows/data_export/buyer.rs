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
    let about = json!({
        "business": Brand::current_name(&mut view)?, "mode": view.mode, "exportedAt": view.now, "email": records.email,
        "note": "Times are in UTC. Amounts are in the currency's smallest unit, which for IDR is the rupiah.",
    });
    file.insert("about".into(), about);
    for table in manifest::workspace_tables().filter(|table| !table.buyer_key.is_empty() && !table.file.is_empty()) {
        if let Some(rows) = rows_of(&mut view, table.name, &records)? {
            file.insert(table.file.into(), rows.into());
        }
    }
    let details = records.known_details(&mut view)?;
    // If a customer shares the email, a row with it may be that customer's.
    let is_email_shared = !customers_with_email(&mut view, &records)?.is_empty();
    drop(view);
    let mentions = if is_email_shared { Vec::new() } else { imports::mentioning(scope, &details)? };
    file.insert("imported_rows".into(), json!(Vec::from_iter(mentions.iter().flat_map(|mention| &mention.own_rows))));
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
            let mut events = records.load_about(view, events::about)?;
            events.sort_by_key(|event| event.id);
            to_api_json(view, table, &events)?
        }
        "audit_entries" => history(view, records)?,
        // An approval is about the team's members. What it says of the buyer is on its refund too.
        "approvals" => return Ok(None),
        _ => return Err(Error::unexpected("a table in the manifest is not in a buyer's copy")),
    }))
}

/// The audit entries without their actors and sentences, which name members of the team.
fn history(view: &mut View, records: &Records) -> Result<Vec<Value>> {
    let mut entries = records.load_about(view, audit::about)?;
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
