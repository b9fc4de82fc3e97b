use crate::tenancy::sso::links::Step;
use crate::tenancy::sso::{self, Connection, NewConnection};
use crate::types::values::{Period, Timestamp};
use crate::web::prelude::*;

const RECOVERY_CODES_DISPLAY_PERIOD: Period = Period::minutes(15);

form! {
    pub struct ConnectionForm {
        issuer: String = t!("Issuer"),
        client_id: String = t!("Client ID"),
        client_secret: Secret = t!("Client secret"),
    }
}

impl ConnectionForm {
    /// The newest settings, even if they are not in use yet.
    pub fn load(view: &mut View) -> Result<Self> {
        let Some(connection) = Connection::of(view)? else { return Ok(Self::default()) };
        let (issuer, client_id) = match connection.pending(&view.platform)? {
            Some(pending) => (pending.issuer, pending.client_id),
            None => (connection.issuer, connection.client_id),
        };
        Ok(Self { issuer, client_id, ..Self::default() })
    }
}

pub fn connect(page: &Dashboard, edit: Edit<ConnectionForm>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        let (scope, form) = edit.merge(&page.scope, ConnectionForm::load)?;
        let input =
            NewConnection { issuer: &form.issuer, client_id: &form.client_id, client_secret: &form.client_secret };
        let is_pending = sso::connect(&scope, &page.context()?, confirmed, &input)?;
        let notice = if is_pending {
            t!("The new settings are saved. They take effect once you have signed in with them.")
        } else {
            t!("The provider is saved. Test the sign-in to see that it works.")
        };
        page.done(notice, paths::SECURITY)
    })
}

/// Discards the pending settings, and leaves the active ones in use.
pub fn discard(page: &Dashboard) -> Result<Response> {
    sso::discard(&page.scope)?;
    page.done(t!("The new settings are discarded."), paths::SECURITY)
}

pub fn disconnect(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        sso::disconnect(&page.scope, confirmed)?;
        page.done(t!("The provider is disconnected."), paths::SECURITY)
    })
}

/// Makes single sign-on required, and shows the new recovery codes.
pub fn require(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        reveal_codes(page, &sso::require(&page.scope, confirmed)?)
    })
}

pub fn renew_codes(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        reveal_codes(page, &sso::renew_recovery_codes(&page.scope, confirmed)?)
    })
}

pub fn make_optional(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        sso::make_optional(&page.scope, confirmed)?;
        page.done(t!("Single sign-on is no longer required."), paths::SECURITY)
    })
}

form! {
    pub struct MemberLinkForm {
        user_id: Reference = t!("Member"),
        step: Selected<Step> = t!("What to do"),
    }
}

/// Exempts a member from single sign-on, ends their exemption, or unlinks their identity at the provider.
pub fn change_member_link(page: &Dashboard, form: Form<MemberLinkForm>, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        let name = sso::links::change(&page.scope, confirmed, &form.user_id, &form.step)?;
        page.done(t!("That is saved for {name}.", name), paths::SECURITY)
    })
}

fn reveal_codes(page: &Dashboard, codes: &[String]) -> Result<Response> {
    let until = page.platform().now() + RECOVERY_CODES_DISPLAY_PERIOD;
    page.session().sso_codes = Some((page.workspace().id, codes.join(" "), until));
    page.redirect(paths::SECURITY)
}

/// The new recovery codes, and until when they are shown. A reload does not lose them.
pub fn new_codes(page: &Dashboard) -> Option<(String, Timestamp)> {
    let session = &mut page.session();
    session.sso_codes.take_if(|(.., until)| *until <= page.platform().now());
    let (workspace, codes, until) = session.sso_codes.clone()?;
    (workspace == page.workspace().id).then_some((codes, until))
}
