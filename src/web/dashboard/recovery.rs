//! What an Owner has to do after the server was restored from a backup.

use crate::{
    lifecycle::backup_restore,
    payments::charges::{self, LostPayment},
    team::{
        invitations::{self, Invitation, MailState},
        members::{self, Member},
    },
    values::Mode,
    web::prelude::*,
    webhooks::endpoints::{self, Endpoint},
    workspaces::{
        ScimToken,
        keys::{self, ApiKey},
    },
};

const RECOVERY: &str = "/dashboard/settings/workspace/recovery";

#[derive(Template)]
#[template(path = "dashboard/settings/recovery.jinja")]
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
        has_scim_token: ScimToken::working(view)?.is_some(),
    };
    page.render(t!("After a restore"), &recovery)
}

pub fn confirm(page: &Dashboard) -> Result<Reply> {
    backup_restore::confirm_access(&page.scope)?;
    page.done(t!("Your team can open the workspace again, and its API keys work."), RECOVERY)
}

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
