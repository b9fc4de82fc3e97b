//! Webhook endpoints whose creator has left. They still send data to the URL that person chose, so they are flagged for
//! review.

use diesel::prelude::*;

use super::endpoints::Endpoint;
use crate::infra::db::schema::webhook_endpoints as table;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_either_mode};
use crate::types::error::Result;
use crate::types::values::{EndpointId, Mode, UserId};

/// The endpoints of both modes that `creator` made, or with `None` those that are flagged for review.
pub fn of_both_modes(view: &mut View, creator: Option<UserId>) -> Result<Vec<(Mode, Endpoint)>> {
    let endpoints = in_either_mode!(view, table).select((table::mode, Endpoint::as_select()));
    Ok(match creator {
        Some(creator) => endpoints.filter(table::creator_id.eq(creator)).load(view.db())?,
        None => endpoints.filter(table::needs_review).load(view.db())?,
    })
}

/// Flags for review every endpoint whose URL was set by `creator`, who has left the workspace.
pub fn on_creator_left(change: &mut Change, creator: UserId) -> Result<()> {
    let their_endpoints = in_either_mode!(change, table).filter(table::creator_id.eq(creator));
    Ok(diesel::update(their_endpoints).set(table::needs_review.eq(true)).execute(change.db()).map(drop)?)
}

/// Clears the review flag, to confirm that the endpoint is still wanted.
pub fn keep(scope: &Scope, id: EndpointId) -> Result<()> {
    scope.write(Action::ManageKeys, |change| {
        let mut endpoint = Endpoint::get(change, id)?;
        if !std::mem::take(&mut endpoint.needs_review) {
            return Ok(());
        }
        endpoint.save_and_fail_pending_if_disabled(change)?;
        let message = audit_msg!(
            "{actor} kept the webhook {endpoint}, whose creator has left.",
            endpoint = endpoint.url_without_query()
        );
        change.audit(Entry::in_mode(AuditAction::WebhookKept, id, message))
    })
}
