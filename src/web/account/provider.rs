//! Trips to the identity provider: to sign in, to link an account, or to confirm who one is.

use super::profile::ACCOUNT;
use crate::{
    identity::{Confirmed, provider},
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
    page.leave_for_provider(Purpose::SignIn)
}

pub fn link(page: &SignedIn) -> Result<Reply> {
    Confirmed::by_password(&page.platform, &page.user, "password", page.posted.get("password"))?;
    page.leave_for_provider(Purpose::Link(page.user.id))
}

pub fn callback(page: &Visitor) -> Result<Reply> {
    let errand = page.jar.borrow_mut().session.errand.take();
    let Errand { trip, purpose } =
        errand.ok_or_else(|| Error::Forbidden("This browser has no sign-in under way. Please start again.".into()))?;
    let attempt = page.attempt()?;
    let identity = provider::arrive(&attempt, trip, page.query.get("state"), page.query.get("code"));
    match (purpose, page.sign_in()?) {
        (Purpose::SignIn, _) => page.enter(provider::sign_in(&attempt, &identity?)?),
        (Purpose::Link(id), Some((_, user))) if user.id == id => {
            provider::link(&attempt, &user, &identity?)?;
            page.done("Your account is linked. You can now sign in either way.", ACCOUNT)
        }
        (Purpose::Confirm { back_to, draft }, Some((sign_in, user))) => {
            page.jar.borrow_mut().session.draft = Some(draft);
            if let Err(refusal) = identity.and_then(|identity| provider::confirm(&attempt, &user, &sign_in, &identity))
            {
                let why = errors::public_message(page.id, &refusal);
                page.jar.borrow_mut().session.warning =
                    Some(format!("{why} Your input is kept, and nothing is saved."));
                return Ok(Reply::see_other(&back_to));
            }
            page.done(
                format!("It is you. Nothing is saved yet: check the form, and send it within {}.", Confirmed::LIFETIME),
                &back_to,
            )
        }
        _ => Err(Error::Forbidden("You were signed out in the meantime. Sign in and start again.".into())),
    }
}
