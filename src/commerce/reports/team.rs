//! Exports the team as CSV, for an access review.

use crate::infra::db::{Page, Paging};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::export::PendingExport;
use crate::types::values::csv::Cell::{Plain, Text};
use crate::types::values::{Timestamp, UserId};

pub fn export(scope: &Scope) -> PendingExport {
    let entry = Entry::new(AuditAction::ExportTeam, scope.workspace().id, audit_msg!("{actor} exported the team."));
    let header =
        &["id", "name", "email", "role", "second_factor", "joined", "invited_by", "last_active", "access_until"];
    PendingExport::csv(scope, header, |view, _: Paging<UserId>| {
        let zone = view.workspace.timezone;
        let day = |at: Option<Timestamp>| Plain(at.map(|at| zone.day_of(at).to_string()).unwrap_or_default());
        Ok(Page::from(members::list(view)?).map(|Member { person, membership }| {
            vec![
                Plain(person.id.to_string()),
                Text(person.name),
                Text(person.email.to_string()),
                Plain(membership.role.to_string()),
                Plain(if person.has_second_factor { "yes" } else { "no" }.into()),
                day(Some(membership.joined_at)),
                Text(membership.inviter_name.unwrap_or_default()),
                day(membership.last_active_at),
                Plain(membership.last_day.map(|day| day.to_string()).unwrap_or_default()),
            ]
        }))
    })
    .with_audit_entry(entry)
}
