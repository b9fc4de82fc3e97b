use serde_json::json;

use crate::{
    error::Result,
    values::csv::Cell,
    workspaces::{
        Scope, audit,
        audit::{Entry, Filter},
        export::Export,
    },
};

pub fn export(scope: &Scope, filter: Filter) -> Result<Export> {
    let values = json!({ "person": filter.actor_id, "action": filter.action, "from": filter.span.start, "until": filter.span.end });
    let entry = Entry::new("export.audit_log", scope.workspace().id, "exported the audit log").after(values);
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
    Export::csv(scope, entry, header, move |view, paging| {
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
}
