//! Trips to the identity provider: to sign in, to link an account, or to confirm who one is.

use super::invitation;
use super::profile::ACCOUNT;
use crate::identity::oidc::{self, Identity};
use crate::identity::sign_ins::SignIn;
use crate::identity::{Reauthenticated, User, mailed_code};
use crate::web::http::errors;
use crate::web::http::session::{PendingAuth, Purpose};
use crate::web::prelude::*;

pub fn start(page: &Visitor) -> Result<Reply> {
    page.jar.borrow_mut().return_to(page.query.get("next"));
    let then = page.jar.borrow().return_path();
    page.leave_for_provider(Purpose::SignIn { then })
}

pub fn link(page: &SignedIn) -> Result<Reply> {
    page.confirming(ACCOUNT, |_| page.leave_for_provider(Purpose::Link(page.user.id)))
}

pub fn unlink(page: &SignedIn) -> Result<Reply> {
    page.confirming(ACCOUNT, |confirmed| {
        oidc::remove(&page.context()?, &page.user, &page.sign_in, confirmed)?;
        page.done(t!("Your account is unlinked, and you are signed out everywhere else."), ACCOUNT)
    })
}

pub fn callback(page: &Visitor) -> Result<Reply> {
    let callback = page.callback();
    let errand = page.jar.borrow_mut().take_errand(&page.platform.key, callback.state);
    let errand = errand.filter(|errand| !matches!(errand.purpose, Purpose::Pass { .. }));
    let unasked = || {
        Error::Forbidden(t!("Signing in did not work: this browser has no such request under way. Please start again."))
    };
    let PendingAuth { auth_state, purpose } = errand.ok_or_else(unasked)?;
    let context = page.context()?;
    let identity = oidc::complete_sign_in(&context, auth_state, &callback);
    match (purpose, page.sign_in()?) {
        (Purpose::SignIn { then }, _) => {
            let identity = identity?;
            let token = oidc::sign_in(&context, &identity, is_invited_newcomer(page, &identity)?)?;
            page.jar.borrow_mut().return_to(&then);
            page.enter(token)
        }
        (Purpose::Link(id), Some((sign_in, user))) if user.id == id => {
            oidc::link(&context, &user, &sign_in, &identity?)?;
            page.done(t!("Your account is linked. You can now sign in either way."), ACCOUNT)
        }
        (Purpose::Confirm { user: id, back_to, draft }, Some((sign_in, user))) if user.id == id => {
            page.jar.borrow_mut().session.draft = Some(draft);
            identity.and_then(|identity| confirm(page, &user, &sign_in, &identity, &back_to)).or_else(|refusal| {
                let why = errors::public_message(page.id, &refusal);
                page.jar.borrow_mut().session.warning = Some(why.then(t!("Your input is kept, and nothing is saved.")));
                Ok(Reply::see_other(&back_to))
            })
        }
        _ => Err(Error::Forbidden(t!("You were signed out in the meantime. Sign in and start again."))),
    }
}

fn confirm(page: &Visitor, user: &User, sign_in: &SignIn, identity: &Identity, back_to: &str) -> Result<Reply> {
    let context = page.context()?;
    if oidc::confirm(&context, user, sign_in, identity)? {
        return page.done(
            t!(
                "It is you. Nothing is saved yet: check the form, and send it within {term}.",
                term = Reauthenticated::LIFETIME
            ),
            back_to,
        );
    }
    let provider = page.provider_label().unwrap_or_default();
    let email = &user.email;
    if user.has_password_or_codes(&page.platform) {
        return Err(Error::conflict(t!(
            "{provider} does not show whether you signed in afresh, so confirm in another way.",
            provider
        )));
    }
    mailed_code::send(&context, user, sign_in)?;
    Err(Error::conflict(page.mailed(
        t!("{provider} does not show whether you signed in afresh, so a code to enter below is on its way to {email}.", provider, email),
        t!("{provider} does not show whether you signed in afresh, so a code to enter below is in the server's outbox folder, addressed to {email}.", provider, email),
    )))
}

/// Invitations are in the regions, and signing in to an account must not depend on those.
fn is_invited_newcomer(page: &Visitor, identity: &Identity) -> Result<bool> {
    let Some(email) = &identity.email else { return Ok(false) };
    Ok(oidc::is_new_user(&page.platform, identity)? && invitation::admits(page, email, identity.email_verified)?)
}
