//! Redirects to the OpenID Connect provider and back: to sign in, to link an account, or to reauthenticate.

use super::invitation;
use crate::identity::oidc::{self, Identity};
use crate::identity::sign_ins::SignIn;
use crate::identity::{Reauthenticated, User, mailed_code};
use crate::web::auth::reload_active_workspace;
use crate::web::http::errors;
use crate::web::prelude::*;
use crate::web::reauthentication::provider::{self, CallbackQuery};
use crate::web::session::{PendingAuth, Purpose};

#[derive(Default, serde::Deserialize)]
#[serde(default)]
pub struct StartQuery {
    next: String,
    /// If present, the provider is asked not to reuse its own session.
    afresh: Option<String>,
}

pub fn start(page: &Visitor, query: Query<StartQuery>) -> Result<Response> {
    page.cookies().return_to(&query.next);
    let then = page.cookies().return_path();
    provider::redirect(page.request(), Purpose::SignIn { then }, query.afresh.is_some())
}

pub fn link(page: &SignedIn, proof: Form<Proof>) -> Result<Response> {
    proof.confirm(page, paths::ACCOUNT, |_| provider::redirect(page.request(), Purpose::Link(page.user().id), false))
}

pub fn unlink(page: &SignedIn, proof: Form<Proof>) -> Result<Response> {
    proof.confirm(page, paths::ACCOUNT, |confirmed| {
        oidc::remove(&page.context()?, page.user(), page.sign_in(), confirmed)?;
        page.done(t!("Your account is unlinked, and you are signed out everywhere else."), paths::ACCOUNT)
    })
}

/// Handles the redirect back from the provider, according to the purpose that was saved when the browser left.
pub fn callback(page: &Visitor, query: Query<CallbackQuery>) -> Result<Response> {
    let callback = query.as_callback();
    let pending = page.cookies().take_pending_auth(&page.platform().key, callback.state);
    // `Purpose::Pass` is a workspace's single sign-on, which has its own callback.
    let pending = pending.filter(|pending| !matches!(pending.purpose, Purpose::Pass { .. }));
    let no_pending_request = || {
        Error::Forbidden(t!("Signing in did not work: this browser has no such request under way. Please start again."))
    };
    let PendingAuth { auth_state, purpose } = pending.ok_or_else(no_pending_request)?;
    let context = page.context()?;
    let identity = oidc::complete_sign_in(&context, auth_state, &callback);
    match (purpose, page.resume_sign_in()?) {
        (purpose @ (Purpose::SignIn { .. } | Purpose::Link(_)), _) if query.is_declined() => {
            identity.err().into_iter().for_each(|refusal| page.warn(refusal.to_phrase()));
            page.redirect(if matches!(purpose, Purpose::Link(_)) { paths::ACCOUNT } else { paths::SIGN_IN })
        }
        (Purpose::SignIn { then }, _) => {
            let identity = identity?;
            let token = oidc::sign_in(&context, &identity, is_invited_newcomer(page, &identity)?)?;
            page.cookies().return_to(&then);
            super::session::start(page, token)
        }
        (Purpose::Link(id), Some((sign_in, user))) if user.id == id => {
            oidc::link(&context, &user, &sign_in, &identity?)?;
            reload_active_workspace(page.request(), &user);
            page.done(t!("Your account is linked. You can now sign in either way."), paths::ACCOUNT)
        }
        (Purpose::Confirm { user: id, back_to, draft }, Some((sign_in, user))) if user.id == id => {
            page.session().draft = Some(draft);
            identity.and_then(|identity| reauthenticate(page, &user, &sign_in, &identity, &back_to)).or_else(
                |refusal| {
                    let why = errors::public_message(page.request().id, &refusal);
                    page.warn(why.then(t!("Your input is kept, and nothing is saved.")));
                    page.redirect(&back_to)
                },
            )
        }
        _ => Err(Error::Forbidden(t!("You were signed out in the meantime. Sign in and start again."))),
    }
}

/// Reauthenticates through the provider. If the provider's response does not prove a fresh sign-in, the user must
/// confirm in another way.
fn reauthenticate(
    page: &Visitor,
    user: &User,
    sign_in: &SignIn,
    identity: &Identity,
    back_to: &str,
) -> Result<Response> {
    let context = page.context()?;
    if oidc::confirm(&context, user, sign_in, identity)? {
        return page.done(
            t!(
                "Your identity is confirmed. Nothing is saved yet, so check the form and submit it within {term}.",
                term = Reauthenticated::LIFETIME
            ),
            back_to,
        );
    }
    let provider = page.provider_label().unwrap_or_default();
    let email = &user.email;
    if user.has_password_or_codes(page.platform()) {
        return Err(Error::conflict(t!(
            "{provider} does not show whether you signed in again, so confirm in another way.",
            provider
        )));
    }
    mailed_code::send(&context, user, sign_in)?;
    Err(Error::conflict(page.mailed(
        t!("{provider} does not show whether you signed in again, so a code to enter below is on its way to {email}.", provider, email),
        t!("{provider} does not show whether you signed in again, so a code to enter below is in the server's outbox folder, addressed to {email}.", provider, email),
    )))
}

/// Whether the identity has no account and has an invitation. Existing users are ruled out first, so that their sign-in
/// does not depend on the region databases.
fn is_invited_newcomer(page: &Visitor, identity: &Identity) -> Result<bool> {
    let Some(email) = &identity.email else { return Ok(false) };
    Ok(oidc::is_new_user(page.platform(), identity)?
        && invitation::allows_sign_up(page, email, identity.email_verified)?)
}
