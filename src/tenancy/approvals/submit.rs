//! Creates an approval request, and emails the approvers.

use diesel::prelude::*;
use serde::Serialize;

use super::request::StoredAction;
use super::{Kind, Request, State, close_request_about, notices, waiting};
use crate::identity::users;
use crate::infra::db::Paging;
use crate::infra::db::schema::approvals;
use crate::infra::jobs::{self, Job};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Actor, Change, memberships};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::ApprovalId;

/// The most requests that can be pending. Each is emailed to every approver, and an API key can make them very fast.
const MAX_WAITING: u16 = 200;

pub struct NewRequest<'a, D> {
    pub kind: Kind,
    /// What the request would change. A newer request about the same thing replaces it.
    pub about: &'a str,
    /// Completes the sentence "… asks to". Every member can see it.
    pub summary: Phrase,
    /// The full details, which only approvers can see.
    pub facts: Vec<(Phrase, Phrase)>,
    /// The operation to run on approval.
    pub action: D,
}

pub fn request_approval<D: Serialize>(change: &mut Change, input: NewRequest<D>) -> Result<ApprovalId> {
    close_request_about(change, input.kind, input.about, State::Lapsed, &t!("A newer request replaced it."))?;
    if waiting(change, Paging::newest(MAX_WAITING))?.rows.len() == usize::from(MAX_WAITING) {
        return Err(Error::conflict(t!(
            "{most} requests wait for approval already. Approve or reject some first.",
            most = MAX_WAITING
        )));
    }

    let request = Request {
        id: change.new_id(),
        kind: input.kind,
        about: input.about.into(),
        state: State::Waiting,
        summary: input.summary.into(),
        asker_id: change.actor.person_id().ok_or_else(|| Error::unexpected("only a person or a key can ask"))?,
        asker_name: change.actor.name().into(),
        key_id: if let Actor::Key { id, .. } = change.actor { Some(id) } else { None },
        sealed_deed: Some(change.platform.key.encrypt(&StoredAction { facts: input.facts, action: input.action })?),
        closing_note: None,
    };
    diesel::insert_into(approvals::table)
        .values((approvals::workspace_id.eq(change.workspace.id), &request))
        .execute(change.db())?;
    change.audit(Entry::new(
        AuditAction::ApprovalRequested,
        request.id,
        audit_msg!("{actor} asked for approval to {summary}.", summary = request.summary),
    ))?;
    change.schedule_once(&Job::ReviewApprovals, jobs::APPROVALS_SUBJECT, request.expires_at())?;
    if request.lapses_at(change)? < request.expires_at() {
        change.recheck_approvals_soon()?;
    }

    let requester = change.actor_description()?;
    let mail = notices::requested(change, requester, &request.summary, request.expires_at());
    let approvers =
        Vec::from_iter(memberships::owner_and_admins(change)?.into_iter().filter(|id| *id != request.asker_id));
    for person in users::people(&change.platform, &approvers)?.into_values() {
        change.schedule(
            &Job::SendMail { to: person.recipient(), mail: change.for_team(mail.clone()) },
            request.id.as_str(),
            change.now,
        )?;
    }
    Ok(request.id)
}
