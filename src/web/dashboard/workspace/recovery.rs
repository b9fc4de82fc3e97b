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

pub fn show(page: &Dashboard) -> Result<Response> {
    let content = page.scope.read(|view| {
        let mut invitations = invitations::pending(view, Paging::newest(1000))?.rows;
        invitations.retain(|(invitation, _)| invitation.is_open(&view.workspace, view.now));
        Ok(RecoveryPage {
            page,
            invitations,
            members: members::list(view)?,
            keys: view
                .in_both_modes(|view| Ok(keys::valid(view)?.into_iter().map(|key| (view.mode, key)).collect()))?,
            endpoints: view.in_both_modes(|view| {
                Ok(endpoints::list(view)?.into_iter().map(|endpoint| (view.mode, endpoint)).collect())
            })?,
            has_scim_token: ScimToken::valid(view)?.is_some(),
        })
    })?;
    page.render(&content)
}

/// Confirms that the restored members and API keys are right, which gives them access again.
pub fn confirm(page: &Dashboard) -> Result<Response> {
    backup_restore::confirm_access(&page.scope)?;
    page.done(t!("Your team can open the workspace again, and its API keys work."), paths::RECOVERY)
}

form! {
    pub struct LostPaymentForm {
        order_id: String = t!("Order ID"),
        invoice_number: String = t!("Invoice number"),
        provider_ref: String = t!("The provider's own ID"),
    }
}

/// Records a payment that the restore lost.
pub fn record_payment(page: &Dashboard, form: Form<LostPaymentForm>) -> Result<Response> {
    let input = LostPayment {
        order_id: &form.order_id,
        provider_ref: &form.provider_ref,
        invoice_number: &form.invoice_number,
    };
    let (mode, session) = charges::record_lost(&page.scope, &input)?;
    page.switch_to_mode(page.workspace().id, mode);
    page.done(t!("The order is recorded."), paths::CHECKOUT.with(session))
}
