//! The pages on which the recipient of an invitation accepts or declines it.

use super::sign_in::SignOutForm;
use crate::identity::User;
use crate::tenancy::team::invitations::{self, Offer};
use crate::types::values::{Email, InvitationId, WorkspaceId};
use crate::web::layout;
use crate::web::prelude::*;
use crate::workflows::lifecycle::join;

#[derive(Template)]
#[template(path = "invitation.jinja")]
struct InvitationPage<'a> {
    page: &'a Visitor,
    token: &'a str,
    offer: Offer,
    user: Option<User>,
}

pub fn show(page: &Visitor, token: Path<String>) -> Result<Response> {
    let offer = Offer::by_link(page.platform(), &token)?;
    offer.require_open(page.platform().now())?;
    offer.require_grantable(page.platform())?;
    let user = page.resume_sign_in()?.map(|(_, user)| user);
    if user.is_none() {
        page.cookies().return_to(page.path());
    }
    // The token is remembered so that this browser may sign up with the invited address. See `opened_email`.
    if !user.as_ref().is_some_and(|user| offer.is_for(user)) {
        page.session().invitation = Some(token.clone());
    }
    page.render(&InvitationPage { page, token: &token, offer, user })
}

pub fn accept(page: &SignedIn, token: Path<String>) -> Result<Response> {
    accept_offer(page, &Offer::by_link(page.platform(), &token)?)
}

pub fn decline(page: &SignedIn, token: Path<String>) -> Result<Response> {
    decline_offer(page, &Offer::by_link(page.platform(), &token)?)
}

/// Accepts without the emailed link, which needs the invitation to be to the user's own address.
pub fn accept_own(page: &SignedIn, ids: Path<(WorkspaceId, InvitationId)>) -> Result<Response> {
    accept_offer(page, &Offer::by_address(page.platform(), page.user(), ids.0, ids.1)?)
}

pub fn decline_own(page: &SignedIn, ids: Path<(WorkspaceId, InvitationId)>) -> Result<Response> {
    decline_offer(page, &Offer::by_address(page.platform(), page.user(), ids.0, ids.1)?)
}

fn accept_offer(page: &SignedIn, offer: &Offer) -> Result<Response> {
    join::accept(offer, &page.context()?, page.user())?;
    page.switch_to(offer.workspace().id);
    page.done(t!("You have joined {workspace}.", workspace = offer.workspace().name), paths::OVERVIEW)
}

fn decline_offer(page: &SignedIn, offer: &Offer) -> Result<Response> {
    join::decline(offer, &page.context()?, page.user())?;
    page.done(t!("You declined the invitation to {workspace}.", workspace = offer.workspace().name), paths::OVERVIEW)
}

/// The invited email address, if this browser has opened an invitation that is still open.
pub fn opened_email(page: &Visitor) -> Result<Option<Email>> {
    let token = page.session().invitation.clone();
    let offer = match token.map(|token| Offer::by_link(page.platform(), &token)).transpose() {
        Err(Error::NotFound | Error::Gone(_)) => None,
        // With open sign-up the address can be verified by email, so an unavailable region need not block it.
        Err(Error::Database(_)) if page.platform().config.open_sign_up => None,
        found => found?,
    };
    Ok(offer
        .filter(|offer| offer.require_open(page.platform().now()).is_ok())
        .map(|offer| offer.invitation().email.clone()))
}

/// Whether an invitation lets `email` sign up while sign-up is closed: either this browser opened its link, or the
/// address is verified.
pub fn allows_sign_up(page: &Visitor, email: &Email, is_verified: bool) -> Result<bool> {
    Ok(!page.platform().config.open_sign_up
        && (opened_email(page)?.as_ref() == Some(email)
            || (is_verified && invitations::has_open_invitation(page.platform(), email)?)))
}
