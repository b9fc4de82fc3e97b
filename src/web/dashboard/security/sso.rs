use super::SECURITY;
use crate::tenancy::sso::{self, NewConnection};
use crate::types::values::Period;
use crate::web::prelude::*;

const RECOVERY_CODES_DISPLAY_PERIOD: Period = Period::minutes(15);

pub fn connect(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        let [issuer, client_id, client_secret] =
            ["issuer", "client_id", "client_secret"].map(|name| page.posted.get(name));
        let input = NewConnection { issuer, client_id, client_secret };
        let is_pending = sso::connect(&page.scope, &page.context()?, confirmed, &input)?;
        let notice = if is_pending {
            t!("The new settings are saved. They take effect once you have passed the provider with them.")
        } else {
            t!("The provider is saved. Pass it yourself, to see that it works.")
        };
        page.done(notice, SECURITY)
    })
}

/// Discards the pending settings, and leaves the active ones in use.
pub fn discard(page: &Dashboard) -> Result<Reply> {
    sso::discard(&page.scope)?;
    page.done(t!("The new settings are discarded."), SECURITY)
}

pub fn disconnect(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        sso::disconnect(&page.scope, confirmed)?;
        page.done(t!("The provider is disconnected."), SECURITY)
    })
}

/// Makes single sign-on required, and shows the new recovery codes.
pub fn require(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        reveal_codes(page, &sso::require(&page.scope, confirmed)?)
    })
}

pub fn renew_codes(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        reveal_codes(page, &sso::renew_recovery_codes(&page.scope, confirmed)?)
    })
}

pub fn make_optional(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        sso::make_optional(&page.scope, confirmed)?;
        page.done(t!("Single sign-on is no longer required."), SECURITY)
    })
}

/// Exempts a member from single sign-on, ends their exemption, or unlinks their identity at the provider.
pub fn change_member_link(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        let name = sso::links::change(&page.scope, confirmed, page.posted.get("user_id"), page.posted.get("step"))?;
        page.done(t!("That is saved for {name}.", name), SECURITY)
    })
}

fn reveal_codes(page: &Dashboard, codes: &[String]) -> Result<Reply> {
    let label = t!("Recovery codes. Each lets you in once when the provider is down.");
    let reply = page.reveal(vec![(label, codes.join(" "))], SECURITY);
    page.jar.borrow_mut().session.reveal_until = Some(page.platform.now() + RECOVERY_CODES_DISPLAY_PERIOD);
    reply
}
