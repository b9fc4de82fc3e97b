//! Trips to the identity provider: to sign in, to link an account, or to confirm who one is.

use super::{invitation, profile::ACCOUNT};
use crate::{
    identity::{Confirmed, User, mailed_code, provider, provider::Identity, sign_ins::SignIn},
    team::invitations,
    web::{
        http::{
            errors,
            session::{Errand, Purpose},
        },
        prelude::*,
    },
};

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
        provider::remove(&page.attempt()?, &page.user, &page.sign_in, confirmed)?;
        page.done("Your account is unlinked, and you are signed out everywhere else.", ACCOUNT)
    })
}

pub fn callback(page: &Visitor) -> Result<Reply> {
    let callback = page.callback();
    let errand = page.jar.borrow_mut().take_errand(&page.platform.key, callback.state);
    let errand = errand.filter(|errand| !matches!(errand.purpose, Purpose::Pass { .. }));
    let unasked = || {
        Error::Forbidden(
            "Signing in did not work: this browser has no such request under way. Please start again.".into(),
        )
    };
    let (Errand { trip, purpose }, attempt) = (errand.ok_or_else(unasked)?, page.attempt()?);
    let identity = provider::arrive(&attempt, trip, &callback);
    match (purpose, page.sign_in()?) {
        (Purpose::SignIn { then }, _) => {
            let identity = identity?;
            let token = provider::sign_in(&attempt, &identity, is_invited(page, &identity)?)?;
            page.jar.borrow_mut().return_to(&then);
            page.enter(token)
        }
        (Purpose::Link(id), Some((_, user))) if user.id == id => {
            provider::link(&attempt, &user, &identity?)?;
            page.done("Your account is linked. You can now sign in either way.", ACCOUNT)
        }
        (Purpose::Confirm { user: id, back_to, draft }, Some((sign_in, user))) if user.id == id => {
            page.jar.borrow_mut().session.draft = Some(draft);
            identity.and_then(|identity| confirm(page, &user, &sign_in, &identity, &back_to)).or_else(|refusal| {
                let why = errors::public_message(page.id, &refusal);
                page.jar.borrow_mut().session.warning =
                    Some(format!("{why} Your input is kept, and nothing is saved."));
                Ok(Reply::see_other(&back_to))
            })
        }
        _ => Err(Error::Forbidden("You were signed out in the meantime. Sign in and start again.".into())),
    }
}

fn confirm(page: &Visitor, user: &User, sign_in: &SignIn, identity: &Identity, back_to: &str) -> Result<Reply> {
    let attempt = page.attempt()?;
    if provider::confirm(&attempt, user, sign_in, identity)? {
        return page.done(
            format!("It is you. Nothing is saved yet: check the form, and send it within {}.", Confirmed::LIFETIME),
            back_to,
        );
    }
    let why = format!("{} does not show whether you signed in afresh", page.provider_label().unwrap_or_default());
    if user.has_password_or_codes(&page.platform) {
        return Err(Error::conflict(format!("{why}, so confirm in another way.")));
    }
    mailed_code::send(&attempt, user, sign_in)?;
    Err(Error::conflict(format!("{why}, so a code to enter below is {}", page.mailed_to(&user.email))))
}

/// By the link that they have opened, or by an address that the provider vouches for.
fn is_invited(page: &Visitor, identity: &Identity) -> Result<bool> {
    let Some(email) = identity.email.as_ref().filter(|_| !page.platform.config.open_sign_up) else { return Ok(false) };
    Ok(invitation::opened(page)?.as_ref() == Some(email)
        || (identity.email_verified && !invitations::to_address(&page.platform, email, &[])?.is_empty()))
}
