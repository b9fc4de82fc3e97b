//! What an Owner has to do after the server was restored from a backup.

use crate::commerce::payments::charges::{self, LostPayment};
use crate::commerce::webhooks::endpoints::{self, Endpoint};
use crate::tenancy::team::invitations::{self, Invitation, MailState};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::ScimToken;
use crate::tenancy::workspaces::keys::{self, ApiKey};
use crate::types::values::Mode;
use crate::web::prelude::*;
use crate::workflows::lifecycle::backup_restore;

const RECOVERY: &str = "/dashboard/settings/workspace/recovery";

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/recovery.jinja")]
struct RecoveryPage<'a> {
    page: &'a Dashboard,
    members: Vec<Member>,
    invitations: Vec<(Invitation, MailState)>,
    keys: Vec<(Mode, ApiKey)>,
    endpoints: Vec<(Mode, Endpoint)>,
    has_scim_token: bool,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let mut invitations = invitations::pending(view, Paging::newest(1000))?.rows;
    invitations.retain(|(invitation, _)| invitation.is_open(&view.workspace, view.now));
    let recovery = RecoveryPage {
        page,
        invitations,
        members: members::list(view)?,
        keys: view.in_both_modes(|view| Ok(keys::valid(view)?.into_iter().map(|key| (view.mode, key)).collect()))?,
        endpoints: view.in_both_modes(|view| {
            Ok(endpoints::list(view)?.into_iter().map(|endpoint| (view.mode, endpoint)).collect())
        })?,
        has_scim_token: ScimToken::valid(view)?.is_some(),
    };
    page.render(t!("After a restore"), &recovery)
}

/// Confirms that the restored members and API keys are right, which gives them access again.
pub fn confirm(page: &Dashboard) -> Result<Reply> {
    backup_restore::confirm_access(&page.scope)?;
    page.done(t!("Your team can open the workspace again, and its API keys work."), RECOVERY)
}

/// Records a payment that the restore lost.
pub fn record_payment(page: &Dashboard) -> Result<Reply> {
    let input = LostPayment {
        order_id: page.posted.get("order_id"),
        provider_ref: page.posted.get("provider_ref"),
        invoice_number: page.posted.get("invoice_number"),
    };
    let (mode, session) = charges::record_lost(&page.scope, &input)?;
    page.switch_mode(page.workspace().id, mode);
    page.done(t!("The order is recorded."), &format!("/dashboard/checkout-sessions/{session}"))
}
