//! Erases a buyer's personal data, in one transaction. The manifest says which columns of which tables hold it.

use serde_json::json;

use super::records::IDS_PER_QUERY;
use super::{DataSubject, Obstacle, Records, leftovers};
use crate::commerce::customers::Customer;
use crate::commerce::imports;
use crate::commerce::payments::checkout::Session;
use crate::commerce::subscriptions::restart;
use crate::commerce::webhooks::{EventKind, events};
use crate::identity::Reauthenticated;
use crate::infra::db::Rows;
use crate::infra::db::manifest::{self, Erasure, Table};
use crate::tenancy::workspaces::audit::{self, AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, idempotency};
use crate::types::error::{Error, Result};

/// Does nothing if the buyer has been erased already.
pub fn erase(scope: &Scope, subject: DataSubject, reauthenticated: &Reauthenticated) -> Result<()> {
    scope.require(Action::EraseBuyer)?;
    // Reading the import files can take seconds, so it is done before the workspace is locked.
    let details = scope.read(|view| Records::of(view, subject)?.known_details(view))?;
    let mentioning = imports::mentioning(scope, &details)?;
    scope.write_reauthenticated(Action::EraseBuyer, reauthenticated, |change| {
        let records = Records::of(change, subject)?;
        if records.is_erased {
            return Ok(());
        }
        let mut imports = imports::list(change)?;
        imports.retain(|import| mentioning.iter().any(|found| found.id == import.id));
        if !Obstacle::list(change, &records, &imports).is_empty() {
            return Err(Error::conflict(t!(
                "Nothing was erased. First finish what is still open, which is listed below."
            )));
        }
        imports.iter().try_for_each(|import| import.delete(change))?;
        // Marking an invoice or a payment saves its whole row, so it comes before any column is cleared.
        records.invoices.iter().try_for_each(|invoice| invoice.mark_erased_or_delete(change))?;
        records.payments.iter().try_for_each(|payment| payment.mark_erased(change))?;
        records.customer.iter().try_for_each(|customer| restart::decline_for_customer(change, customer.id))?;
        erase_rows(change, &records.ids(), &records.sessions)?;
        announce(change, subject, &records)
    })
}

/// Erases every row that refers to one of `ids`, and queues the job that removes what is left in files. `sessions` are
/// the checkouts among them.
pub fn erase_rows(change: &mut Change, ids: &[String], sessions: &[Session]) -> Result<()> {
    for table in
        manifest::workspace_tables().filter(|table| !table.about_buyers.is_empty() && !table.buyer_key.is_empty())
    {
        ids.chunks(IDS_PER_QUERY).try_for_each(|ids| erase_from_table(change, table, ids))?;
    }
    leftovers::delete_mail_and_queue_job(change, ids, sessions)
}

fn erase_from_table(change: &mut Change, table: &Table, ids: &[String]) -> Result<()> {
    let mut rows = Rows::of(table.name, change.workspace.id).among(table.buyer_key, ids);
    if table.has_column("mode") {
        rows = rows.in_mode(change.mode);
    }
    match (table.erasure, table.name) {
        (Erasure::ClearColumns, _) => {
            let blank = |(column, value): (&str, Option<&str>)| match value {
                Some(value) => format!("{column} = CASE WHEN {column} IS NOT NULL THEN '{value}' END"),
                None => format!("{column} = NULL"),
            };
            let mark = table.has_column("erased_at").then(|| format!("erased_at = {}", change.now.millis()));
            rows.update(change.db(), &Vec::from_iter(table.erased_columns().map(blank).chain(mark)))
        }
        (Erasure::DeleteRows, _) => rows.delete(change.db()),
        (Erasure::Custom, "audit_entries") => audit::erase_about(change, ids),
        (Erasure::Custom, "events") => events::erase_about(change, ids),
        (Erasure::Custom, "spent_requests") => idempotency::erase_results(change, ids),
        (Erasure::Custom, _) => Err(Error::unexpected("a table in the manifest has no step that erases it")),
    }
}

/// Writes the audit entry, and emits an event for the customer and for each guest checkout.
fn announce(change: &mut Change, subject: DataSubject, records: &Records) -> Result<()> {
    let message = match records.customer {
        Some(_) => audit_msg!("{actor} erased the personal data of a customer."),
        None => audit_msg!("{actor} erased the personal data of a guest."),
    };
    let counts = json!({ "checkout_sessions": records.sessions.len(), "payments": records.payments.len() });
    change.audit(Entry::in_mode(AuditAction::BuyerErased, subject.id(), message).after(counts))?;
    if let Some(customer) = &records.customer {
        let erased = Customer::get(change, customer.id)?;
        change.emit(EventKind::CustomerErased, &erased)?;
    }
    for session in records.sessions.iter().filter(|session| session.customer_id.is_none()) {
        let erased = Session::get(change, session.id)?;
        change.emit(EventKind::SessionErased, &erased)?;
    }
    Ok(())
}
