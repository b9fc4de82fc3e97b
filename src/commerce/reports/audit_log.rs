use serde_json::json;

use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::audit::{self, AuditAction, Entry, Filter};
use crate::tenancy::workspaces::export::PendingExport;
use crate::types::values::csv::Cell;

pub fn export(scope: &Scope, filter: Filter) -> PendingExport {
    let filter_values = json!({ "person": filter.actor_id, "action": filter.action, "object": filter.target_id, "kind": filter.kind, "show": filter.coverage, "from": filter.span.start, "until": filter.span.end });
    let entry =
        Entry::new(AuditAction::ExportAuditLog, scope.workspace().id, audit_msg!("{actor} exported the audit log."))
            .after(filter_values);
    let header = &[
        "number",
        "time",
        "workspace",
        "mode",
        "actor_id",
        "actor",
        "action",
        "description",
        "target_id",
        "before",
        "after",
    ];
    PendingExport::csv(scope, header, move |view, paging| {
        let zone = view.workspace.timezone;
        Ok(audit::list(view, &filter, paging)?.map(|record| {
            vec![
                Cell::Plain(record.number.to_string()),
                Cell::Plain(zone.iso(record.occurred_at)),
                Cell::Text(record.workspace_name),
                Cell::Plain(record.mode.map(|mode| mode.to_string()).unwrap_or_default()),
                Cell::Plain(record.actor_id),
                Cell::Text(record.actor_name),
                Cell::Plain(record.action),
                Cell::Text(record.sentence),
                Cell::Plain(record.target_id),
                Cell::Text(record.values_before),
                Cell::Text(record.values_after),
            ]
        }))
    })
    .with_audit_entry(entry)
}
