use serde_json::json;

use crate::tenancy::team::members;
use crate::tenancy::workspaces::audit::{self, AuditAction, Entry, Filter};
use crate::tenancy::workspaces::export::PendingExport;
use crate::tenancy::workspaces::{Actor, Scope, View};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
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

/// The id and label of every actor in the log. A member's label includes their email address. Other actors who share a
/// name are told apart by the last four characters of their id.
pub fn actors(view: &mut View) -> Result<Vec<(String, Phrase)>> {
    let actors = audit::actors(view)?;
    let addresses = members::addresses(view, &Vec::from_iter(actors.iter().filter_map(|(id, _)| id.parse().ok())))?;
    // Actors are sorted by name, so those who share one are adjacent.
    let by_name = actors.chunk_by(|(_, name), (_, next_name)| name == next_name);
    let with_shared_name_flag = by_name.flat_map(|group| group.iter().map(move |actor| (actor, group.len() > 1)));
    let label = |((id, name), shares_name): (&(String, String), bool)| {
        let id_suffix = || format!("…{}", id.get(id.len().saturating_sub(4)..).unwrap_or(id));
        let detail = id
            .parse()
            .ok()
            .and_then(|id| addresses.get(&id))
            .map(ToString::to_string)
            .or_else(|| shares_name.then(id_suffix));
        (id.clone(), Actor::label_of(id, name).then(detail.map(|detail| Phrase::Verbatim(format!("({detail})")))))
    };
    Ok(with_shared_name_flag.map(label).collect())
}
